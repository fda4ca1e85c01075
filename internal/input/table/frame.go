package table

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// MissingGroup names the group of the rows whose cell in Options.By is empty.
const MissingGroup = "(missing)"

// A Frame holds every row of the chosen columns, missing cells included.
type Frame struct {
	Names     []string
	Positions []int             // in the file, from 1
	Notes     []message.Message // about the file as a whole
	Checksum  string            // hex SHA-256 of the input's bytes

	opts           Options
	warnings       []message.Message // about the file as a whole; every Table has them
	remedy         message.Message   // for rows that are dropped, beyond Options.KeepMissing
	rows           int
	columns, flags []finishedColumn
	truncated      []truncatedColumn
	groups         grouping
	dates          *dateColumn
	unit           string // what lines counts: "line" or "row"
	lines          lineIndex
}

// A finishedColumn is a finished column, with NaN where a cell is missing.
type finishedColumn struct {
	name    string
	values  []float64
	set     []bool // of a flag: the value that it goes with is censored
	hasGaps bool

	unlessCensored message.Message // a warning
}

func finishColumn(c *column) finishedColumn {
	return finishedColumn{name: c.name, values: slices.Clip(c.values), hasGaps: slices.ContainsFunc(c.values, math.IsNaN)}
}

func finishFlags(c *column, censored float64) finishedColumn {
	s := finishColumn(c)
	s.set = lists.Map(s.values, func(value float64) bool { return value == censored })
	if !s.hasGaps {
		s.values = nil
	}
	return s
}

// A Group is the rows that share a value of Options.By.
type Group struct {
	Name string
	Rows []int32
}

// Groups splits the rows by Options.By, in order of first appearance. Rows
// with no value form MissingGroup; NA keeps its name, as it may be a region.
func (f *Frame) Groups() []Group {
	sizes := make([]int, len(f.groups.names))
	for _, id := range f.groups.ids {
		sizes[id]++
	}
	var groups []Group
	space := make([]int32, len(f.groups.ids))
	for id, name := range f.groups.names {
		groups, space = append(groups, Group{name, space[:0:sizes[id]]}), space[sizes[id]:]
	}
	for i, id := range f.groups.ids {
		groups[id].Rows = append(groups[id].Rows, int32(i))
	}
	return groups
}
