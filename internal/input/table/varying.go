package table

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// A FlatColumn is one that does not vary within a group.
type FlatColumn struct {
	Name     string
	Position int     // in the file, from 1
	Value    float64 // NaN if the column is empty there
}

// String says what is wrong with the column.
func (c FlatColumn) String() string {
	if math.IsNaN(c.Value) {
		return message.Printable(c.Name) + " is empty in this group"
	}
	return message.Printable(c.Name) + " is constant (" + plain(c.Value) + ") in this group"
}

// FlatColumns returns those of the columns (indices into Names; nil: all) that the automatic
// choice would leave out of a file with only these rows, for being constant or empty. There
// are none if too few others would remain. Of columns that Options.Columns named, only zeros
// count, and only under OneOrMore: they add nothing to a sum.
func (f *Frame) FlatColumns(rows []int32, columns []int) (flat []FlatColumn) {
	named := len(f.opts.Columns) > 0
	if named && !f.opts.OneOrMore || f.opts.Raw || len(rows) < fewestRows {
		return nil
	}
	if columns == nil {
		columns = lists.Indices[int](len(f.columns))
	}
	for _, j := range columns {
		if value, isFlat := f.columns[j].flatIn(rows); isFlat && (!named || value == 0) {
			flat = append(flat, FlatColumn{f.Names[j], f.Positions[j], value})
		}
	}
	if flat == nil {
		return nil
	}
	varying := 0
	for j := range f.columns {
		if _, isFlat := f.columns[j].flatIn(rows); !isFlat {
			if varying++; varying >= f.opts.fewestColumns() {
				return flat
			}
		}
	}
	return nil
}

func (s *finishedColumn) flatIn(rows []int32) (value float64, isFlat bool) {
	value = math.NaN()
	for _, i := range rows {
		if v := s.values[i]; math.IsNaN(value) {
			value = v
		} else if v != value && !math.IsNaN(v) {
			return 0, false
		}
	}
	return value, true
}

// Without returns the frame less some columns and their censoring flags, whose gaps
// then drop no rows. The two frames share their values.
func (f *Frame) Without(flat []FlatColumn) *Frame {
	if len(flat) == 0 {
		return f
	}
	gone := map[int]bool{}
	for _, column := range flat {
		gone[column.Position] = true
	}
	rest := *f
	rest.Names, rest.Positions, rest.columns, rest.flags, rest.opts.Censored = nil, nil, nil, nil, nil
	for j, position := range f.Positions {
		if !gone[position] {
			rest.Names, rest.Positions = append(rest.Names, f.Names[j]), append(rest.Positions, position)
			rest.columns = append(rest.columns, f.columns[j])
		}
	}
	for k, column := range f.censoredColumns() {
		if !gone[column.position] {
			rest.flags, rest.opts.Censored = append(rest.flags, f.flags[k]), append(rest.opts.Censored, f.opts.Censored[k])
		}
	}
	rest.truncated = slices.DeleteFunc(slices.Clone(f.truncated), func(c truncatedColumn) bool { return gone[c.position] })
	return &rest
}
