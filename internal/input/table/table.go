package table

import (
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

// fewestRows is the least that package pseudoobs ranks.
const fewestRows = 3

// A Table holds the rows in use, column by column. It may share them with its
// Frame, so they must not be changed.
type Table struct {
	Names     []string
	Positions []int       // in the file, from 1
	Columns   [][]float64 // in the order of Names; finite, or NaN in an empty cell under Options.KeepMissing
	Flags     [][]bool    // true where censored, in the order of Options.Censored; Table.Censored pairs them with the columns
	Dropped   int         // rows left out for a missing value
	DroppedBy []int       // missing cells, in the order of Names
	EmptyKept int         // the NaNs in Columns
	Warnings  []message.Message

	censored  []censoredColumn  // in the order of Flags
	truncated []truncatedColumn // those that the table took
	entries   [][]float64       // in the order of truncated
}

// Table takes some rows (nil: all) and columns (indices into Names; nil: all),
// and drops the rows with a missing value in those columns, their entries or the flags, or
// under Options.KeepMissing those with too few values. It is safe for concurrent
// use, and copies nothing when there is no gap and it takes every row.
func (f *Frame) Table(rows []int32, columns []int) (*Table, error) {
	if columns == nil {
		columns = lists.Indices[int](len(f.columns))
	}
	if i := slices.IndexFunc(rows, func(i int32) bool { return i < 0 || int(i) >= f.rows }); i >= 0 {
		return nil, fmt.Errorf("no row %d among %d", rows[i], f.rows)
	}
	t, opts := &Table{censored: f.censoredColumns()}, f.opts.ofWidth(len(columns))
	var chosen []finishedColumn
	for _, j := range columns {
		if j < 0 || j >= len(f.columns) {
			return nil, fmt.Errorf("no column %d among %d", j, len(f.columns))
		}
		chosen = append(chosen, f.columns[j])
		t.Names, t.Positions = append(t.Names, f.Names[j]), append(t.Positions, f.Positions[j])
	}
	t.truncated = lists.Filter(f.truncated, func(c truncatedColumn) bool { return slices.Contains(t.Positions, c.position) })
	rows, err := t.chooseRows(f, chosen, rows, opts)
	if err != nil {
		return nil, err
	}
	t.Columns = lists.Map(chosen, func(s finishedColumn) []float64 { return gather(s.values, rows) })
	t.Flags = lists.Map(f.flags, func(s finishedColumn) []bool { return gather(s.set, rows) })
	if err := t.takeEntries(f, rows); err != nil {
		return nil, err
	}
	if opts.KeepMissing {
		if err := t.keepGaps(f.flags, rows, opts); err != nil {
			return nil, err
		}
	}
	if !opts.Raw {
		for j, s := range chosen {
			if !s.unlessCensored.IsZero() && t.flagOf(j) < 0 {
				t.Warnings = append(t.Warnings, s.unlessCensored)
			}
		}
		t.Warnings = slices.Concat(t.Warnings, f.warnings, t.sample(opts).Warnings())
	}
	return t, nil
}

func (t *Table) sample(opts Options) guess.Sample {
	flags := make([]guess.Flag, len(t.Names))
	for j := range flags {
		if k := t.flagOf(j); k >= 0 {
			flags[j] = guess.Flag{Name: t.censored[k].Flag, Event: t.censored[k].Event, Censored: t.Flags[k]}
		}
	}
	return guess.Sample{Names: t.Names, Columns: t.Columns, Flags: flags, HasGaps: t.EmptyKept > 0, Alone: opts.OneColumn, Work: opts.work()}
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
