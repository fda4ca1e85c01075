package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

const (
	totalTolerance     = 1e-4 // relative; allows for a total of figures that were then rounded
	statisticTolerance = 5e-3 // relative; a mean is often rounded to three digits
	fewestTerms        = 4    // fewer numbers may add up to the next by chance
	subtotalsBack      = 64   // a subtotal may start after any of so many earlier ones
	mostCachedCells    = 4096 // of cells that are no labels; a column of free text has no end of them
	mostSummaryNotes   = 8
)

// summaries are the rows that may be totals or statistics of the others. They are
// stored like any row, and judged when all are known, in the same way for every format.
type summaries struct {
	labels   map[string]*label // by cell; nil for one that is no label
	suspects []suspectRow
}

// A suspectRow has a label, or formulas over the rows above it.
type suspectRow struct {
	row, line int
	label     *label
	faults    []func() error // what would have stopped the reading, to be done if the row is data
	apart     bool           // a blank row lies above it
	computed  bool
	summary   bool // the verdict
}

func (s *summaries) label(cell []byte) *label {
	found, known := s.labels[string(cell)]
	if !known {
		if found = parseLabel(cell); s.labels == nil {
			s.labels = map[string]*label{}
		}
		if found != nil || len(s.labels) < mostCachedCells {
			s.labels[string(cell)] = found
		}
	}
	return found
}

// add returns the stored row, which is valid until the next is added.
func (s *summaries) add(suspect suspectRow) *suspectRow {
	suspect.label.rows++
	s.suspects = append(s.suspects, suspect)
	return &s.suspects[len(s.suspects)-1]
}

// postpone stores a gap for a cell that its column would refuse, and reports whether it did.
func (s *suspectRow) postpone(c *column, cell []byte) bool {
	fits := isNumber(cell) || c.role == candidate && c.numbers <= c.words
	if c.role == flag {
		_, fits = parseFlag(cell)
	}
	if fits || c.missing.matches(cell) {
		return false
	}
	word, line := bytes.Clone(cell), s.line
	s.faults = append(s.faults, func() error { return c.add(word, line) })
	c.store(math.NaN())
	return true
}

// leaveSummaries removes the suspects that prove to be summaries, and says so.
func (c *collector) leaveSummaries() error {
	suspects := c.summaries.suspects
	if len(suspects) == 0 {
		return nil
	}
	var figures [][][]float64 // by column, then by reading
	for _, column := range c.columns[:c.variables] {
		if column.problem == nil && column.numbers > 0 {
			figures = append(figures, column.readings())
		}
	}
	j := summaryJudge{suspects: suspects, figures: figures, rows: c.rows}
	if !c.opts.Raw { // there, results must line up with the rows
		j.findTotals()
	}
	j.judgeFoot()
	var gone []int
	for _, s := range suspects {
		if s.summary {
			gone = append(gone, s.row)
			continue
		}
		for _, fault := range s.faults {
			if err := fault(); err != nil {
				return err
			}
		}
	}
	c.reportSummaries(gone)
	c.removeRows(gone)
	return nil
}

func (c *collector) reportSummaries(gone []int) {
	unit, noted := c.from.unit, 0
	var kept []suspectRow
	for _, s := range c.summaries.suspects {
		switch {
		case !s.summary && (s.label.statistic == total || s.row == c.rows-1):
			kept = append(kept[:min(len(kept), 1)], s) // the first and the last
		case !s.summary:
		case noted == mostSummaryNotes:
		case s.label.statistic == nil:
			noted++
			c.note(fmt.Sprintf("left out %s %d, whose formulas summarise the rows above it; the option KeepTotal keeps it", unit, s.line))
		default:
			noted++
			kind := map[bool]string{true: "total", false: "summary"}[s.label.statistic == total]
			c.note(fmt.Sprintf("left out %s %d, labelled %q, as a %s; the option KeepTotal keeps it", unit, s.line, s.label.text, kind))
		}
	}
	if noted < len(gone) {
		c.note(fmt.Sprintf("left out %s like these", plural(len(gone)-noted, "more row")))
	}
	if len(kept) > 0 {
		if last := kept[len(kept)-1]; last.row == c.rows-1 && last.label.rows == 1 {
			c.warnings = append(c.warnings, fmt.Sprintf("%s %d is labelled %q, but its figures do not summarise the rows above it, so it was read as data: "+
				"if it is none, delete it or leave it out with the option Range", unit, last.line, last.label.text))
		} else if first := kept[0]; first.label.statistic == total {
			c.note(fmt.Sprintf("%s %d is labelled %q, but is no total of the rows above it, so such rows were read as data", unit, first.line, first.label.text))
		}
	}
	if len(gone) > 0 {
		if after := c.rows - 1 - gone[len(gone)-1]; after > 0 && after <= mostFooterRows {
			c.warnings = append(c.warnings, fmt.Sprintf("read %s below the last summary as data: the option Range leaves out what is not", plural(after, "row")))
		}
	}
}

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
	c.lines, c.rows = without(c.lines, gone), c.rows-len(gone)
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

// endsInSums recognises a total row that has no label.
func endsInSums(columns []*column) bool {
	return !slices.ContainsFunc(columns, func(c *column) bool {
		var above runningSum
		above.add(c.values[:len(c.values)-1])
		return above.terms < fewestTerms || !agree(c.values[len(c.values)-1], above.sum, totalTolerance)
	})
}
