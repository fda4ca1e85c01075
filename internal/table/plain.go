package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

func readPlain(r io.Reader, opts Options) (*Table, error) {
	rows, err := newCSVRows(r)
	if err != nil {
		return nil, err
	}
	values, flags, err := chooseColumns(rows.header, opts)
	if err != nil {
		return nil, err
	}
	count, err := fill(rows, slices.Concat(values, flags))
	if err != nil {
		return nil, err
	}

	t := &Table{}
	if !slices.ContainsFunc(rows.header, isText) {
		t.Warnings = append(t.Warnings, "the first line holds only numbers, but was read as the header")
	}
	if len(opts.Columns) == 0 {
		if values, err = t.keepNumeric(values); err != nil {
			return nil, err
		}
	}
	if err := t.dropIncomplete(slices.Concat(values, flags), count); err != nil {
		return nil, err
	}
	for _, c := range values {
		t.Names = append(t.Names, c.name)
		t.Positions = append(t.Positions, c.index+1)
		t.Columns = append(t.Columns, c.values)
	}
	for _, c := range flags {
		t.Flags = append(t.Flags, c.bools())
	}
	return t, nil
}

// fill appends every row to the columns and returns the number of rows.
func fill(rows *csvRows, columns []*column) (int, error) {
	for count := 0; ; count++ {
		cells, line, err := rows.next()
		switch {
		case errors.Is(err, io.EOF) && count == 0:
			return 0, errors.New("no data: there are no rows below the header")
		case errors.Is(err, io.EOF):
			return count, nil
		case err != nil:
			return 0, err
		}
		for _, c := range columns {
			if err := c.add(cells[c.index], line); err != nil {
				return 0, err
			}
		}
	}
}

func (t *Table) keepNumeric(candidates []*column) ([]*column, error) {
	var kept []*column
	for _, c := range candidates {
		switch {
		case c.name == "":
			// R and pandas write row numbers under an empty name.
			t.Warnings = append(t.Warnings, fmt.Sprintf("skipped %s: it has no name", c))
		case c.numbers == 0 || c.numbers < c.bad:
			t.Warnings = append(t.Warnings, fmt.Sprintf("skipped %s: it is not numeric", c))
		case c.bad > 0:
			return nil, c.firstError
		default:
			kept = append(kept, c)
		}
	}
	if len(kept) == 0 {
		return nil, errors.New("no numeric columns: expected numbers separated by commas, below a header")
	}
	return kept, nil
}

func (t *Table) dropIncomplete(columns []*column, rows int) error {
	var first *column
	for _, c := range columns {
		if c.firstMissing > 0 && (first == nil || c.firstMissing < first.firstMissing) {
			first = c
		}
	}
	if first == nil {
		return nil
	}
	kept := 0
	for i := range rows {
		if slices.ContainsFunc(columns, func(c *column) bool { return math.IsNaN(c.values[i]) }) {
			continue
		}
		for _, c := range columns {
			c.values[kept] = c.values[i]
		}
		kept++
	}
	where := fmt.Sprintf("the first at line %d, %s", first.firstMissing, first)
	if kept == 0 {
		return fmt.Errorf("no data: every row has a missing value (%s)", where)
	}
	for _, c := range columns {
		c.values = c.values[:kept]
	}
	t.Dropped = rows - kept
	t.Warnings = append(t.Warnings, fmt.Sprintf("dropped %d of %d rows for missing values (%s)", t.Dropped, rows, where))
	return nil
}
