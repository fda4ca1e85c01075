package selection

import (
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/fit/resample"
)

func TestRoundingDoesNotOrderEqualModels(t *testing.T) {
	for _, rounding := range []float64{-1e-9, 0, 1e-9} {
		var r ranking
		for i, logLik := range []float64{50, 50 + rounding, 50.001} {
			r.entries = append(r.entries, entry{Quality: resample.Quality{HasLogLik: true, LogLik: logLik, Parameters: 2}, index: i})
		}
		r.sortBy(BIC, 100)
		var order []int
		for _, e := range r.entries {
			order = append(order, e.index)
		}
		if want := []int{2, 0, 1}; !slices.Equal(order, want) {
			t.Errorf("with a gap of %g the order is %v, want %v", rounding, order, want)
		}
	}
}
