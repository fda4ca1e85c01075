// Package resample simulates samples as the data was observed, fits them again,
// and makes intervals. It knows three things, and nothing of what is behind them:
// a source of draws (Source), a fit that can be repeated (Fit) and an observation
// design (ranked.Design).
package resample

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Fit is an estimator's result, which can be repeated on simulated samples.
type Fit interface {
	Model() copula.Model
	Estimate() Estimate
	Quality() Quality
	Source() Source
	// Refitters does the work that all replicates of so many rows share, and returns a
	// function that makes a Refitter for one goroutine.
	Refitters(ctx context.Context, rows, workers int) (func() Refitter, error)
}

// A Refitter fits one sample after another as the data was fitted, starting from
// the data's fit.
type Refitter interface {
	// Refit returns an estimate that is valid until the next call.
	Refit(sample *ranked.Sample, rng *random.Stream) Estimate
}

// An Estimate holds the quantities that get a standard error. If pairs of columns
// differ, Dependence is their mean.
type Estimate struct {
	Params []float64
	copula.Dependence
}

// Quality holds what a ranking compares.
type Quality struct {
	Name       string
	Parameters int // how many were estimated
	// Distance is that between the data's Kendall function and the model's, or +Inf
	// if the model has none.
	Distance  float64
	LogLik    float64
	HasLogLik bool
	// Degenerate says that the fit ended on an edge of its family where there is no density.
	Degenerate bool
}

// AIC returns 2p − 2ℓ.
func (q Quality) AIC() float64 { return 2*float64(q.Parameters) - 2*q.LogLik }

// BIC returns p·log n − 2ℓ.
func (q Quality) BIC(n int) float64 { return float64(q.Parameters)*math.Log(float64(n)) - 2*q.LogLik }

// manyRows is the size from which fits run one by one, each on all cores, so that
// memory does not grow with the number of cores.
const manyRows = 500_000

// EachFit shares the workers among count fits of a sample with n rows.
func EachFit(count, n, workers int, fit func(i, workers int)) {
	atOnce := max(min(workers, count), 1)
	if n >= manyRows {
		atOnce = 1
	}
	parallel.Each(count, atOnce, func(_, i int) { fit(i, workers/atOnce) })
}
