// Package estimate fits Archimedean copulas, Kendall trees and elliptical copulas to ranks.
package estimate

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A Method is a way to estimate parameters.
type Method modelfit.Method

// The methods.
const (
	// Kendall minimises D = ∫₀¹ (K_n − K_θ)² dw. It is the default.
	Kendall = Method(modelfit.Kendall)
	// PseudoLikelihood maximises the likelihood of the ranks.
	PseudoLikelihood = Method(modelfit.PseudoLikelihood)
	// InverseTau matches the mean τ of the pairs of columns. It fits one parameter.
	InverseTau = Method(modelfit.InverseTau)
	// Fixed marks the result of Evaluate, whose parameters were given.
	Fixed = Method(modelfit.Fixed)
)

// Options steer a fit. The zero value is ready.
type Options struct {
	Method Method
	// Replicates is the size of the bootstrap behind Result.Uncertainty; 0 skips it, unlike in gof.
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
}

// Name returns the name of the family, such as "gumbel-180", "tree" or "t".
func (r Result) Name() string { return kinds.Name(kinds.ModelOf(r.Copula, r.Model)) }

// origin hands the state of the fit on to the tests.
type origin = modelfit.Origin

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

// newResult presents a fit, after its bootstrap if opts ask for one.
func newResult(ctx context.Context, fit modelfit.Fit, opts Options) (Result, error) {
	q, s := fit.Quality(), fit.Status()
	r := Result{
		Model: fit.Model(), Method: Method(s.Method), Distance: q.Distance, Converged: s.Converged, OnBoundary: s.OnBoundary,
		Rough: s.Rough, Warnings: slices.Clone(s.Warnings), origin: modelfit.NewOrigin(fit),
	}
	r.Copula, _ = r.Model.(*copula.Copula)
	if q.HasLogLik {
		r.Likelihood = &Likelihood{q.LogLik, q.AIC() + s.Charge, q.BIC(fit.Sample().Len()) + s.Charge}
	}
	if opts.Replicates == 0 || opts.Rough && r.Rough {
		return r, nil
	}
	u, warnings, err := modelfit.Bootstrap(ctx, fit, resample.Options{Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress})
	if err != nil {
		return Result{}, err
	}
	r.Uncertainty, r.Warnings = (*Uncertainty)(u), append(r.Warnings, warnings...)
	return r, nil
}

// withDataWarnings puts those about the sample before the fit's own.
func (r Result) withDataWarnings(ctx context.Context, sample *pseudoobs.Sample, workers int) Result {
	if s := (*ranked.Sample)(sample); r.Copula != nil {
		r.Warnings = append(datacheck.Warnings(ctx, s, workers), r.Warnings...)
	} else {
		r.Warnings = append(datacheck.ForAnyModel(s), r.Warnings...)
	}
	return r
}
