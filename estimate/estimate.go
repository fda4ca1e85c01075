// Package estimate fits families of Archimedean copulas to ranks.
package estimate

import (
	"cmp"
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
	// PseudoLikelihood maximises the likelihood of the ranks.
	PseudoLikelihood Method = "mpl"
	// InverseTau matches the mean τ of the pairs of columns. It fits one parameter.
	InverseTau Method = "itau"
)

// Options steer a fit. The zero value is ready.
type Options struct {
	Method Method
	// Replicates is the size of the bootstrap behind Result.Uncertainty; 0 skips it.
	Replicates int
	Seed       uint64 // of that bootstrap
	Workers    int    // 0 means all cores
	// Progress, if set, is told of each replicate, never concurrently.
	Progress func(done, total int)
}

// A Result is a fitted copula with the measures of its fit.
type Result struct {
	Copula *copula.Copula
	// Method is the one asked for, except that PseudoLikelihood takes over, with a
	// warning, where ties or a high dimension hide nearly everything from the others.
	Method Method
	// Distance is D = ∫₀¹ (K_n − K_θ)² dw, taken before the rotation. With ties or
	// censoring, K_θ is what the model expects of K_n under them.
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
	Warnings   []string
}

// Likelihood is the pseudo-log-likelihood at the fitted parameters, which is
// −Inf if the copula rules out a row, and the criteria that follow from it.
type Likelihood struct{ LogLik, AIC, BIC float64 }

// Uncertainty holds standard errors and 95% intervals from a parametric bootstrap
// that ranks, ties, censors and fits again, which makes them valid for ranks.
// Intervals stay inside the range. A standard error is the root mean square about
// the estimate, so any bias of the method counts too.
type Uncertainty struct {
	Replicates                      int
	ParamSE                         []float64
	ParamInterval                   [][2]float64
	TauSE, TailLowerSE, TailUpperSE float64
	TauInterval                     [2]float64
	TailLowerInterval               [2]float64
	TailUpperInterval               [2]float64
}

// Fit fits one family, over the whole of its range in the sample's dimension. Its
// warnings concern the data as well as the fit.
func Fit(ctx context.Context, sample *pseudoobs.Sample, family copula.Family, opts Options) (Result, error) {
	results, errs := FitAll(ctx, sample, []copula.Family{family}, opts)
	if errs[0] != nil {
		return Result{}, errs[0]
	}
	results[0].Warnings = append(fitting.DataWarnings((*ranked.Sample)(sample), opts.Workers), results[0].Warnings...)
	return results[0], nil
}

// manyRows is the size from which fits run one by one, each on all cores, so
// that memory does not grow with the number of cores.
const manyRows = 50000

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
	for rotation, members := range byRotation {
		s, workers := (*ranked.Sample)(sample), parallel.Workers(opts.Workers)
		outer := min(workers, len(members))
		if s.Len() >= manyRows || opts.Replicates != 0 {
			outer = 1
		}
		data := fitting.NewData(s.Flipped(rotation.Flips), workers)
		parallel.Each(len(members), outer, func(_, k int) {
			i := members[k]
			own := opts
			own.Method, own.Workers = cmp.Or(opts.Method, Kendall), workers/outer
			if results[i], errs[i] = fitOne(ctx, data, s, families[i], own); errs[i] != nil {
				errs[i] = fmt.Errorf("%s: %w", families[i].Name(), errs[i])
			}
		})
	}
	return results, errs
}

func checkFamily(sample *pseudoobs.Sample, family copula.Family) error {
	if sample == nil {
		return errors.New("there is no sample")
	}
	_, d := sample.Dims()
	_, err := family.Ranges(d)
	return err
}

func fitOne(ctx context.Context, data *fitting.Data, s *ranked.Sample, family copula.Family, opts Options) (Result, error) {
	fit, err := data.Fit(ctx, family.Base, fitting.Method(opts.Method), opts.Workers)
	if err != nil {
		return Result{}, err
	}
	c, err := family.New(fit.Params, s.Dim())
	if err != nil {
		return Result{}, err
	}
	r := Result{Copula: c, Method: Method(fit.Method), Distance: fit.Distance, Converged: fit.Converged}
	if fit.HasLogLik {
		p := float64(len(fit.Params))
		r.Likelihood = &Likelihood{fit.LogLik, 2*p - 2*fit.LogLik, p*math.Log(float64(s.Len())) - 2*fit.LogLik}
	}
	r.judge(fit, opts.Method)
	if opts.Replicates == 0 {
		return r, nil
	}
	boot, err := data.NewBootstrap(ctx, fitting.BootstrapOptions{
		Family: family.Base, Params: fit.Params, Method: fit.Method,
		Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers,
	})
	if err != nil {
		return Result{}, err
	}
	tick := parallel.Counter(opts.Replicates, opts.Progress)
	if err := boot.Run(ctx, func(int, int, *fitting.Refitter) { tick() }); err != nil {
		return Result{}, err
	}
	r.Uncertainty = (*Uncertainty)(boot.Uncertainty(c))
	return r, nil
}
