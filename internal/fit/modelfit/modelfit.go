// Package modelfit says what the fit of every kind of copula can do.
package modelfit

import (
	"context"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Method is a way to estimate parameters.
type Method string

// The methods, which package estimate describes.
const (
	Kendall          Method = "kendall"
	PseudoLikelihood Method = "mpl"
	InverseTau       Method = "itau"
	Fixed            Method = "fixed"
)

// CheckMethod returns an error if the method is unknown, or cannot fit p parameters.
func CheckMethod(m Method, p int) error {
	switch {
	case m != Kendall && m != PseudoLikelihood && m != InverseTau:
		return fmt.Errorf("the method %q fits no parameters; use kendall, mpl or itau", m)
	case m == InverseTau && p > 1:
		return fmt.Errorf("τ alone cannot determine %d parameters; use the method kendall or mpl", p)
	}
	return nil
}

// An Estimator fits one family of models to the sample that it was made for.
type Estimator interface {
	Fit(ctx context.Context, workers int) (Fit, error)
}

// A Fit is a model with what it makes of a sample. It is immutable.
type Fit interface {
	resample.Fit
	Sample() *ranked.Sample
	Status() Status
	// Test runs one bootstrap, for all the tests and the standard errors.
	Test(ctx context.Context, opts resample.Options) (Tests, error)
	// Uncertainty returns nil if the replicates are too few, or nothing was fitted.
	Uncertainty(replicates resample.Replicates) (u *resample.Uncertainty, warning string)
}

// A Status says how a fit came about.
type Status struct {
	// Method is the one that was used: Fixed if the model was given.
	Method Method
	// Converged is true only if every search for parameters did.
	Converged, OnBoundary bool
	// Rough is true if the fit stopped at its pilot.
	Rough bool
	// Charge is what a search among structures or families adds to AIC and BIC.
	Charge float64
	// Warnings concern the fit, not the data. Nobody may change them.
	Warnings []string
}

// Bootstrap returns the fit's Uncertainty from replicates that are not tested.
func Bootstrap(ctx context.Context, fit Fit, opts resample.Options) (u *resample.Uncertainty, warnings []string, err error) {
	boot, err := resample.NewBootstrap(ctx, fit.Sample(), fit, opts)
	if err != nil {
		return nil, nil, err
	}
	replicates, err := boot.Run(ctx, nil)
	if err != nil {
		return nil, nil, err
	}
	u, warning := fit.Uncertainty(boot.Rescaled(replicates))
	warnings = []string{warning, resample.SizeWarning(ctx, fit.Sample(), opts.Replicates)}
	return u, slices.DeleteFunc(warnings, func(w string) bool { return w == "" }), nil
}

// An Origin carries a Fit inside a public result, which embeds it under a name that
// is not exported. So later steps get the Fit back, and callers cannot reach it.
type Origin struct{ fit Fit }

// NewOrigin returns the carrier of the fit.
func NewOrigin(fit Fit) Origin { return Origin{fit} }

func (o Origin) carried() Fit { return o.fit }

// A Carrier embeds an Origin.
type Carrier interface{ carried() Fit }

// FitOf returns the Fit that a result was made from, or nil if a caller made it.
func FitOf(result Carrier) Fit { return result.carried() }
