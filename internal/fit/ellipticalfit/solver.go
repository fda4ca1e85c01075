package ellipticalfit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// startDF is in the middle of what real data shows.
	startDF = 8
	// A search ends with a step that gains less log-likelihood than this. A gain of 0.005 is
	// a tenth of a standard error.
	dataGain, replicateGain = 1e-5, 0.005
	// maxSteps is ten times what a search usually takes.
	maxSteps = 100
)

// A solver fits one sample after another, by Fisher's scoring in R and Newton's rule in df. A
// Hessian by differences would take some d⁴/4 passes over the rows. It belongs to one goroutine.
type solver struct {
	method modelfit.Method
	rows   layout
	rng    *random.Stream
	taus   taus

	// The current model: R, its Cholesky factor, and the margins.
	r, factor [][]float64
	law       *student.Scores

	steps               int // that a search may take
	repaired, converged bool
}

func newSolver(d int, method modelfit.Method, workers int) *solver {
	return &solver{
		method: method, steps: maxSteps, rows: layout{workers: parallel.Workers(workers), stride: 1},
		r: scratch.Grid[float64](d, d), factor: scratch.Grid[float64](d, d),
	}
}

func (s *solver) startAt(c *elliptical.Copula) {
	s.r = student.Matrix(c.Params(), c.Dim())
	student.Factor(s.factor, s.r, student.InOrder(c.Dim()))
	s.setDF(c.DF())
}

// startFromTaus starts at sin(πτ/2) of a random completion of the loaded rows.
func (s *solver) startFromTaus(family string) error {
	if s.setDF(math.Inf(1)); family == elliptical.T {
		s.setDF(startDF)
	}
	r, sample := s.taus.correlations(&s.rows), s.rows.sample
	for a, row := range r {
		if b := slices.IndexFunc(row[:a], func(rho float64) bool { return !(math.Abs(rho) < 1) }); b >= 0 {
			return fmt.Errorf("%s and %s determine each other's order, so %s has no density for them; leave one out", sample.Name(b), sample.Name(a), family)
		}
	}
	s.setRepaired(r)
	return nil
}

// fit fits the loaded rows. It starts from the pilot if that is not nil, and averages steps
// of stochastic EM until they add the share noise to the estimate's variance.
func (s *solver) fit(ctx context.Context, family string, pilot *solver, noise float64) error {
	s.rng = random.New(s.rows.sample.Seed(), random.TieCorrection, 0)
	s.completeAtRandom()
	n := s.rows.len()
	distance := math.Sqrt(float64(n)) // of the start, in standard errors
	if pilot != nil {
		s.follow(pilot)
		distance = math.Sqrt(float64(pilot.rows.stride))
	} else if err := s.startFromTaus(family); err != nil {
		return err
	}
	if s.rows.intervals == 0 {
		s.converge(ctx, dataGain)
	} else {
		s.burnIn(ctx, startLeft/distance)
		s.awaitStationarity(ctx)
		s.average(ctx, max(min(s.stepsToAverage(noise), dataCells/n/len(s.r)), s.stepsToAverage(replicateNoise)))
	}
	s.converged = s.converged && (s.method != modelfit.PseudoLikelihood || !s.singular())
	return ctx.Err()
}

// refit fits a replicate, whose estimate is near the start.
func (s *solver) refit(sample *ranked.Sample, start *elliptical.Copula, rng *random.Stream) {
	s.rng = rng
	s.rows.load(sample)
	s.completeAtRandom()
	s.startAt(start)
	switch ctx := context.Background(); { // a replicate, once begun, is finished
	case s.rows.intervals > 0:
		s.burnIn(ctx, startLeft)
		s.average(ctx, s.stepsToAverage(replicateNoise))
	case s.method != modelfit.Fixed:
		s.invertTaus()
		s.converge(ctx, replicateGain)
	}
}

func (s *solver) invertTaus() {
	if s.method == modelfit.InverseTau {
		s.setRepaired(s.taus.correlations(&s.rows))
	}
}

// scoringIteration takes one step in what the likelihood decides, and returns its gain.
func (s *solver) scoringIteration() (gain float64) {
	switch {
	case s.method == modelfit.PseudoLikelihood:
		var logLik float64
		gain, logLik = s.stepCorrelations()
		if s.repaired = false; !s.law.Normal() {
			gain += s.stepDF(logLik)
		}
	case s.method == modelfit.InverseTau && !s.law.Normal():
		gain = s.stepDF(s.rows.logLik(s.factor, s.law, nil))
	}
	return gain
}

// converge maximises the likelihood of the scores as they stand.
func (s *solver) converge(ctx context.Context, lastGain float64) {
	s.converged = false
	for step := 0; step < s.steps && !s.converged && ctx.Err() == nil; step++ {
		s.converged = s.scoringIteration() <= lastGain
	}
}

// singular reports whether R has run up against the matrices without a density. Steps then gain
// nothing because they are cut short, not because the likelihood has a maximum there.
func (s *solver) singular() bool {
	for a, row := range s.factor {
		if row[a]*row[a] < 2*leastVariance {
			return true
		}
	}
	return false
}
