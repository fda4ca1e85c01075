// Package gof tests whether a fitted Archimedean copula holds.
//
// Under the model, ψ⁻¹(U) = R·S with R of a known law, S uniform on the simplex,
// and the two independent (McNeil and Nešlehová 2009, section 5.3). Textbook
// p-values fail on ranks with a fitted parameter, so all of them come from one
// parametric bootstrap that ranks again, imposes the data's ties and fits again.
package gof

import (
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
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
	count := opts.Replicates
	if count == 0 {
		count = defaultReplicates
	}
	if count < 0 || count > fitting.MaxReplicates {
		return Result{}, fmt.Errorf("the number of replicates must be from 1 to %d, not %d", fitting.MaxReplicates, count)
	}
	data := fitting.NewData(s.Flipped(family.Rotation.Flips), parallel.Workers(opts.Workers))
	boot, err := data.NewBootstrap(family.Base, fit.Copula.Params(), opts.Seed, opts.Workers)
	if err != nil {
		return Result{}, err
	}

	// The data is row 0 of the tables, so that it is treated as one more replicate.
	shape := newLayout(s.Dim())
	distances, moments := make([]float64, count+1), scratch.Grid[float64](count+1, shape.size)
	meters := make([]meter, boot.Workers())
	record := func(worker, row int, r *fitting.Refitter) {
		distances[row] = float64(s.Len()) * r.Distance
		meters[worker].measure(moments[row], shape, r)
	}
	record(0, 0, boot.Observed())
	tick := parallel.Counter(count, opts.Progress)
	err = boot.Run(ctx, count, func(worker, index int, r *fitting.Refitter) {
		record(worker, index+1, r)
		tick()
	})
	if err != nil {
		return Result{}, err
	}
	return calibrate([numTests][]float64{
		distances, statistics(moments, shape.radial), statistics(moments, shape.simplex), statistics(moments, shape.independence),
	})
}
