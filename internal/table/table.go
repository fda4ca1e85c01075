package table

import (
	"fmt"
	"math"
	"slices"
)

// fewestRows is the least that package pseudoobs ranks.
const fewestRows = 3

// A Table holds complete rows, column by column. It may share them with its
// Frame, so they must not be changed.
type Table struct {
	Names     []string
	Positions []int       // in the file, from 1
	Columns   [][]float64 // finite, in the order of Names
	Flags     [][]bool    // in the order of Options.Censored; Table.Censored pairs them with the columns
	Dropped   int         // rows left out for a missing value
	DroppedBy []int       // missing cells, in the order of Names
	Warnings  []string

	censored []censoredColumn // in the order of Flags
}

// Table takes some rows (nil: all) and columns (indices into Names; nil: all),
// and drops the rows with a missing value in those columns or in the flags. It
// is safe for concurrent use, and copies nothing when it keeps every row.
func (f *Frame) Table(rows []int32, columns []int) (*Table, error) {
	if columns == nil {
		for j := range f.columns {
			columns = append(columns, j)
		}
	}
	if i := slices.IndexFunc(rows, func(i int32) bool { return i < 0 || int(i) >= f.rows }); i >= 0 {
		return nil, fmt.Errorf("no row %d among %d", rows[i], f.rows)
	}
	t := &Table{censored: f.censoredColumns()}
	var chosen []finishedColumn
	for _, j := range columns {
		if j < 0 || j >= len(f.columns) {
			return nil, fmt.Errorf("no column %d among %d", j, len(f.columns))
		}
		chosen = append(chosen, f.columns[j])
		t.Names, t.Positions = append(t.Names, f.Names[j]), append(t.Positions, f.Positions[j])
	}
	total := f.rows
	if rows != nil {
		total = len(rows)
	}
	checked := slices.Concat(chosen, f.flags)
	rows, gaps := completeRows(checked, rows, total)
	if rows != nil {
		t.Dropped = total - len(rows)
	}
	t.DroppedBy = gaps[:len(chosen)]
	if err := t.reportGaps(checked, gaps, total, f.raw); err != nil {
		return nil, err
	}
	for _, s := range chosen {
		t.Columns = append(t.Columns, gather(s.values, rows))
	}
	for _, s := range f.flags {
		t.Flags = append(t.Flags, gather(s.set, rows))
	}
	if !f.raw {
		t.Warnings = append(t.Warnings, advise(t.Names, t.Columns, total-t.Dropped)...)
	}
	return t, nil
}

// completeRows returns the rows without a gap (nil: all), and counts the gaps by column.
func completeRows(columns []finishedColumn, rows []int32, total int) (kept []int32, gaps []int) {
	gaps = make([]int, len(columns))
	if !slices.ContainsFunc(columns, func(s finishedColumn) bool { return s.hasGaps }) {
		return rows, gaps
	}
	kept = make([]int32, 0, total)
	for k := range total {
		i, complete := int32(k), true
		if rows != nil {
			i = rows[k]
		}
		for j := range columns {
			if columns[j].hasGaps && math.IsNaN(columns[j].values[i]) {
				gaps[j]++
				complete = false
			}
		}
		if complete {
			kept = append(kept, i)
		}
	}
	return kept, gaps
}

func (t *Table) reportGaps(columns []finishedColumn, gaps []int, total int, raw bool) error {
	var counts []string
	for j, count := range gaps {
		if count > 0 {
			counts = append(counts, fmt.Sprintf("%d in %s", count, columns[j].name))
		}
	}
	dropped := fmt.Sprintf("dropped %d of %s for missing values (%s)", t.Dropped, plural(total, "row"), listed(counts))
	switch n := total - t.Dropped; {
	case n == 0 && total > 0:
		return fmt.Errorf("no data: every row has a missing value (%s): choose other columns with the option Columns", listed(counts))
	case n < fewestRows && !raw && t.Dropped > 0:
		return fmt.Errorf("too few rows: a copula needs at least %d, and %s", fewestRows, dropped)
	case n < fewestRows && !raw:
		return fmt.Errorf("too few rows: only %d, and a copula needs at least %d", n, fewestRows)
	case t.Dropped > 0:
		t.Warnings = append(t.Warnings, dropped)
	}
	return nil
}

func gather[T float64 | bool](values []T, rows []int32) []T {
	if rows == nil {
		return values
	}
	taken := make([]T, len(rows))
	for k, i := range rows {
		taken[k] = values[i]
	}
	return taken
}

// Reorder puts the columns in the order of names, if those are the table's own
// names in any order. Otherwise it changes nothing.
func (t *Table) Reorder(names []string) {
	if !slices.Equal(slices.Sorted(slices.Values(t.Names)), slices.Compact(slices.Sorted(slices.Values(names)))) {
		return
	}
	old := *t
	t.Names, t.Columns, t.Positions, t.DroppedBy = names, nil, nil, nil
	for _, name := range names {
		j := slices.Index(old.Names, name)
		t.Columns, t.Positions = append(t.Columns, old.Columns[j]), append(t.Positions, old.Positions[j])
		t.DroppedBy = append(t.DroppedBy, old.DroppedBy[j])
	}
}
