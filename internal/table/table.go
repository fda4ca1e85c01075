// Package table turns the bytes of a data file into named numeric columns.
package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Options chooses the columns to read. Each entry is a name from the header
// or, if no column has that name, a position counted from 1.
type Options struct {
	// Columns are the numeric columns. Empty means every numeric column not in Flags.
	Columns []string
	// Flags are further columns, of 0 and 1 or of true and false.
	Flags []string
}

// Table holds the complete rows of a file, column by column.
type Table struct {
	Names    []string
	Columns  [][]float64 // finite, in the order of Names
	Flags    [][]bool    // in the order of Options.Flags
	Dropped  int         // rows left out for a missing value
	Warnings []string
}

// Read reads comma-separated text with a header. A row with an empty, NA or
// NaN cell in one of the columns read is dropped, with a warning.
//
// When Options.Columns is empty, a column counts as numeric if at least half of
// its filled cells are numbers, so that a typing error is reported instead of
// costing the whole column.
func Read(r io.Reader, opts Options) (*Table, error) {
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
