package ellipticalfit

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/fit/archfit"
)

const (
	// A pilot holds the information of so many rows of points, which give a correlation to
	// 0.02, and of pilotRowsPerColumn for each column at least.
	pilotRows, pilotRowsPerColumn = 4096, 50
	// A pilot's shortfall passes its bound with a probability below e^−shortfallRarity.
	shortfallRarity = 7
	// roughBudget is the pointBudget of a likelihood that only has to show a lack of hope.
	roughBudget = pointBudget / 16
)

// pilotStride returns every how many of the loaded rows a pilot takes.
func (s *solver) pilotStride() int {
	informative := float64(s.rows.len()) * (1 - s.rows.hidden)
	return max(int(informative)/max(pilotRows, pilotRowsPerColumn*len(s.r)), 1)
}

// pilot returns a quick fit to evenly spread rows, or nil if there is none to rely on.
func (s *solver) pilot(ctx context.Context, family string) *solver {
	if s.method != archfit.PseudoLikelihood { // the shortfall is that from a maximum
		return nil
	}
	p := newSolver(len(s.r), s.method, s.rows.workers)
	p.rows.stride = s.pilotStride()
	p.rows.load(s.rows.sample)
	if p.fit(ctx, family, nil, replicateNoise) != nil || p.unsettled {
		return nil
	}
	return p
}

// follow takes the pilot's model. Neither solver writes into a matrix that it has taken as R.
func (s *solver) follow(pilot *solver) { s.r, s.factor, s.law = pilot.r, pilot.factor, pilot.law }

// shortfall bounds how far the log-likelihood of all rows lies below its maximum, at the
// parameters of this pilot. With v times the estimate's variance added, it is v·χ²_p/2. The bound
// on χ² is Laurent and Massart's, and is doubled since a false model's scores vary more.
func (s *solver) shortfall(parameters int) float64 {
	p, stride := float64(parameters), float64(s.rows.stride)
	added := stride - 1
	if s.rows.intervals > 0 {
		added += stride * replicateNoise
	}
	return added * (p + 2*math.Sqrt(p*shortfallRarity) + 2*shortfallRarity)
}
