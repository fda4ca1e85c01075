// Package gof tests whether a fitted copula holds.
//
// Under an Archimedean model, ψ⁻¹(U) = R·S with R of a known law, S uniform on the simplex,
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
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/check/rival"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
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

// A Result holds the tests and their combination. A test that does not apply to the kind
// of model is left at zero, which no p-value is.
type Result struct {
	Replicates int
	// Kendall tests K_n = K_θ, by n·∫(K_n − K_θ)² dw of the sample refitted as a replicate is.
	// Under ties that has its own completions and correction, so it is not n times the fit's Distance.
	Kendall Outcome
	// Radial tests that F_R(R) is uniform.
	Radial Outcome
	// Simplex tests that S is uniform on the simplex.
	Simplex Outcome
	// Independence tests that R and S are independent.
	Independence Outcome
	// Rival tests that no other family gains more in likelihood than chance allows.
	// Its statistic is the largest of the rivals' gains, in standard deviations.
	Rival Outcome
	// RivalFamily is the rival that gained most, or lost least, on the data: a name
	// that copula.LookupFamily takes, or "gaussian", or "t". Heavy ties hide the tails,
	// and so favour the rivals without any. It is empty, and Rival.P is 1, for a model
	// whose support leaves out a corner, since no rival is near such a model.
	RivalFamily string
	// Symmetry tests that an elliptical copula's upper and lower tails are alike, and Direction
	// that its rows, once the correlations are taken out, favour no direction.
	Symmetry, Direction Outcome
	// Pairs tests the matrix of τ of a tree, or of an elliptical copula that was given.
	// A tree's nodes have their own tests in Tree, which is nil for other models.
	Pairs Outcome
	Tree  *TreeResult
	// Combined calibrates the smallest of the p-values, each over its test's share
	// of the level. Its statistic is the p-value, undivided, of the test that decides it.
	Combined Outcome
	// Uncertainty is that of the fit, from the same replicates; nil if they are few,
	// or if the model is fixed.
	Uncertainty *estimate.Uncertainty
	// Warning is empty unless the p-values may be mistaken for those of other parameters,
	// or the replicates say nothing of the Uncertainty.
	Warning string
	// SizeWarning is empty unless the sample is so large that its replicates are smaller than it.
	// The Kendall statistic is then on their scale. pseudoobs.Options.Exact prevents that.
	SizeWarning string
}

const defaultReplicates = 1000

// shares are the parts of the combined test's level, in the order of a Result's tests.
// They were chosen on the tuning half of bench/study's grid. The rival test is the
// strongest against a neighbouring family, and the simplex test is the one that sees
// asymmetry, to which all rivals are blind.
var shares = []float64{1, 1, 3, 1, 10}

// Test tests the family of a fit: it asks whether some member describes the sample.
// The sample and every replicate are fitted anew, so fit.Copula only says where to
// start and what to simulate.
//
// To test one given copula instead, such as last year's on this year's data, pass
// the result of estimate.Evaluate. Nothing is then refitted.
func Test(ctx context.Context, sample *pseudoobs.Sample, fit estimate.Result, opts Options) (Result, error) {
	if sample != nil && fit.Copula == nil && fit.Model != nil {
		return testOther(ctx, (*ranked.Sample)(sample), fit, opts)
	}
	if sample == nil || fit.Copula == nil {
		return Result{}, errors.New("a test needs a sample and its fit")
	}
	s, method := (*ranked.Sample)(sample), archfit.Method(cmp.Or(fit.Method, estimate.Kendall))
	if s.Dim() != fit.Copula.Dim() {
		return Result{}, fmt.Errorf("the sample has %d columns, but the fit has dimension %d", s.Dim(), fit.Copula.Dim())
	}
	if own := archfit.FitOf(fit); own.Describes(s, fit.Copula, method) {
		return test(ctx, s, own, opts)
	}
	workers := parallel.Workers(opts.Workers)
	adopted, err := archfit.NewData(s, fit.Copula.Family().Rotation, workers).Adopt(ctx, fit.Copula, method, workers)
	if err != nil {
		return Result{}, err
	}
	result, err := test(ctx, s, adopted, opts)
	if err == nil && adopted.Quality().Parameters > 0 {
		result.Warning = fmt.Sprintf(
			"the copula was not fitted to this sample, and the test refits it: the p-values are those of the family %s, not of these parameters; "+
				"to test the parameters, pass the result of estimate.Evaluate", fit.Copula.Family().Name())
	}
	return result, err
}

func test(ctx context.Context, s *ranked.Sample, fit *archfit.Fit, opts Options) (Result, error) {
	opts.Replicates = cmp.Or(opts.Replicates, defaultReplicates)
	boot, err := resample.NewBootstrap(ctx, s, fit, resample.Options(opts))
	if err != nil {
		return Result{}, err
	}
	panel, err := rival.NewPanel(fit.Copula, fit.Nearby(ctx), boot.Rows())
	if err != nil {
		return Result{}, err
	}
	// The data is row 0 of the table, so that it is treated as one more replicate.
	shape := newLayout(s.Dim(), panel)
	samples := newTable(boot.Blocks()+opts.Replicates, shape, boot)
	best, replicates, err := samples.fill(ctx, boot)
	if err == nil && (fit.Corrected() || boot.Blocks() > 1 && fit.Quality().Parameters > 0) {
		err = samples.removeDrift(ctx, boot, fit, replicates)
	}
	if err != nil {
		return Result{}, err
	}
	tests, err := calibrate.Combine([][]float64{
		samples.distances.Statistics(), calibrate.SumOfSquares(samples.moments, shape.radial), calibrate.SumOfSquares(samples.moments, shape.simplex),
		calibrate.SumOfSquares(samples.moments, shape.independence), calibrate.LargestScores(samples.moments, shape.gains),
	}, shares)
	if err != nil {
		return Result{}, err
	}
	outcome := func(test int) Outcome { return Outcome(tests.Outcomes[test]) }
	result := Result{
		Replicates: opts.Replicates, Kendall: outcome(0), Radial: outcome(1), Simplex: outcome(2), Independence: outcome(3), Rival: outcome(4),
		RivalFamily: best, Combined: Outcome(tests.Combined), SizeWarning: resample.SizeWarning(s, opts.Replicates),
	}
	u, warning := fit.Uncertainty(boot.Rescaled(replicates))
	result.Uncertainty, result.Warning = (*estimate.Uncertainty)(u), warning
	return result, nil
}
