package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// guideFamilies span the usual shapes: a lower tail, none, and two upper tails.
// The estimate cannot guide itself, for it inherits the independence that random
// completion puts inside each tie.
var guideFamilies = []string{"clayton", "frank", "gumbel", "joe"}

const (
	strongestGuide = 0.995 // in |τ|
	guideTolerance = 2e-3  // in τ
)

// correctedCounts undoes the pull of random completion towards independence. It
// finds the guide whose samples, observed as the data was, have the nearest K_n,
// and adds to the observed quantiles what the design takes from the guide's.
func correctedCounts(ctx context.Context, s *ranked.Sample, observed []float64, workers int) (counts []float64, guide string, err error) {
	sim := newRehearsal(s, workers)
	var best *copula.Copula
	var after []float64
	least := math.Inf(1)
	for _, name := range guideFamilies {
		c, err := sim.match(ctx, name, floats.Sum(observed))
		if err != nil {
			return nil, "", err
		}
		completed := sim.counts(c, false)
		if distance := floats.Distance(completed, observed, 1); distance < least {
			best, after, least = c, completed, distance
		}
	}
	counts = sim.counts(best, true)
	floats.Sub(counts, after)
	floats.Add(counts, observed)
	slices.Sort(counts)
	for i := range counts {
		counts[i] = min(max(counts[i], 0), float64(i))
	}
	return counts, best.Family().Name(), ctx.Err()
}

// A rehearsal simulates samples under the data's design, always from the same
// random numbers, so that its results vary smoothly with the model.
type rehearsal struct {
	data    *ranked.Sample
	replica *ranked.Replica
	logX    [][]float64
	pool    *countPool
	workers int
}

func newRehearsal(s *ranked.Sample, workers int) *rehearsal {
	rows, d := min(s.Len(), pooledRows), s.Dim()
	return &rehearsal{s, s.Design(rows).NewReplica(), scratch.Grid[float64](d, rows), newCountPool(rows, d), workers}
}

// counts returns what observedCounts gives for samples of c of the data's size,
// or, if latent, what it would give without ties and censoring.
func (r *rehearsal) counts(c *copula.Copula, latent bool) []float64 {
	n, rows := r.data.Len(), len(r.logX[0])
	sampler, replicates := radius.NewSampler(c.Generator()), poolSize(rows)
	for index := range replicates {
		rng := random.New(r.data.Seed(), random.TieCorrection, index)
		sampler.Draw(r.logX, rng)
		r.replica.Fill(r.logX, rng)
		if latent {
			r.pool.addRanks(r.replica.Latent, true, r.workers)
		} else {
			r.pool.addSample(&r.replica.Sample, rng, r.workers)
		}
	}
	simulated, counts := r.pool.drain(replicates), make([]float64, n)
	for i := range counts {
		counts[i] = simulated[int64(i)*int64(rows)/int64(n)] * float64(n-1) / float64(rows-1)
	}
	return counts
}

// match returns the member of the family whose counts come nearest to the total.
func (r *rehearsal) match(ctx context.Context, name string, total float64) (*copula.Copula, error) {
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
		excess := floats.Sum(r.counts(c, false)) - total
		if math.Abs(excess) < least {
			nearest, least = c, math.Abs(excess)
		}
		return excess
	}, weakest, strongestGuide, guideTolerance)
	return nearest, errors.Join(err, ctx.Err())
}
