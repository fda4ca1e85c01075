package ellipticalfit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/student"
	"github.com/fitcop/fitcop/internal/vmath"
)

const (
	// startDF is in the middle of what real data shows.
	startDF = 8
	// A search ends with a step that gains less log-likelihood than this. A gain of 0.005 is
	// a tenth of a standard error.
	dataGain, replicateGain = 1e-5, 0.005
	// maxSteps is ten times what a search usually takes.
	maxSteps = 100

	// Stochastic EM runs until this share of a standard error is left of its start. A
	// replicate starts about one from its estimate, and the data about √n.
	startLeft = 0.1
	// It then averages so many steps that they add this share to the estimate's variance.
	dataNoise, replicateNoise = 0.01, 0.25
	// dataCells bounds the cells that the data's averaged steps visit: a fifth of a second.
	dataCells = 2e6
	// leastSteps serve where intervals hide next to nothing, and mostHidden bounds the steps
	// where they hide nearly all.
	leastSteps, mostHidden = 2, 0.95
	// warmUp is how many completions come before the first step, to forget the initial one.
	warmUp = 2
)

// A solver fits one sample after another. It belongs to one goroutine.
type solver struct {
	method fitting.Method
	rows   layout
	rng    *random.Stream
	taus   taus

	// The current model: R, its Cholesky factor, and the margins.
	r, factor [][]float64
	law       *student.Scores

	repaired, unsettled bool
}

func newSolver(d int, method fitting.Method, workers int) *solver {
	return &solver{
		method: method, rows: layout{workers: parallel.Workers(workers)},
		r: scratch.Grid[float64](d, d), factor: scratch.Grid[float64](d, d),
	}
}

func (s *solver) startAt(c *elliptical.Copula) {
	s.r = student.Matrix(c.Params(), c.Dim())
	student.Factor(s.factor, s.r, student.InOrder(c.Dim()))
	s.setDF(c.DF())
}

// fit fits the data.
func (s *solver) fit(ctx context.Context, sample *ranked.Sample, family string, rng *random.Stream) error {
	s.load(sample, rng)
	if s.setDF(math.Inf(1)); family == elliptical.T {
		s.setDF(startDF)
	}
	r := s.taus.correlations(&s.rows)
	for a, row := range r {
		if b := slices.IndexFunc(row[:a], func(rho float64) bool { return !(math.Abs(rho) < 1) }); b >= 0 {
			return fmt.Errorf("%s and %s determine each other's order, so %s has no density for them; leave one out", sample.Name(b), sample.Name(a), family)
		}
	}
	s.setRepaired(r)
	if s.converge(ctx, dataGain); s.rows.intervals > 0 {
		n := float64(sample.Len())
		averaged := max(min(s.stepsToAverage(dataNoise), int(dataCells/n)/sample.Dim()), s.stepsToAverage(replicateNoise))
		s.stochasticEM(ctx, max(s.stepsToForget(startLeft/math.Sqrt(n)), averaged/2), averaged)
	}
	return ctx.Err()
}

// refit fits a replicate, whose estimate is near the start.
func (s *solver) refit(sample *ranked.Sample, start *elliptical.Copula, rng *random.Stream) {
	s.load(sample, rng)
	s.startAt(start)
	switch ctx := context.Background(); { // a replicate, once begun, is finished
	case s.rows.intervals > 0:
		s.stochasticEM(ctx, s.stepsToForget(startLeft), s.stepsToAverage(replicateNoise))
	case s.method != fitting.Fixed:
		s.invertTaus()
		s.converge(ctx, replicateGain)
	}
}

func (s *solver) load(sample *ranked.Sample, rng *random.Stream) {
	s.rng = rng
	s.rows.load(sample)
	s.completeAtRandom()
}

func (s *solver) invertTaus() {
	if s.method == fitting.InverseTau {
		s.setRepaired(s.taus.correlations(&s.rows))
	}
}

// climb takes one step in what the likelihood decides, and returns its gain.
func (s *solver) climb() (gain float64) {
	if s.method == fitting.PseudoLikelihood {
		gain, s.repaired = s.stepCorrelations(), false
	}
	if s.method != fitting.Fixed && !s.law.Normal() {
		gain += s.stepDF()
	}
	return gain
}

// converge maximises the likelihood of the scores as they stand.
func (s *solver) converge(ctx context.Context, lastGain float64) {
	s.unsettled = true
	for step := 0; step < maxSteps && s.unsettled && ctx.Err() == nil; step++ {
		s.unsettled = s.climb() > lastGain
	}
}

// With a share f of the information hidden, each step of stochastic EM keeps f of its distance
// from the estimate, and the mean of k steps has f/((1 − f)·k) of the estimate's variance.

func (s *solver) stepsToForget(left float64) int {
	return max(int(math.Ceil(math.Log(left)/math.Log(min(s.rows.hidden, mostHidden)))), leastSteps)
}

func (s *solver) stepsToAverage(noise float64) int {
	f := min(s.rows.hidden, mostHidden)
	return max(int(math.Ceil(f/(1-f)/noise)), leastSteps)
}

// stochasticEM completes and refits the sample, and ends at the middle of the last steps:
// the mean of R, and the median of df, which can lie on a bound.
func (s *solver) stochasticEM(ctx context.Context, forgotten, averaged int) {
	mean, dfs, repairs := scratch.Grid[float64](len(s.r), len(s.r)), make([]float64, averaged), 0
	for step := -warmUp - forgotten; step < averaged && ctx.Err() == nil; step++ {
		if s.complete(); step < -forgotten {
			continue
		}
		s.invertTaus()
		if s.climb(); step < 0 {
			continue
		}
		for a, row := range mean {
			vmath.AddScaled(row, row, 1/float64(averaged), s.r[a])
			row[a] = 1
		}
		if dfs[step] = s.law.DF(); s.repaired {
			repairs++
		}
	}
	if ctx.Err() != nil || s.method == fitting.Fixed {
		return
	}
	slices.Sort(dfs)
	s.setCorrelations(mean)
	s.setDF(dfs[averaged/2])
	s.repaired, s.unsettled = 2*repairs > averaged, false
}
