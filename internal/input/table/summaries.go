package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/input/guess"
)

const mostCachedCells = 4096 // of cells that are no labels; a column of free text has no end of them

// summaries are the rows that may be totals or statistics of the others. They are
// stored like any row, and judged when all are known, in the same way for every format.
type summaries struct {
	labels   map[string]*guess.Label // by cell; nil for one that is no label
	suspects []suspectRow
	afterGap int // the row below the table's only blank row, or 0
	removed  int
}

// A suspectRow is stored on trial.
type suspectRow struct {
	guess.Suspect
	faults []func() error // what would have stopped the reading, to be done if the row is data
}

func (s *summaries) label(cell []byte) *guess.Label {
	found, known := s.labels[string(cell)]
	if !known {
		if found = guess.ParseLabel(cellText(cell)); s.labels == nil {
			s.labels = map[string]*guess.Label{}
		}
		if found != nil || len(s.labels) < mostCachedCells {
			s.labels[string(cell)] = found
		}
	}
	return found
}

// add returns the stored row, which is valid until the next is added.
func (s *summaries) add(suspect guess.Suspect) *suspectRow {
	s.suspects = append(s.suspects, suspectRow{Suspect: suspect})
	return &s.suspects[len(s.suspects)-1]
}

// postpone stores a gap for a cell that its column would refuse, and reports whether it did.
func (s *suspectRow) postpone(c *column, cell []byte, line int) bool {
	fits := isNumber(cell) || c.role == candidate && c.numbers <= c.words
	if c.role == flag {
		_, fits = parseFlag(cell)
	}
	if fits || c.missing.matches(cell) {
		return false
	}
	word := bytes.Clone(cell)
	s.faults = append(s.faults, func() error { return c.add(word, line) })
	c.store(math.NaN())
	return true
}

// leaveSummaries removes the suspects that prove to be summaries, and says so.
func (c *collector) leaveSummaries() error {
	if c.opts.KeepTotal {
		return nil
	}
	rows := guess.Rows{Remarks: &c.Remarks, Count: c.rows, AfterGap: c.summaries.afterGap, Place: c.place}
	for _, column := range c.columns[:c.variables] {
		if column.problem == nil && column.numbers > 0 {
			rows.Figures = append(rows.Figures, column.readings())
		}
	}
	for _, s := range c.summaries.suspects {
		s.Faulty = len(s.faults) > 0
		rows.Suspects = append(rows.Suspects, s.Suspect)
	}
	gone := rows.Summaries(c.opts.Raw)
	for _, s := range c.summaries.suspects {
		if _, isGone := slices.BinarySearch(gone, s.Row); isGone {
			continue
		}
		for _, fault := range s.faults {
			if err := fault(); err != nil {
				return err
			}
		}
	}
	c.removeRows(gone)
	return nil
}

func (c *collector) place(row int) string { return c.lines.place(c.from.unit, row) }

// removeRows takes rows in rising order.
func (c *collector) removeRows(gone []int) {
	if len(gone) == 0 {
		return
	}
	for _, column := range c.columns {
		column.removeRows(gone)
	}
	for _, k := range c.keys {
		k.removeRows(gone)
	}
	c.lines, c.rows, c.summaries.removed = c.lines.without(gone, c.rows), c.rows-len(gone), len(gone)
}

// without removes the elements at the indices, which rise and may lie past the end.
func without[T float64 | int32 | uint32 | ambiguity](values []T, gone []int) []T {
	kept := 0
	for i, v := range values {
		if len(gone) > 0 && gone[0] == i {
			gone = gone[1:]
			continue
		}
		values[kept] = v
		kept++
	}
	return values[:kept]
}
