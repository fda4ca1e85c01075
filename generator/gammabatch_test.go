package generator

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

// The two share their formulas but no code, and the reference values hold both.
func TestGammaBatchAgreesWithSinglePoints(t *testing.T) {
	logX := []float64{math.Inf(-1), -1e6, -800, -40, 700, math.Inf(1)}
	for v := -12.0; v < 7; v += 0.037 {
		logX = append(logX, v)
	}
	for _, d := range []int{2, 3, 5, 12, batchMaxDim} {
		for _, theta := range []float64{1e-9, 0.03, 0.5, 0.51, 1, 1 + 1e-9, 1.7, 2, 2.2, 4.9, 13, 30.5, batchMaxShape} {
			var g gammaBatch
			g.tune(theta, d)
			rows, alone, want := scratch.Grid[float64](d+1, len(logX)), scratch.Grid[float64](d+1, 1), make([]float64, d+1)
			g.logPsis(rows, logX)
			for i, v := range logX {
				want[0] = g.logPsi(want, v)
				g.logPsis(alone, logX[i:i+1])
				for k, row := range rows {
					scale := max(math.Abs(want[k]), 1)
					if k == 0 {
						scale = math.Abs(want[0]) * max(math.Abs(math.Log(-want[0]+1e-300)), 1)
					}
					if row[i] != alone[k][0] || row[i] != want[k] && !(math.Abs(row[i]-want[k]) <= 1e-12*scale+1e-300) {
						t.Fatalf("θ = %v, d = %d, log x = %v: term %d is %v, alone %v, want %v", theta, d, v, k, row[i], alone[k][0], want[k])
					}
				}
			}
		}
	}
}

// At θ = d the radial part is Erlang's, so ψ⁻¹(u) = −log u.
func TestGammaBatchInvertsIndependence(t *testing.T) {
	for _, d := range []int{2, 7, batchMaxDim + 1} {
		var g gammaBatch
		g.tune(float64(d), d)
		values := make([]float64, scratch.Block+9)
		at := func(i int) float64 { return 9 - float64(i)/8 }
		for i := range values {
			values[i] = at(i)
		}
		g.invertAll(values)
		for i, got := range values {
			if !(math.Abs(got-at(i)) <= 1e-12) {
				t.Fatalf("d = %d: got %v, want %v", d, got, at(i))
			}
		}
	}
}
