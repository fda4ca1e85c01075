// Package gof tests whether a fitted Archimedean copula holds.
//
// Under the model, ψ⁻¹(U) = R·S with R of a known law, S uniform on the simplex,
// and the two independent (McNeil and Nešlehová 2009, section 5.3). Textbook
// p-values fail on ranks with a fitted parameter, so all of them come from one
// parametric bootstrap that ranks again, imposes the data's ties and fits again.
package gof

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Options steer Test. Results depend on Seed, not on Workers.
type Options struct {
	Replicates int // 0 means 1000
	Seed       uint64
	Workers    int // 0 means all cores
	// Progress, if set, is told of each replicate, never concurrently.
	Progress func(done, total int)
}

// An Outcome is a statistic and its p-value, (1 + exceedances)/(replicates + 1).
type Outcome struct{ Statistic, P float64 }

// A Result holds the four tests and their combination.
type Result struct {
	Replicates int
	// Kendall tests K_n = K_θ, by n·∫(K_n − K_θ)² dw.
	Kendall Outcome
	// Radial tests that F_R(R) is uniform.
	Radial Outcome
	// Simplex tests that S is uniform on the simplex.
	Simplex Outcome
	// Independence tests that R and S are independent.
	Independence Outcome
	// Combined calibrates the smallest of the four p-values, its statistic.
	Combined Outcome
	// Uncertainty is that of the fit, from the same replicates; nil if they are few.
	Uncertainty *estimate.Uncertainty
}

const defaultReplicates = 1000

// Test tests a fit of the sample.
func Test(ctx context.Context, sample *pseudoobs.Sample, fit estimate.Result, opts Options) (Result, error) {
	if sample == nil || fit.Copula == nil {
		return Result{}, errors.New("a test needs a sample and its fit")
	}
	s, family := (*ranked.Sample)(sample), fit.Copula.Family()
	if s.Dim() != fit.Copula.Dim() {
		return Result{}, fmt.Errorf("the sample has %d columns, but the fit has dimension %d", s.Dim(), fit.Copula.Dim())
	}
	count := cmp.Or(opts.Replicates, defaultReplicates)
	data := fitting.NewData(s.Flipped(family.Rotation.Flips), parallel.Workers(opts.Workers))
	boot, err := data.NewBootstrap(ctx, fitting.BootstrapOptions{
		Family: family.Base, Params: fit.Copula.Params(), Method: fitting.Method(cmp.Or(fit.Method, estimate.Kendall)),
		Replicates: count, Seed: opts.Seed, Workers: opts.Workers,
	})
	if err != nil {
		return Result{}, err
	}

	// The data is row 0 of the table, so that it is treated as one more replicate.
	shape := newLayout(s.Dim())
	meters := make([]meter, boot.Workers())
	samples := newTable(count+1, shape, meters)
	samples.record(0, 0, boot.Observed())
	tick := parallel.Counter(count, opts.Progress)
	err = boot.Run(ctx, func(worker, index int, r *fitting.Refitter) {
		samples.record(worker, index+1, r)
		tick()
	})
	if err == nil && boot.Shifts() {
		each := min(max(count/20, 15), 50)
		aside := newTable(2*each, shape, meters)
		err = boot.RunAside(ctx, each, aside.record)
		samples.removeDrift(aside)
	}
	if err != nil {
		return Result{}, err
	}
	result, err := calibrate([numTests][]float64{
		samples.distances, statistics(samples.moments, shape.radial),
		statistics(samples.moments, shape.simplex), statistics(samples.moments, shape.independence),
	})
	result.Uncertainty = (*estimate.Uncertainty)(boot.Uncertainty(fit.Copula))
	return result, err
}
