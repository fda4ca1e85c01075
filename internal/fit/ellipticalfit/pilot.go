package ellipticalfit

import (
	"context"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
)

const (
	// A pilot holds the information of so many rows of points, which give a correlation to
	// 0.02, and of pilotRowsPerColumn for each column at least.
	pilotRows, pilotRowsPerColumn = 4096, 50
	// roughBudget is the pointBudget of a likelihood that only has to bound the BIC.
	roughBudget = pointBudget / 16
)

// pilotStride returns every how many of the loaded rows a pilot takes.
func (s *solver) pilotStride() int {
	informative := float64(s.rows.len()) * (1 - s.rows.hidden)
	return max(int(informative)/max(pilotRows, pilotRowsPerColumn*len(s.r)), 1)
}

// pilot returns a quick fit to evenly spaced rows, or nil if there is none to rely on.
func (s *solver) pilot(ctx context.Context, family string) *solver {
	if s.method != modelfit.PseudoLikelihood { // bound.Maximised needs a maximum
		return nil
	}
	p := newSolver(len(s.r), s.method, s.rows.workers)
	p.rows.stride = s.pilotStride()
	p.rows.load(s.rows.sample)
	if p.fit(ctx, family, nil, replicateNoise) != nil || !p.converged {
		return nil
	}
	return p
}

// follow takes the pilot's model. Neither solver writes into a matrix that it has taken as R.
func (s *solver) follow(pilot *solver) {
	s.r, s.factor, s.law, s.converged = pilot.r, pilot.factor, pilot.law, pilot.converged
}

// addedVariance returns what this pilot adds to the estimate's variance, as a multiple of that.
func (s *solver) addedVariance() float64 {
	stride := float64(s.rows.stride)
	if s.rows.intervals > 0 {
		stride *= 1 + replicateNoise
	}
	return stride - 1
}
