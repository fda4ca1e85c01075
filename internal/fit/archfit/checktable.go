package archfit

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/split"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A checkTable holds what the tests need of each of some refitted samples.
type checkTable struct {
	meters    []meter // by worker
	distances *resample.Distances
	taus      []float64
	moments   [][]float64
}

func newCheckTable(rows int, shape *layout, boot *resample.Bootstrap) *checkTable {
	return &checkTable{slices.Repeat([]meter{{layout: shape}}, boot.Workers()), boot.NewDistances(rows), make([]float64, rows), scratch.Grid[float64](rows, shape.size())}
}

// recordFrom returns a visitor that fills the rows from first on.
func (t *checkTable) recordFrom(first int) resample.Visitor {
	return func(worker, i int, r resample.Refitter, e resample.Estimate) {
		sample := r.(split.Fitted)
		t.distances.Record(first+i, sample.Distance(), sample.Residual)
		t.taus[first+i] = e.Tau
		t.meters[worker].measure(t.moments[first+i], sample)
	}
}

// fill measures the data and the replicates, and names the data's likeliest rival. The data is then row 0.
func (t *checkTable) fill(ctx context.Context, boot *resample.Bootstrap) (rival string, replicates resample.Replicates, err error) {
	counts, record := make([][]float64, boot.Blocks()), t.recordFrom(0)
	if err := boot.Observed(ctx, func(worker, i int, r resample.Refitter, e resample.Estimate) {
		record(worker, i, r, e)
		counts[i] = slices.Clone(t.meters[worker].counts)
	}); err != nil {
		return "", nil, err
	}
	if replicates, err = boot.Run(ctx, t.recordFrom(boot.Blocks())); err != nil {
		return "", nil, err
	}
	t.taus, t.moments = boot.PoolValues(t.taus), boot.Pool(t.moments)
	return t.meters[0].panel.Best(resample.Mean(counts)), replicates, nil
}

// The drift is measured on a twentieth as many samples on each side as there are
// replicates, within these bounds. They share their random numbers, so few suffice.
const replicatesPerProbe, leastProbes, mostProbes = 20, 15, 50

// leastChange is a change in τ below which the two sides differ only by rounding.
const leastChange = 1e-9

// removeDrift takes off the part of the moments that follows the fitted τ.
//
// With ties broken at random, the moments' means depend on the true parameter. So they do for
// blocks, whose fits may stop at a boundary that the data's does not reach.
// The replicates share one true parameter, and the data has another, so without
// this the data would look odd. The slope comes from samples of a weaker and of a
// stronger member of the family.
func (t *checkTable) removeDrift(ctx context.Context, boot *resample.Bootstrap, fit *Fit, replicates resample.Replicates) error {
	shape, count := t.meters[0].layout, min(max(len(replicates)/replicatesPerProbe, leastProbes), mostProbes)
	probes, drift, change := newCheckTable(count, shape, boot), make([]float64, shape.size()), 0.0
	for side, estimates := range replicates.Extremes() {
		if err := boot.RunFrom(ctx, fit.sourceAmong(ctx, estimates), random.BootstrapSlope, count, probes.recordFrom(0)); err != nil {
			return err
		}
		sign := float64(2*side - 1)
		for row, moments := range probes.moments {
			vmath.AddScaled(drift, drift, sign, moments)
			change += sign * probes.taus[row]
		}
	}
	if change > leastChange {
		for row, moments := range t.moments {
			vmath.AddScaled(moments, moments, -(t.taus[row]-t.taus[0])/change, drift)
		}
	}
	return nil
}
