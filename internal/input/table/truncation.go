package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
)

// A Truncation says that a row was recorded only because Column, given by name or
// by position from 1, was at least Entry.
type Truncation struct {
	Column string
	Entry  string // a number, or else the name of a column; never a position
}

// number returns Entry's value, if it is written as one.
func (t Truncation) number() (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(t.Entry), 64)
	return value, err == nil && !math.IsInf(value, 0) && !math.IsNaN(value)
}

// A truncatedColumn is a variable with its entries.
type truncatedColumn struct {
	Truncation                // with the names that the file has
	position   int            // of the variable in the file, from 1
	entries    finishedColumn // without values if Entry is a number
}

// entryColumns returns a column for each Truncation whose Entry names one.
func (c *collector) entryColumns() (entries []*column, err error) {
	for _, truncation := range c.opts.Truncated {
		if _, isNumber := truncation.number(); isNumber {
			continue
		}
		entry, err := c.find(truncation.Entry, variable)
		if err != nil {
			return nil, message.New("%v takes a finite number or a column: %w", message.Truncated, err)
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// pairEntries gives the frame's truncated variables their entries, which are those of entryColumns.
func (f *Frame) pairEntries(entries []*column) error {
	for _, truncation := range f.opts.Truncated {
		j := IndexAmong(f.Names, f.Positions, truncation.Column)
		if j < 0 {
			return message.New("%v: %q is not among the columns in use, which are %s: choose it with %v",
				message.Truncated, message.Column(truncation.Column), message.Listed(f.Names), message.Columns)
		}
		column := truncatedColumn{Truncation: Truncation{f.Names[j], truncation.Entry}, position: f.Positions[j]}
		if value, isNumber := truncation.number(); isNumber {
			column.Entry = plain(value)
		} else if entries[0].index+1 == column.position {
			return optionErrorf("%v gives column %s as its own entry", message.Truncated, message.Column(column.Column))
		} else {
			column.Entry, column.entries, entries = entries[0].name, finishColumn(entries[0]), entries[1:]
		}
		if slices.ContainsFunc(f.truncated, func(c truncatedColumn) bool { return c.position == column.position }) {
			return optionErrorf("%v names column %s twice", message.Truncated, message.Column(column.Column))
		}
		f.truncated = append(f.truncated, column)
	}
	return nil
}

// plain writes a number as a file would, with all its digits.
func plain(value float64) string {
	const longest = len("-1234567890123456789.0") // beyond this an exponent is easier to read
	if text := strconv.FormatFloat(value, 'f', -1, 64); len(text) <= longest {
		return text
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// truncationOf returns the index in t.truncated of column j, or −1.
func (t *Table) truncationOf(j int) int {
	return slices.IndexFunc(t.truncated, func(c truncatedColumn) bool { return c.position == t.Positions[j] })
}

// takeEntries gathers the entries of the rows (nil: all) that the table took, and
// checks that no value lies below its own.
func (t *Table) takeEntries(f *Frame, rows []int32) error {
	for _, column := range t.truncated {
		values := t.Columns[slices.Index(t.Positions, column.position)]
		var entries []float64
		if column.entries.values != nil {
			entries = gather(column.entries.values, rows)
		} else {
			entry, _ := column.number()
			entries = slices.Repeat([]float64{entry}, len(values))
		}
		if err := column.checkEntries(f, rows, values, entries); err != nil {
			return err
		}
		if column.entries.hasGaps { // then rows were sifted, and the table has its own copies
			t.emptyWithoutEntry(column, values, entries)
		}
		t.entries = append(t.entries, entries)
	}
	return nil
}

func (c truncatedColumn) checkEntries(f *Frame, rows []int32, values, entries []float64) error {
	var below tally
	for i, value := range values {
		if value < entries[i] {
			below.add(i)
		}
	}
	first, count := below.first, below.count
	if count == 0 {
		return nil
	}
	row, entry, all := first, plain(entries[first]), ""
	if rows != nil {
		row = int(rows[first])
	}
	if c.entries.values != nil {
		entry += " in " + message.Printable(c.Entry)
	}
	if count > 1 {
		all = fmt.Sprintf(" (%d rows are like this)", count)
	}
	return message.New("%s, column %.60q: %s is below its entry, %s, so it could not have been recorded%s: "+
		"%v needs values counted from zero, with no deductible taken off",
		f.lines.place(f.unit, row), message.Column(c.Column), plain(values[first]), entry, all, message.Truncated)
}

// emptyWithoutEntry empties the values whose entry is empty, as their likelihood is unknown.
func (t *Table) emptyWithoutEntry(column truncatedColumn, values, entries []float64) {
	emptied := 0
	for i, entry := range entries {
		if math.IsNaN(entry) && !math.IsNaN(values[i]) {
			values[i] = math.NaN()
			emptied++
		}
	}
	if emptied > 0 {
		t.Warnings = append(t.Warnings, message.New("took %s of %s as empty, because the entry %s is empty there",
			message.Plural(emptied, "value"), message.Column(column.Column), message.Column(column.Entry)))
	}
}

// Entries returns the entries of each truncated column, by its index in Names. An
// entry is NaN only where its value is. A truncated column of the Frame that the
// table did not take is passed over.
func (t *Table) Entries() map[int][]float64 {
	entries := map[int][]float64{}
	for k, column := range t.truncated {
		entries[slices.Index(t.Positions, column.position)] = t.entries[k]
	}
	return entries
}

// Truncations returns the truncated columns, in the order of Names.
func (t *Table) Truncations() (truncations []Truncation) {
	for j := range t.Names {
		if k := t.truncationOf(j); k >= 0 {
			truncations = append(truncations, t.truncated[k].Truncation)
		}
	}
	return truncations
}
