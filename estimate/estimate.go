// Package estimate fits families of Archimedean copulas to ranks.
package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A Method is a way to estimate parameters.
type Method string

// The methods.
const (
	// Kendall minimises D = ∫₀¹ (K_n − K_θ)² dw. It is the default.
	Kendall Method = "kendall"
)

// Options steer a fit. The zero value is ready.
type Options struct {
	Method  Method
	Workers int // 0 means all cores
}

// A Result is a fitted copula with the measures of its fit.
type Result struct {
	Copula *copula.Copula
	Method Method
	// Distance is D = ∫₀¹ (K_n − K_θ)² dw, taken before the rotation.
	Distance float64
	// Likelihood is nil if the copula has no density.
	Likelihood *Likelihood
	// Converged is false if the search did not settle, or if the best parameter
	// is infinite.
	Converged bool
	// OnBoundary is true if a parameter is at an end of its range.
	OnBoundary bool
	Warnings   []string
}

// Likelihood is the pseudo-log-likelihood at the fitted parameters, which is
// −Inf if the copula rules out a row, and the criteria that follow from it.
type Likelihood struct{ LogLik, AIC, BIC float64 }

// Fit fits one family, over the whole of its range in the sample's dimension.
func Fit(ctx context.Context, sample *pseudoobs.Sample, family copula.Family, opts Options) (Result, error) {
	results, errs := FitAll(ctx, sample, []copula.Family{family}, opts)
	return results[0], errs[0]
}

// manyRows is the size from which fits run one by one, each on all cores, so
// that memory does not grow with the number of cores.
const manyRows = 50000

// FitAll is Fit for each family, sharing the work that they have in common. It
// returns a result or an error for each.
func FitAll(ctx context.Context, sample *pseudoobs.Sample, families []copula.Family, opts Options) ([]Result, []error) {
	results, errs := make([]Result, len(families)), make([]error, len(families))
	byRotation := map[copula.Rotation][]int{}
	for i, f := range families {
		if errs[i] = opts.check(sample, f); errs[i] == nil {
			byRotation[f.Rotation] = append(byRotation[f.Rotation], i)
		}
	}
	for rotation, members := range byRotation {
		s, workers := (*ranked.Sample)(sample), parallel.Workers(opts.Workers)
		outer := min(workers, len(members))
		if s.Len() >= manyRows {
			outer = 1
		}
		data := fitting.NewData(s.Flipped(rotation.Flips), workers)
		parallel.Each(len(members), outer, func(_, k int) {
			i := members[k]
			results[i], errs[i] = fitOne(ctx, data, s, families[i], workers/outer)
		})
	}
	return results, errs
}

func (opts Options) check(sample *pseudoobs.Sample, family copula.Family) error {
	if sample == nil {
		return errors.New("there is no sample")
	}
	if opts.Method != "" && opts.Method != Kendall {
		return fmt.Errorf("unknown method %q", opts.Method)
	}
	_, d := sample.Dims()
	_, err := family.Ranges(d)
	return err
}

func fitOne(ctx context.Context, data *fitting.Data, s *ranked.Sample, family copula.Family, workers int) (Result, error) {
	fit, err := data.Fit(ctx, family.Base, workers)
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", family.Name(), err)
	}
	c, err := family.New(fit.Params, s.Dim())
	if err != nil {
		return Result{}, err
	}
	r := Result{Copula: c, Method: Kendall, Distance: fit.Distance, Converged: fit.Converged}
	if fit.HasLogLik {
		p := float64(len(fit.Params))
		r.Likelihood = &Likelihood{fit.LogLik, 2*p - 2*fit.LogLik, p*math.Log(float64(s.Len())) - 2*fit.LogLik}
	}
	r.judge(fit)
	return r, nil
}
