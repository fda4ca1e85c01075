package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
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
	afterGap int // the row below the table's only blank row, or 0
	removed  int
}

// A suspectRow has a label, or formulas over the rows above it.
type suspectRow struct {
	row     int
	label   *label
	faults  []func() error // what would have stopped the reading, to be done if the row is data
	apart   bool           // a blank row lies above it
	hasName bool           // another cell has words, as the number of a claim
	span    int            // of its formulas over their own column, in rows
	certain bool           // it is a summary whatever its label
	stale   bool           // its figures are not what its label says
	summary bool           // the verdict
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
	var figures [][][]float64 // by column, then by reading
	for _, column := range c.columns[:c.variables] {
		if column.problem == nil && column.numbers > 0 {
			figures = append(figures, column.readings())
		}
	}
	j := summaryJudge{suspects: c.summaries.suspects, figures: figures, rows: c.rows}
	j.judge(c.opts.Raw)
	c.summaries.suspects = j.suspects
	var gone []int
	for _, s := range j.suspects {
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
	noted := 0
	var kept []suspectRow
	for _, s := range c.summaries.suspects {
		switch {
		case !s.summary && s.label.text != "" && (s.label.statistic == total || s.row == c.rows-1 || s.row == 0):
			kept = append(kept[:min(len(kept), 1)], s) // the first and the last
		case !s.summary:
		case noted == mostSummaryNotes:
		case s.stale && !s.certain && s.row == c.rows-1 && len(gone) == 1:
			noted++
			c.warnf("left out %s, labelled %q, as a %s, although its figures are not those of the rows above it; %v keeps it",
				c.place(s.row), s.label.text, s.label.kind(), message.KeepTotal)
		case s.label.text == "":
			noted++
			c.notef("left out %s, which summarises other rows; %v keeps it", c.place(s.row), message.KeepTotal)
		default:
			noted++
			c.notef("left out %s, labelled %q, as a %s; %v keeps it", c.place(s.row), s.label.text, s.label.kind(), message.KeepTotal)
		}
	}
	if noted < len(gone) {
		c.notef("left out %s like these", message.Plural(len(gone)-noted, "more row"))
	}
	if len(kept) > 0 {
		if last := kept[len(kept)-1]; (last.row == c.rows-1 || last.row == 0 && last.label.bare) && last.label.rows == 1 {
			c.warnf("%s is labelled %q, but its figures do not summarise the rows above it, so it was read as data: "+
				"if it is none, delete it or leave it out with %v", c.place(last.row), last.label.text, message.Range)
		} else if first := kept[0]; first.label.statistic == total {
			c.notef("%s is labelled %q, but is no total of other rows, so such rows were read as data", c.place(first.row), first.label.text)
		}
	}
	c.warnOfTail(gone)
}

// warnOfTail speaks of a few rows that follow what looks like the end of the table.
func (c *collector) warnOfTail(gone []int) {
	start, end := c.summaries.afterGap, "a blank row"
	if start == 0 && len(gone) > 0 {
		start, end = gone[len(gone)-1]+1, "the last summary"
	}
	for start < c.rows && slices.Contains(gone, start) {
		start++
	}
	if start > 0 && start < c.rows && c.rows-start <= min(mostFooterRows, start/2) {
		c.warnf("what follows %s, from %s on, was read as data: if it is none, leave it out with %v", end, c.place(start), message.Range)
	}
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

// endsInSums recognises a total row that has no label.
func endsInSums(columns []*column) bool {
	return !slices.ContainsFunc(columns, func(c *column) bool {
		var above runningSum
		above.add(c.values[:len(c.values)-1])
		return above.terms < fewestTerms || !agree(c.values[len(c.values)-1], above.sum, totalTolerance)
	})
}
