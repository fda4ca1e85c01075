package pseudoobs

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// scanValues is how many values one task searches for a NaN.
const scanValues = 1 << 17

// columnReader returns the Values and Stride of a ranked.Input, which copy a column only if that
// pays. Two columns side by side are read faster where they are than fresh memory is filled.
func columnReader(data mat.Matrix, workers int) (column func(j int, buffer *[]float64) []float64, stride int) {
	n, d := data.Dims()
	switch data := data.(type) {
	case matrix.Columns:
		return func(j int, _ *[]float64) []float64 { return data[j] }, 1
	case *mat.Dense:
		if raw := data.RawMatrix(); raw.Stride == 2 && !hasNaN(raw.Data[:n*d], workers) {
			return func(j int, _ *[]float64) []float64 { return raw.Data[j : n*d] }, raw.Stride
		}
	}
	return func(j int, buffer *[]float64) []float64 {
		*buffer = scratch.Resize(*buffer, n)
		matrix.Read(*buffer, data, 0, j)
		return *buffer
	}, 1
}

func hasNaN(values []float64, workers int) bool {
	var found atomic.Bool
	parallel.Each((len(values)+scanValues-1)/scanValues, workers, func(_, part int) {
		if !vmath.Within(values[part*scanValues:min((part+1)*scanValues, len(values))], math.Inf(-1), math.Inf(1)) {
			found.Store(true)
		}
	})
	return found.Load()
}

// checkColumn checks a column as columnReader gives it.
func checkColumn(values []float64, stride int, censored []bool, name string, keepMissing bool) error {
	if stride == 1 && !keepMissing && hasNaN(values, 1) {
		return fmt.Errorf("row %d, column %s: the value is NaN", slices.IndexFunc(values, math.IsNaN)+1, name)
	}
	first, varies, observed := math.NaN(), false, false
	for row := 0; row*stride < len(values); row++ {
		value := values[row*stride]
		if math.IsNaN(value) {
			continue
		}
		if math.IsNaN(first) {
			first = value
		}
		varies, observed = varies || value != first, observed || censored == nil || !censored[row]
		if varies && observed {
			return nil
		}
	}
	switch {
	case math.IsNaN(first):
		return fmt.Errorf("column %s: every value is missing", name)
	case !varies:
		return fmt.Errorf("column %s: every value is %v, so it has no ranks", name, first)
	}
	return fmt.Errorf("column %s: every value is censored or missing", name)
}
