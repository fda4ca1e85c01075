package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/columnar"
	"github.com/fitcop/fitcop/internal/input/guess"
)

// readTyped feeds a collector from a Parquet file, a folder of them or an Arrow file.
func readTyped(ctx context.Context, t columnar.Table, opts Options) (*Frame, error) {
	described := t.Columns()
	switch {
	case opts.Range != nil:
		return nil, message.New("%v is for sheets and text, and this file has typed columns: choose them with %v", message.Range, message.Columns)
	case t.Rows() > int64(opts.Limits.Rows):
		return nil, opts.Limits.tooManyRows()
	case len(described) > opts.Limits.Columns:
		return nil, opts.Limits.tooManyColumns()
	}
	from := &origin{unit: "row", typed: true, headed: true, partitions: map[int]bool{}}
	var names []string
	for j, column := range described {
		names, from.partitions[j] = append(names, cellText([]byte(column.Name))), column.Partition
	}
	c, err := newCollector(names, from, opts)
	if err != nil {
		return nil, err
	}
	c.rows = int(t.Rows())
	var visitors []columnar.Visitor
	for _, column := range c.columns {
		if described[column.index].Kind != columnar.List {
			visitors = append(visitors, columnar.Visitor{Column: column.index, Visit: c.summaries.filler(t, column)})
		} else if err := column.addWord([]byte("a list"), 1); err != nil {
			return nil, err
		}
	}
	for _, k := range c.keys {
		if described[k.index].Kind == columnar.List {
			return nil, fmt.Errorf("column %q holds lists, which cannot name groups, rows or columns", names[k.index])
		}
		visitors = append(visitors, textVisitor(k.index, k.add))
	}
	if t.Rows()*valueBytes*int64(len(visitors)) > opts.Limits.unpackedBytes() {
		return nil, tooLargeToHold(opts.Limits)
	}
	c.findLabels(ctx, t)
	from.expectedRows = min(c.rows, mostReservedBytes/valueBytes/max(len(visitors), 1))
	if err := scanWithin(ctx, t, visitors, opts.Limits); err != nil {
		return nil, err
	}
	return c.frame()
}

// mostReservedBytes bounds what is allocated on the word of a file, before its rows prove to be there.
const mostReservedBytes = 512 << 20

// textVisitor visits the cells of a column of any kind as a CSV file would hold them.
func textVisitor(column int, visit func(cell []byte) error) columnar.Visitor {
	return columnar.Visitor{Column: column, Visit: func(v columnar.Value) error {
		return visit(trim(v.Text()))
	}}
}

// findLabels looks through the columns of text for rows that may be summaries. A column that cannot
// be read may be of no use at all, so its fault is left to the scan of those in use.
func (c *collector) findLabels(ctx context.Context, t columnar.Table) {
	var visitors []columnar.Visitor
	var found []guess.Suspect
	for j, column := range t.Columns() {
		if column.Kind != columnar.Text || c.opts.KeepTotal {
			continue
		}
		row := -1
		visitors = append(visitors, textVisitor(j, func(cell []byte) error {
			if row++; guess.MayBeLabel(cell) {
				if l := c.summaries.label(cell); l != nil {
					found = append(found, guess.Suspect{Row: row, Label: l})
				}
			}
			return nil
		}))
	}
	if visitors == nil || scanWithin(ctx, t, visitors, c.opts.Limits) != nil {
		return
	}
	slices.SortStableFunc(found, func(a, b guess.Suspect) int { return cmp.Compare(a.Row, b.Row) })
	for _, s := range slices.CompactFunc(found, func(a, b guess.Suspect) bool { return a.Row == b.Row }) {
		c.summaries.add(s)
	}
}

// filler adds each value that it is given to the column.
func (s *summaries) filler(t columnar.Table, c *column) func(columnar.Value) error {
	folder, _ := t.(*columnar.Folder)
	row, next := 0, 0
	return func(v columnar.Value) error {
		if row++; next < len(s.suspects) && s.suspects[next].Row == row-1 {
			if next++; s.suspects[next-1].postpone(c, trim(v.Text()), row) {
				return nil
			}
		}
		wasSound := c.problem == nil
		err := addTyped(c, v, row)
		if folder != nil && err == nil && wasSound && c.problem != nil { // it is reported, if at all, after the scan
			c.problem = folder.InPart(int64(row), c.problem)
		}
		return err
	}
}

func addTyped(c *column, v columnar.Value, row int) error {
	number, isNumber := v.Number()
	switch {
	case !isNumber || c.role == flag || math.IsInf(number, 0):
		return c.add(trim(v.Text()), row)
	case math.IsNaN(number):
		c.store(number)
		return nil
	}
	return c.addValue(number, nil, row)
}

// scanWithin refuses at once if the visited columns would exceed the limit on unpacked size.
// Text counts as it comes, since no file states what its dictionaries and runs expand to.
func scanWithin(ctx context.Context, t columnar.Table, visitors []columnar.Visitor, limits Limits) error {
	room, stated := limits.unpackedBytes(), int64(0)
	counted := make([]columnar.Visitor, len(visitors))
	for k, visitor := range visitors {
		column := t.Columns()[visitor.Column]
		room -= t.Rows() * valueBytes
		if stated += max(t.Rows()*valueBytes, column.Unpacked); stated > limits.unpackedBytes() {
			return tooLargeToHold(limits)
		}
		if counted[k] = visitor; column.Kind == columnar.Text {
			counted[k].Visit = func(v columnar.Value) error {
				if room -= int64(v.TextBytes()); room < 0 {
					return columnar.ErrTooLarge
				}
				return visitor.Visit(v)
			}
		}
	}
	err := t.Scan(ctx, counted...)
	if errors.Is(err, columnar.ErrTooLarge) {
		return tooLargeToHold(limits)
	}
	return err
}

func tooLargeToHold(limits Limits) error {
	return message.New("%w, or choose fewer columns with %v", limits.tooLarge(), message.Columns)
}
