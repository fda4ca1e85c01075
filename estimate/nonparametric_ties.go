package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// guideFamilies span the usual shapes: a lower tail, none, and two upper tails.
// The estimate cannot guide itself, for it inherits the independence that random
// completion puts inside each tie.
var guideFamilies = []string{"clayton", "frank", "gumbel", "joe"}

const (
	strongestGuide = 0.995 // in |τ|: short of 1, which no member reaches
	guideTolerance = 2e-3  // in τ: under the noise of a pooled K_n
)

// correctedCounts undoes the pull of random completion towards independence. It
// finds the guide whose samples, observed as the data was, have the nearest K_n,
// and adds to the observed quantiles what the design takes from the guide's.
func correctedCounts(ctx context.Context, s *ranked.Sample, r rotation.Rotation, observed []float64, workers int) (counts []float64, guide string, err error) {
	sim := newGuideSimulator(s, r, workers)
	var best *copula.Copula
	var after []float64
	least := math.Inf(1)
	for _, name := range guideFamilies {
		c, err := sim.match(ctx, name, floats.Sum(observed))
		if err != nil {
			return nil, "", err
		}
		completed := sim.counts(ctx, c, false)
		if distance := floats.Distance(completed, observed, 1); distance < least {
			best, after, least = c, completed, distance
		}
	}
	counts = sim.counts(ctx, best, true)
	floats.Sub(counts, after)
	floats.Add(counts, observed)
	slices.Sort(counts)
	for i := range counts {
		counts[i] = min(max(counts[i], 0), float64(i))
	}
	return counts, best.Family().Name(), ctx.Err()
}

// A guideSimulator simulates the counts of guides under the data's design.
type guideSimulator struct {
	data      *ranked.Sample
	simulator *resample.Simulator
	pool      *countPool
	workers   int // for each count
}

func newGuideSimulator(s *ranked.Sample, r rotation.Rotation, workers int) *guideSimulator {
	rows := min(s.Len(), pooledRows)
	return &guideSimulator{s, resample.NewSimulator(s.Design(rows), s.Seed(), 1), newCountPool(rows, s.Dim(), r), workers}
}

// counts returns what observedCounts gives for samples of c of the data's size,
// or, if latent, what it would give without ties and censoring.
func (r *guideSimulator) counts(ctx context.Context, c *copula.Copula, latent bool) []float64 {
	n, rows := r.data.Len(), min(r.data.Len(), pooledRows)
	source, replicates := archfit.Source(c.Generator(), r.pool.view.Rotation), poolSize(rows)
	// Only the context can fail this, and the caller looks at it before using the result.
	_ = r.simulator.Run(ctx, source, random.TieCorrection, replicates, func(_, _ int, sample *ranked.Replica, rng *random.Stream) {
		if latent {
			r.pool.addSample(&sample.Latent, rng, r.workers)
		} else {
			r.pool.addSample(&sample.Sample, rng, r.workers)
		}
	})
	simulated, counts := r.pool.drain(replicates), make([]float64, n)
	for i := range counts {
		counts[i] = simulated[int64(i)*int64(rows)/int64(n)] * float64(n-1) / float64(rows-1)
	}
	return counts
}

// match returns the member of the family whose counts come nearest to the total.
func (r *guideSimulator) match(ctx context.Context, name string, total float64) (*copula.Copula, error) {
	family, err := copula.LookupFamily(name)
	if err != nil {
		return nil, err
	}
	d, weakest := r.data.Dim(), 0.0
	if _, err := family.AtTau(-strongestGuide/float64(2*d-3), d); err == nil {
		weakest = -strongestGuide / float64(2*d-3)
	}
	var nearest *copula.Copula
	least := math.Inf(1)
	numeric.Root(func(tau float64) float64 {
		c, failure := family.AtTau(tau, d)
		if err = errors.Join(err, failure); err != nil || ctx.Err() != nil {
			return 0
		}
		excess := floats.Sum(r.counts(ctx, c, false)) - total
		if math.Abs(excess) < least {
			nearest, least = c, math.Abs(excess)
		}
		return excess
	}, weakest, strongestGuide, guideTolerance)
	return nearest, errors.Join(err, ctx.Err())
}
