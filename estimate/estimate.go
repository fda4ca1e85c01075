// Package estimate fits Archimedean copulas, Kendall trees and elliptical copulas to ranks.
package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A Method is a way to estimate parameters.
type Method archfit.Method

// The methods.
const (
	// Kendall minimises D = ∫₀¹ (K_n − K_θ)² dw. It is the default.
	Kendall = Method(archfit.Kendall)
	// PseudoLikelihood maximises the likelihood of the ranks.
	PseudoLikelihood = Method(archfit.PseudoLikelihood)
	// InverseTau matches the mean τ of the pairs of columns. It fits one parameter.
	InverseTau = Method(archfit.InverseTau)
	// Fixed marks the result of Evaluate, whose parameters were given.
	Fixed = Method(archfit.Fixed)
)

// Options steer a fit. The zero value is ready.
type Options struct {
	Method Method
	// Replicates is the size of the bootstrap behind Result.Uncertainty; 0 skips it.
	Replicates int
	Seed       uint64 // of that bootstrap
	Workers    int    // 0 means all cores
	// Rough stops a costly Archimedean fit at its pilot, for a first look at many families.
	// Polish finishes it. A rough fit has no bootstrap.
	Rough bool
	// Progress, if set, is told of each replicate, never concurrently.
	Progress func(done, total int)
}

// A Result is a fitted copula with the measures of its fit.
type Result struct {
	// Copula is nil for a tree or an elliptical copula, which only Model holds.
	Copula *copula.Copula
	Model  copula.Model
	// Method is the one asked for, except that PseudoLikelihood takes over, with a
	// warning, where ties or a high dimension hide nearly everything from the others.
	Method Method
	// Distance is D = ∫₀¹ (K_n − K_θ)² dw, taken before the rotation. With ties or
	// censoring, K_θ is what the model expects of K_n under them. It is +Inf without a Copula.
	Distance float64
	// Likelihood is nil if the copula has no density, or if rows have too many tied
	// columns for it to be computed.
	Likelihood *Likelihood
	// Uncertainty is nil without a bootstrap of at least 10 replicates.
	Uncertainty *Uncertainty
	// Converged is false if the search did not settle, or if the best parameter
	// is infinite.
	Converged bool
	// OnBoundary is true if a parameter is at an end of its range.
	OnBoundary bool
	// Rough is true if the fit stopped at a pilot of the rows, or of the correction for
	// ties. Its Likelihood is still that of all rows, at its parameters.
	Rough    bool
	Warnings []string

	origin
	otherOrigin
}

// Name returns the name of the family, such as "gumbel-180", "tree" or "t".
func (r Result) Name() string {
	if r.Copula != nil {
		return r.Copula.Family().Name()
	}
	return kinds.Name(r.Model)
}

// origin hands the state of the fit on to the tests.
type (
	origin      = archfit.Origin
	otherOrigin = modelfit.Origin
)

// Likelihood is the pseudo-log-likelihood at the fitted parameters, and the criteria
// that follow from it. The edge of a bounded support is blurred over the noise of the
// ranks, so LogLik is −Inf only if a row lies in a hole inside the support.
type Likelihood struct{ LogLik, AIC, BIC float64 }

// Uncertainty holds standard errors and 95% intervals from a parametric bootstrap
// that ranks, ties, censors and fits again, which makes them valid for ranks.
// Intervals stay inside the range. A standard error is the root mean square about
// the estimate, so any bias of the method counts too. A parameter that the
// replicates cannot place has its whole range, and an infinite standard error.
//
// Its fields are:
//
//	Replicates                      int
//	ParamSE                         []float64
//	ParamInterval                   [][2]float64
//	TauSE, TailLowerSE, TailUpperSE float64
//	TauInterval                     [2]float64
//	TailLowerInterval               [2]float64
//	TailUpperInterval               [2]float64
type Uncertainty resample.Uncertainty

// Fit fits one family, over the whole of its range in the sample's dimension. Its
// warnings concern the data as well as the fit.
func Fit(ctx context.Context, sample *pseudoobs.Sample, family copula.Family, opts Options) (Result, error) {
	results, errs := FitAll(ctx, sample, []copula.Family{family}, opts)
	if errs[0] != nil {
		return Result{}, errs[0]
	}
	results[0].Warnings = append(datacheck.Warnings((*ranked.Sample)(sample), opts.Workers), results[0].Warnings...)
	return results[0], nil
}

