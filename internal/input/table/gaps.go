package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// manyDropped is the share of the rows that Options.KeepMissing must save to be
// suggested. Fewer would narrow an interval by under 3%.
const manyDropped = 0.05

// A gapCount describes the empty cells of some rows.
type gapCount struct {
	byColumn []int // of the variables, then of the flags, then of the entries
	usable   int   // rows that Options.KeepMissing keeps
}

// chooseRows returns those of the rows (nil: all) that the table keeps, and
// reports the others.
func (t *Table) chooseRows(f *Frame, chosen []finishedColumn, rows []int32, opts Options) ([]int32, error) {
	total := f.rows
	if rows != nil {
		total = len(rows)
	}
	checked := slices.Concat(chosen, f.flags)
	for _, column := range t.truncated {
		checked = append(checked, column.entries)
	}
	gaps := gapCount{byColumn: make([]int, len(checked))}
	if slices.ContainsFunc(checked, func(s finishedColumn) bool { return s.hasGaps }) {
		rows = t.sift(checked, rows, total, opts, &gaps)
		t.Dropped = total - len(rows)
	}
	t.DroppedBy = gaps.byColumn[:len(chosen)]
	return rows, t.reportDropped(checked, gaps, total, opts, f.remedy)
}

func (s *finishedColumn) isEmpty(i int32) bool { return s.hasGaps && math.IsNaN(s.values[i]) }

// sift returns the rows to keep, and counts the gaps. The columns are the
// variables, the flags and the entries. A value whose flag or entry is empty cannot be used.
func (t *Table) sift(columns []finishedColumn, rows []int32, total int, opts Options, gaps *gapCount) []int32 {
	d := len(t.Names)
	needs := make([][]*finishedColumn, d)
	for j := range needs {
		if k := t.flagOf(j); k >= 0 {
			needs[j] = append(needs[j], &columns[d+k])
		}
		if k := t.truncationOf(j); k >= 0 {
			needs[j] = append(needs[j], &t.truncated[k].entries)
		}
	}
	kept := make([]int32, 0, total)
	for k := range total {
		i, complete, values := int32(k), true, 0
		if rows != nil {
			i = rows[k]
		}
		for j := range columns {
			if columns[j].isEmpty(i) {
				gaps.byColumn[j]++
				complete = false
			} else if j < d && !slices.ContainsFunc(needs[j], func(s *finishedColumn) bool { return s.isEmpty(i) }) {
				values++
			}
		}
		usable := values >= opts.fewestColumns()
		if usable {
			gaps.usable++
		}
		if complete || usable && opts.KeepMissing {
			kept = append(kept, i)
		}
	}
	return kept
}

func (t *Table) reportDropped(columns []finishedColumn, gaps gapCount, total int, opts Options, remedy message.Message) error {
	var counts []string
	for j, count := range gaps.byColumn {
		if count > 0 {
			counts = append(counts, fmt.Sprintf("%d in %s", count, columns[j].name))
		}
	}
	n := total - t.Dropped
	if t.Dropped == 0 && n >= fewestRows {
		return nil
	}
	if saved := gaps.usable - n; !opts.Raw && gaps.usable >= fewestRows && (float64(saved) >= manyDropped*float64(total) || n < fewestRows) {
		remedy = message.New("%v; %v would use %d of them", remedy, message.Missing.Is("keep"), saved)
	}
	fault, dropped := "has a missing value", message.New("dropped %d of %s for missing values (%s)%s",
		t.Dropped, message.Plural(total, "row"), message.Listed(counts), remedy)
	if opts.KeepMissing {
		fault = "has fewer than " + message.Plural(opts.fewestColumns(), "value")
		dropped = message.New("dropped %d of %s for having fewer than %s",
			t.Dropped, message.Plural(total, "row"), message.Plural(opts.fewestColumns(), "value"))
	}
	if opts.KeepMissing && opts.OneColumn {
		fault, dropped = "lacks a usable value", message.New("dropped %d of %s for having no usable value (empty cells: %s)",
			t.Dropped, message.Plural(total, "row"), message.Listed(counts))
	}
	switch {
	case n == 0 && total > 0:
		return message.New("no data: every row %s (%s): choose other columns with %v%s", fault, message.Listed(counts), message.Columns, remedy)
	case n < fewestRows && !opts.Raw && t.Dropped > 0:
		return message.New("too few rows: %s needs at least %d, and %v", opts.work(), fewestRows, dropped)
	case n < fewestRows && !opts.Raw:
		return fmt.Errorf("too few rows: only %d, and %s needs at least %d", n, opts.work(), fewestRows)
	case t.Dropped > 0:
		t.Warnings = append(t.Warnings, dropped)
	}
	return nil
}

// keepGaps makes the values and their flags agree on what is empty, and says
// what keeping empty cells assumes. The rows are those that the table took.
func (t *Table) keepGaps(flags []finishedColumn, rows []int32, opts Options) error {
	for j, name := range t.Names {
		if k := t.flagOf(j); k >= 0 && rows != nil { // given rows, the table has its own copy
			t.matchGaps(j, k, &flags[k], rows)
		}
		empty := lists.Count(t.Columns[j], math.IsNaN)
		if left := len(t.Columns[j]) - empty; left < fewestRows {
			return message.New("%s has only %s in the rows in use, and needs %d: leave it out with %v",
				message.Column(name), message.Plural(left, "value"), fewestRows, message.Columns)
		}
		t.EmptyKept += empty
	}
	if t.EmptyKept > 0 && !opts.OneColumn { // a column alone has no gaps to fill
		t.Warnings = append(t.Warnings, message.New("kept %s, assuming that cells are missing completely at random: "+
			"if whether one is empty depends on the values, the results are biased", message.Plural(t.EmptyKept, "empty cell")))
	}
	return nil
}

// matchGaps empties the cells of column j whose flag, number k, is empty, and
// clears the flags of its empty cells.
func (t *Table) matchGaps(j, k int, flag *finishedColumn, rows []int32) {
	unflagged := 0
	for i, row := range rows {
		if math.IsNaN(t.Columns[j][i]) {
			t.Flags[k][i] = false
		} else if flag.isEmpty(row) {
			t.Columns[j][i] = math.NaN()
			unflagged++
		}
	}
	if unflagged > 0 {
		t.Warnings = append(t.Warnings, message.New("took %s of %s as empty, because the flag %s is empty there",
			message.Plural(unflagged, "value"), message.Column(t.Names[j]), message.Column(flag.name)))
	}
}
