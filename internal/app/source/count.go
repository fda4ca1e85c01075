package source

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/margin"
)

// FitCount fits the yearly count to a table that has dates. The table supplies the options Amounts
// and Dropped. If its dates can be read in two ways, that is an error only where the results differ.
func FitCount(ctx context.Context, t *table.Table, opts frequency.Options) (*frequency.History, error) {
	opts.Amounts = make([]float64, len(t.Columns[0]))
	for _, column := range t.Columns {
		for i, value := range column {
			opts.Amounts[i] += value
		}
	}
	var history *frequency.History
	var outcome []float64
	for _, dates := range t.Dates {
		opts.Dropped = dates.Dropped
		h, err := frequency.Fit(ctx, dates.Used, opts)
		if err != nil {
			return nil, err
		}
		factors, _ := h.Index([]margin.Sample{{Values: slices.Repeat([]float64{1}, len(dates.Used))}}) // one for each date
		if result := slices.Concat(h.Exposure, factors[0].Values); history == nil {
			history, outcome = h, result
		} else if !slices.Equal(result, outcome) {
			return nil, t.DateDoubt
		}
	}
	return history, nil
}
