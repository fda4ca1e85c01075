package datafile

import (
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Data holds the rows of a file that [Options.Missing] keeps, in the file's order.
// It is immutable and safe for concurrent use.
type Data struct {
	table    table.Table
	censored map[int][]bool
	notes    []message.Message
}

func newData(frame *table.Frame) (Data, error) {
	t, err := frame.Table(nil, nil)
	if err != nil {
		return Data{}, err
	}
	if !t.DateDoubt.IsZero() {
		t.Warnings = append(t.Warnings, message.New("%v; the first was taken, and the years are the same either way", t.DateDoubt))
	}
	censored, err := t.Censored()
	return Data{table: *t, censored: censored, notes: frame.Notes}, err
}

// Names returns the names of the columns. Without a header they are V1, V2, ….
func (d Data) Names() []string { return slices.Clone(d.table.Names) }

// Matrix returns the values, one row for each observation, without copying them.
// An empty cell that was kept is NaN. mat.DenseCopyOf gives a matrix that can be changed.
func (d Data) Matrix() mat.Matrix { return matrix.Columns(d.table.Columns) }

// Censored returns the flags of the censored columns, counted from 0, as
// [pseudoobs.Options] and [pseudoobs.NewMargins] take them: true means censored, under
// [Options.Event] too.
func (d Data) Censored() map[int][]bool {
	censored := map[int][]bool{}
	for j, flags := range d.censored {
		censored[j] = slices.Clone(flags)
	}
	return censored
}

// Entries returns the entries of the columns in [Options.Truncated], counted from
// 0, with one for each row. An entry is NaN only where its value is.
func (d Data) Entries() map[int][]float64 {
	entries := d.table.Entries()
	for j, values := range entries {
		entries[j] = slices.Clone(values)
	}
	return entries
}

// Amounts returns the columns with their names, censoring and entries, as packages
// margin and joint take them. The values are shared, so they must not be changed.
func (d Data) Amounts() []margin.Sample {
	columns, _ := source.Amounts(&d.table) // newData has checked the censoring
	return columns
}

// Dates returns each row's day in the column of [Options.Date], at midnight UTC, or nil
// without that option. A month, a quarter or a year gives its first day.
func (d Data) Dates() []time.Time { return slices.Clone(d.dates().Used) }

// DroppedDates returns the dates of the rows that Dropped counts. They are claims all the
// same, so package frequency takes them as its option Dropped.
func (d Data) DroppedDates() []time.Time { return slices.Clone(d.dates().Dropped) }

func (d Data) dates() table.Dates {
	if d.table.Dates == nil {
		return table.Dates{}
	}
	return d.table.Dates[0]
}

// Dropped returns the number of rows left out for a missing value, flag or entry.
func (d Data) Dropped() int { return d.table.Dropped }

// Missing returns the number of missing cells that the file has in each column.
func (d Data) Missing() []int { return slices.Clone(d.table.DroppedBy) }

// Notes says what the reader decided: which sheet and columns it used, and what it
// passed over.
func (d Data) Notes() []string { return message.Go.All(d.notes) }

// Warnings says what may mislead a fit, such as dropped rows, or a column that is
// the sum of others.
func (d Data) Warnings() []string { return message.Go.All(d.table.Warnings) }

// Rank is [pseudoobs.New] with the data's names and censoring, which opts must
// therefore leave unset. Ranks cannot allow for truncation, so that is an error.
func (d Data) Rank(opts pseudoobs.Options) (*pseudoobs.Sample, error) {
	if len(opts.Names) > 0 || len(opts.Censored) > 0 {
		return nil, errors.New("the names and the censoring come from the file: to give your own, pass Matrix to pseudoobs.New")
	}
	if err := source.CheckRankable(&d.table); err != nil {
		return nil, err
	}
	return source.Rank(&d.table, opts)
}
