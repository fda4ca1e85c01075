package frequency

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/margin"
)

// mostIndexing bounds a factor and its inverse. Only a wrong date or rate comes near it.
const mostIndexing = 1e9

// indexFactors carry each claim's time to the middle of the year after the last.
func indexFactors(claims []float64, years int, rate float64) ([]float64, error) {
	factors := lists.Map(claims, func(t float64) float64 { return math.Pow(1+rate, float64(years)+0.5-t) })
	if i := slices.IndexFunc(factors, func(f float64) bool { return f > mostIndexing || f < 1/mostIndexing }); i >= 0 {
		return nil, message.New("%v would multiply a claim by %.3g over %d years: check the rate and the dates", message.Trend, factors[i], years)
	}
	return factors, nil
}

// Index returns copies of columns that have a row for each date, indexed at Options.Trend a year
// from that date to the middle of the year after the last. A date that stands for a month or a longer
// period counts from its middle. Censored values, which are limits, and entries are indexed alike.
func (h *History) Index(columns []margin.Sample) ([]margin.Sample, error) {
	indexed := make([]margin.Sample, len(columns))
	for j, column := range columns {
		if len(column.Values) != len(h.factors) || column.Entry != nil && len(column.Entry) != len(h.factors) {
			return nil, fmt.Errorf("column %d needs one value for each of the %d dates, and as many entries or none", j+1, len(h.factors))
		}
		indexed[j] = margin.Sample{Name: column.Name, Values: h.indexed(column.Values), Censored: slices.Clone(column.Censored), Entry: h.indexed(column.Entry)}
	}
	return indexed, nil
}

func (h *History) indexed(amounts []float64) []float64 {
	amounts = slices.Clone(amounts)
	for i := range amounts {
		amounts[i] *= h.factors[i]
	}
	return amounts
}
