// Package ellipticalfit is the estimator of Gaussian and t copulas, and their test.
//
// Each cell of a sample is a point or an interval, as in package likelihood. A sample of
// points is fitted directly. Intervals are completed from the current model, and the
// completed sample is fitted, over and over: stochastic EM.
package ellipticalfit

import (
	"context"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

type estimator struct {
	sample *ranked.Sample
	family string
	method modelfit.Method
	rival  *modelfit.Rival
}

// Estimator returns the estimator of the family "gaussian" or "t". Its fits are *Fit.
//
// modelfit.InverseTau takes sin(πτ/2) for each correlation, makes the matrix positive definite,
// and finds df by likelihood. modelfit.PseudoLikelihood finds them all by likelihood. It also
// serves for "" and modelfit.Kendall, because a matrix that is nearly singular, as with few rows
// or a rare line, leaves the other far from the maximum.
func Estimator(sample *ranked.Sample, family string, method modelfit.Method) modelfit.Estimator {
	return EstimatorAgainst(sample, family, method, nil)
}

// EstimatorAgainst is Estimator, but its fit stays Rough if a pilot shows that it cannot beat
// the rival, which may be nil. Any other fit is the same as Estimator's.
func EstimatorAgainst(sample *ranked.Sample, family string, method modelfit.Method, rival *modelfit.Rival) modelfit.Estimator {
	if method == "" || method == modelfit.Kendall {
		method = modelfit.PseudoLikelihood
	}
	return estimator{sample, family, method, rival}
}

func (e estimator) Fit(ctx context.Context, workers int) (modelfit.Fit, error) {
	if err := e.check(); err != nil {
		return nil, err
	}
	s := newSolver(e.sample.Dim(), e.method, workers)
	s.rows.load(e.sample)
	var pilot *solver
	isLarge := s.pilotStride() > 1
	if isLarge || e.rival != nil && s.rows.intervals > 0 {
		pilot = s.pilot(ctx, e.family)
	}
	if pilot != nil && e.rival != nil {
		s.follow(pilot)
		fit, err := e.result(ctx, s, roughBudget)
		if err == nil && e.rival.Beats(fit.quality, bound.Maximised(fit.quality.Parameters, pilot.addedVariance()), e.sample.Len()) {
			fit.status.Rough = true
			return fit, nil
		}
	}
	if !isLarge { // a rival must not change a finished fit
		pilot = nil
	}
	if err := s.fit(ctx, e.family, pilot, dataNoise); err != nil {
		return nil, err
	}
	fit, err := e.result(ctx, s, pointBudget)
	if err != nil {
		return nil, err
	}
	return fit, nil
}

// result returns the fit at the solver's parameters.
func (e estimator) result(ctx context.Context, s *solver, budget int) (*Fit, error) {
	model, err := elliptical.New(e.family, s.estimate().Params, e.sample.Dim())
	if err != nil {
		return nil, err
	}
	return s.finish(ctx, e.sample, model, budget)
}

// leastSharedRows is the fewest rows from which a correlation can be other than ±1.
const leastSharedRows = 3

func (e estimator) check() error {
	if e.family != elliptical.Gaussian && e.family != elliptical.T {
		return fmt.Errorf("the elliptical families are gaussian and t, not %q", e.family)
	}
	if err := modelfit.CheckMethod(e.method, 1); err != nil {
		return err
	}
	n, d := e.sample.Len(), e.sample.Dim()
	if n <= d {
		return fmt.Errorf("a correlation matrix needs more rows than columns; there are %d rows and %d columns", n, d)
	}
	for _, pair := range lists.Pairs(d) {
		a, b, shared := pair[0], pair[1], 0
		for i := 0; i < n && shared < leastSharedRows; i++ {
			if !e.sample.Column(a).Missing(i) && !e.sample.Column(b).Missing(i) {
				shared++
			}
		}
		if shared < leastSharedRows {
			return fmt.Errorf("a correlation needs at least %d rows; %s and %s share %d",
				leastSharedRows, e.sample.Name(a), e.sample.Name(b), shared)
		}
	}
	return nil
}

// Evaluate returns a given copula of the sample's dimension as a Fit, with the method modelfit.Fixed.
func Evaluate(ctx context.Context, sample *ranked.Sample, c *elliptical.Copula, workers int) (*Fit, error) {
	s := newSolver(c.Dim(), modelfit.Fixed, workers)
	s.rows.load(sample)
	s.startAt(c)
	return s.finish(ctx, sample, c, pointBudget)
}

// finish returns the fit of the loaded sample, at the solver's parameters.
func (s *solver) finish(ctx context.Context, sample *ranked.Sample, model *elliptical.Copula, budget int) (*Fit, error) {
	logLik, err := s.boxLogLik(ctx, sample, budget)
	if err != nil {
		return nil, err
	}
	if !numeric.Finite(logLik) {
		return nil, fmt.Errorf("the likelihood of %v leaves the range of floating-point numbers on this data", model)
	}
	f := &Fit{
		sample: sample, model: model, estimate: s.estimate(), hidden: s.rows.hidden, status: modelfit.Status{Method: s.method, Converged: true},
		quality: resample.Quality{Name: model.Name(), Distance: math.Inf(1), LogLik: logLik, HasLogLik: true},
	}
	if s.method != modelfit.Fixed {
		f.quality.Parameters, f.status.Warnings, f.status.Converged = len(f.estimate.Params), s.warnings(), s.converged
	}
	return f, nil
}

func (s *solver) estimate() (e resample.Estimate) {
	d, conditional := len(s.r), student.NewLaw(s.law.DF()+1)
	pairs := float64(d * (d - 1) / 2)
	for a, row := range s.r {
		for _, rho := range row[a+1:] {
			e.Params = append(e.Params, rho)
			e.Tau += student.Tau(rho) / pairs
			e.TailLower += conditional.TailDependence(rho) / pairs
		}
	}
	if e.TailUpper = e.TailLower; !s.law.Normal() {
		e.Params = append(e.Params, s.law.DF())
	}
	return e
}

func (s *solver) warnings() (list []string) {
	switch s.law.DF() {
	case mostDF:
		list = append(list, fmt.Sprintf("t: df ran to its upper end, %v: the data's tails are no heavier than those of gaussian, which fits as well", mostDF))
	case leastDF:
		list = append(list, fmt.Sprintf("t: df ran to its lower end, %v: the columns are extreme together more often than t can describe", leastDF))
	}
	if s.repaired {
		list = append(list, "the matrix of sin(πτ/2) is not positive definite, so its smallest eigenvalues were raised; the method mpl needs no such repair")
	}
	if !s.converged {
		list = append(list, "the search for the parameters did not converge")
	}
	return list
}
