package gof

import (
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A table holds what the tests need of each of some refitted samples.
type table struct {
	shape     *layout
	meters    []meter // by worker
	distances []float64
	taus      []float64
	moments   [][]float64
}

func newTable(rows int, shape *layout, meters []meter) *table {
	return &table{shape, meters, make([]float64, rows), make([]float64, rows), scratch.Grid[float64](rows, shape.size)}
}

func (t *table) record(worker, row int, r *fitting.Refitter) {
	t.distances[row], t.taus[row] = float64(r.Sample.Len())*r.Distance, r.Tau
	t.meters[worker].measure(t.moments[row], t.shape, r)
}

// removeDrift takes off the part of the moments that follows the fitted τ.
//
// With ties broken at random, the moments' means depend on the true parameter.
// The replicates share one true parameter, and the data has another, so without
// this the data would look odd. aside has weaker dependence in its first half and
// stronger in its second.
func (t *table) removeDrift(aside *table) {
	drift, change := make([]float64, t.shape.size), 0.0
	for row, moments := range aside.moments {
		sign := float64(2*(2*row/len(aside.moments)) - 1)
		vmath.AddScaled(drift, drift, sign, moments)
		change += sign * aside.taus[row]
	}
	if !(change > 1e-9) {
		return
	}
	for row, moments := range t.moments {
		vmath.AddScaled(moments, moments, -(t.taus[row]-t.taus[0])/change, drift)
	}
}
