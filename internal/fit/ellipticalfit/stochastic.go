package ellipticalfit

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// With a share f of the information hidden, each step of stochastic EM keeps f of its distance
// from the estimate, and the mean of k steps has f/((1 − f)·k) of the estimate's variance.
const (
	// Stochastic EM runs until this share of a standard error is left of its start. A
	// replicate starts about one from its estimate, and the data about √n.
	startLeft = 0.1
	// It then averages so many steps that they add this share to the estimate's variance.
	dataNoise, replicateNoise = 0.01, 0.25
	// dataCells bounds the cells that the data's averaged steps visit: a fifth of a second.
	dataCells = 2_000_000
	// leastSteps serve where intervals hide next to nothing, and mostHidden bounds the steps
	// where they hide nearly all.
	leastSteps, mostHidden = 2, 0.95
	// warmUp is how many completions come before the first step, to forget the initial one.
	warmUp = 2
	// driftSteps is over how many steps a drift is looked for: enough to tell one as large as the noise.
	driftSteps = 4
)

func (s *solver) stepsToAverage(noise float64) int {
	f := min(s.rows.hidden, mostHidden)
	return max(int(math.Ceil(f/(1-f)/noise)), leastSteps)
}

// step completes the sample, and refits it.
func (s *solver) step() {
	s.complete()
	s.invertTaus()
	s.scoringIteration()
}

// burnIn takes steps until the given share of the start's error is left.
func (s *solver) burnIn(ctx context.Context, left float64) {
	for range warmUp {
		s.complete()
	}
	steps := max(int(math.Ceil(math.Log(left)/math.Log(min(s.rows.hidden, mostHidden)))), leastSteps)
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		s.step()
	}
}

// awaitStationarity takes steps for as long as they keep their direction (Pflug's diagnostic). Under
// strong dependence, completions change slowly, and a far start lasts longer than f says.
func (s *solver) awaitStationarity(ctx context.Context) {
	coords := s.coords()
	move := make([]float64, len(coords))
	for steps, agreement := 1, 0.0; ctx.Err() == nil; steps++ {
		s.step()
		next := s.coords()
		vmath.AddScaled(coords, next, -1, coords)
		agreement += vmath.Dot(coords, move)
		if coords, move = next, coords; steps%driftSteps == 0 {
			if s.converged = agreement <= 0; s.converged || steps >= s.steps {
				return
			}
			agreement = 0
		}
	}
}

// coords returns the parameters on scales where their errors are of one size.
func (s *solver) coords() []float64 {
	coords := []float64{dfCoord(s.law.DF())}
	for a, row := range s.r {
		for _, rho := range row[:a] {
			coords = append(coords, math.Atanh(rho))
		}
	}
	return coords
}

// average ends at the middle of some steps: the mean of R, and the median of df, which can lie
// on a bound.
func (s *solver) average(ctx context.Context, steps int) {
	if s.method == modelfit.Fixed {
		return
	}
	mean, dfs, repairs := scratch.Grid[float64](len(s.r), len(s.r)), make([]float64, steps), 0
	for k := range dfs {
		if ctx.Err() != nil {
			return
		}
		s.step()
		for a, row := range mean {
			vmath.AddScaled(row, row, 1/float64(steps), s.r[a])
			row[a] = 1
		}
		if dfs[k] = s.law.DF(); s.repaired {
			repairs++
		}
	}
	slices.Sort(dfs)
	s.setCorrelations(mean)
	s.setDF(dfs[steps/2])
	s.repaired = 2*repairs > steps
}