// FitAll is Fit for each family, sharing the work that they have in common. It
// returns a result or an error for each. It leaves out the warnings about the data.
func FitAll(ctx context.Context, sample *pseudoobs.Sample, families []copula.Family, opts Options) ([]Result, []error) {
	results, errs := make([]Result, len(families)), make([]error, len(families))
	byRotation := map[copula.Rotation][]int{}
	for i, f := range families {
		if errs[i] = checkFamily(sample, f); errs[i] == nil {
			byRotation[f.Rotation] = append(byRotation[f.Rotation], i)
		}
	}
	s := (*ranked.Sample)(sample)
	opts.Method = cmp.Or(opts.Method, Kendall)
	for rotation, members := range byRotation {
		data := archfit.NewData(s, rotation, parallel.Workers(opts.Workers))
		estimators := make([]resample.Estimator, len(members))
		for k, i := range members {
			estimators[k] = data.Estimator(families[i].Base, archfit.Method(opts.Method))
			if opts.Rough {
				estimators[k] = data.Pilot(families[i].Base, archfit.Method(opts.Method))
			}
		}
		fits, failures := resample.FitAll(ctx, estimators, s.Len(), opts.Workers)
		for k, i := range members {
			err := failures[k]
			if err == nil {
				results[i], err = newResult(ctx, s, fits[k].(*archfit.Fit), opts)
			}
			if err != nil {
				errs[i] = fmt.Errorf("%s: %w", families[i].Name(), err)
			}
		}
	}
	return results, errs
}

// Polish returns what FitAll would have given for a Rough result without Options.Rough.
// It returns any other result as it is, and so a rough tree or elliptical copula: fit that with no Rival.
func Polish(ctx context.Context, rough Result, opts Options) (Result, error) {
	fit := archfit.FitOf(rough)
	if fit == nil || !fit.Rough() {
		return rough, nil
	}
	polished, err := fit.Polish(ctx, parallel.Workers(opts.Workers))
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", rough.Name(), err)
	}
	opts.Method = Method(polished.Asked)
	return newResult(ctx, polished.Sample(), polished, opts)
}

// Evaluate measures how well a given copula fits the sample, without estimating
// anything: the method of its result is Fixed, and AIC and BIC charge no parameter.
// Of opts, only Workers is used.
func Evaluate(ctx context.Context, sample *pseudoobs.Sample, c *copula.Copula, opts Options) (Result, error) {
	if sample == nil || c == nil {
		return Result{}, errors.New("an evaluation needs a sample and a copula")
	}
	s, workers := (*ranked.Sample)(sample), parallel.Workers(opts.Workers)
	if s.Dim() != c.Dim() {
		return Result{}, fmt.Errorf("the sample has %d columns, but the copula has dimension %d", s.Dim(), c.Dim())
	}
	fit, err := archfit.NewData(s, c.Family().Rotation, workers).Evaluate(ctx, c, workers)
	if err != nil {
		return Result{}, err
	}
	r, err := newResult(ctx, s, fit, Options{Method: Fixed})
	r.Warnings = append(datacheck.Warnings(s, workers), r.Warnings...)
	return r, err
}

func checkFamily(sample *pseudoobs.Sample, family copula.Family) error {
	if sample == nil {
		return errors.New("there is no sample")
	}
	_, d := sample.Dims()
	_, err := family.Ranges(d)
	return err
}

// newResult presents a fit, after its bootstrap if opts ask for one.
func newResult(ctx context.Context, s *ranked.Sample, fit *archfit.Fit, opts Options) (Result, error) {
	q := fit.Quality()
	r := Result{Copula: fit.Copula, Model: fit.Copula, Method: Method(fit.Method), Distance: q.Distance, Converged: fit.Converged, OnBoundary: fit.OnBoundary(), Rough: fit.Rough(), origin: fit.Origin()}
	if q.HasLogLik {
		r.Likelihood = &Likelihood{q.LogLik, q.AIC(), q.BIC(s.Len())}
	}
	r.judge(fit, opts.Method)
	if opts.Replicates == 0 || r.Rough {
		return r, nil
	}
	replicates, err := bootstrap(ctx, s, fit, opts)
	if err != nil {
		return Result{}, err
	}
	u, warning := fit.Uncertainty(replicates)
	if r.Uncertainty = (*Uncertainty)(u); warning != "" {
		r.Warnings = append(r.Warnings, warning)
	}
	r.noteSize(s, opts.Replicates)
	return r, nil
}

func (r *Result) noteSize(s *ranked.Sample, replicates int) {
	if warning := resample.SizeWarning(s, replicates); warning != "" {
		r.Warnings = append(r.Warnings, warning)
	}
}

func bootstrap(ctx context.Context, s *ranked.Sample, fit resample.Fit, opts Options) (resample.Replicates, error) {
	boot, err := resample.NewBootstrap(ctx, s, fit, resample.Options{Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress})
	if err != nil {
		return nil, err
	}
	replicates, err := boot.Run(ctx, nil)
	if err != nil {
		return nil, err
	}
	return boot.Rescaled(replicates), nil
}
