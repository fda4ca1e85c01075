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

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

type estimator struct {
	sample *ranked.Sample
	family string
	method archfit.Method
	rival  *modelfit.Rival
}

// Estimator returns the estimator of the family "gaussian" or "t". Its fits are *Fit.
//
// archfit.InverseTau takes sin(πτ/2) for each correlation, makes the matrix positive definite,
// and finds df by likelihood. archfit.PseudoLikelihood finds them all by likelihood. It also
// serves for "" and archfit.Kendall, because a matrix that is nearly singular, as with few rows
// or a rare line, leaves the other far from the maximum.
func Estimator(sample *ranked.Sample, family string, method archfit.Method) resample.Estimator {
	return EstimatorAgainst(sample, family, method, nil)
}

// EstimatorAgainst is Estimator, but its fit stays Rough if a pilot shows that it cannot beat
// the rival, which may be nil. Any other fit is the same as Estimator's.
func EstimatorAgainst(sample *ranked.Sample, family string, method archfit.Method, rival *modelfit.Rival) resample.Estimator {
	if method == "" || method == archfit.Kendall {
		method = archfit.PseudoLikelihood
	}
	return estimator{sample, family, method, rival}
}

// Challenger is EstimatorAgainst.
var Challenger = EstimatorAgainst

func (e estimator) Fit(ctx context.Context, workers int) (resample.Fit, error) {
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
			fit.rough = true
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
	if err := archfit.CheckMethod(e.method, 1); err != nil {
		return err
	}
	n, d := e.sample.Len(), e.sample.Dim()
	if n <= d {
		return fmt.Errorf("a correlation matrix needs more rows than columns; there are %d rows and %d columns", n, d)
	}
	for a := range d {
		for b := a + 1; b < d; b++ {
			shared := 0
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
	}
	return nil
}

// Evaluate returns a given copula as a Fit of the sample, with the method archfit.Fixed.
func Evaluate(ctx context.Context, sample *ranked.Sample, c *elliptical.Copula, workers int) (*Fit, error) {
	if c.Dim() != sample.Dim() {
		return nil, fmt.Errorf("the model has %d columns, but the data has %d", c.Dim(), sample.Dim())
	}
	s := newSolver(c.Dim(), archfit.Fixed, workers)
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
		sample: sample, model: model, method: s.method, estimate: s.estimate(), hidden: s.rows.hidden, converged: true,
		quality: resample.Quality{Name: model.Name(), Distance: math.Inf(1), LogLik: logLik, HasLogLik: true},
	}
	if s.method != archfit.Fixed {
		f.quality.Parameters, f.warnings, f.converged = len(f.estimate.Params), s.warnings(), s.converged
	}
	return f, nil
}

// A Fit is a Gaussian or t copula with the sample that it was fitted to. It is immutable.
type Fit struct {
	sample    *ranked.Sample
	model     *elliptical.Copula
	method    archfit.Method
	estimate  resample.Estimate
	quality   resample.Quality
	warnings  []string
	hidden    float64 // as in layout
	converged bool
	rough     bool
}

var _ modelfit.Fit = (*Fit)(nil)

// Model returns an *elliptical.Copula.
func (f *Fit) Model() copula.Model { return f.model }

// Estimate returns the model's parameters, and the mean dependence of its pairs.
func (f *Fit) Estimate() resample.Estimate { return f.estimate }

// Quality has the log-likelihood on the scale of package likelihood, and no Kendall distance.
func (f *Fit) Quality() resample.Quality { return f.quality }

// Method returns archfit.InverseTau, PseudoLikelihood or Fixed.
func (f *Fit) Method() archfit.Method { return f.method }

// Converged says whether the search for the parameters did, if there was one.
func (f *Fit) Converged() bool { return f.converged }

// Rough says that the parameters are a pilot's. The log-likelihood is still that of all rows.
func (f *Fit) Rough() bool { return f.rough }

// Warnings concern the fit, not the data.
func (f *Fit) Warnings() []string { return f.warnings }

// Refitters returns a maker of refitters that start from this fit.
func (f *Fit) Refitters(context.Context, int, int) (func() resample.Refitter, error) {
	return func() resample.Refitter {
		return &refitter{solver: newSolver(f.model.Dim(), f.method, 1), start: f.model}
	}, nil
}

type refitter struct {
	*solver
	start *elliptical.Copula
}

func (r *refitter) Refit(sample *ranked.Sample, rng *random.Stream) resample.Estimate {
	r.refit(sample, r.start, rng)
	return r.estimate()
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
