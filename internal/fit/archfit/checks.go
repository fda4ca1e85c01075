package archfit

import (
	"context"

	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/check/rival"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

var checkNames = []string{"kendall", "radial", "simplex", "independence", "rival"}

// shares are the parts of the combined test's level, in the order of checkNames.
// They were chosen on the tuning half of bench/study's grid. The rival test is the
// strongest against a neighbouring family, and the simplex test is the one that sees
// asymmetry, to which all rivals are blind.
var shares = []float64{1, 1, 3, 1, 10}

// Test runs the checks that package gof describes. The data is row 0 of their table, so
// that it is treated as one more replicate.
func (f *Fit) Test(ctx context.Context, opts resample.Options) (tests modelfit.Tests, err error) {
	boot, err := resample.NewBootstrap(ctx, f.Sample(), f, opts)
	if err != nil {
		return tests, err
	}
	panel, err := rival.NewPanel(f.Copula, f.Nearby(ctx), boot.Rows())
	if err != nil {
		return tests, err
	}
	shape := newLayout(f.Copula.Dim(), panel)
	samples := newCheckTable(boot.Blocks()+opts.Replicates, shape, boot)
	best, replicates, err := samples.fill(ctx, boot)
	if err == nil && f.family.Len() > 0 && (f.setting.corrects() || boot.Blocks() > 1) {
		err = samples.removeDrift(ctx, boot, f, replicates)
	}
	if err != nil {
		return tests, err
	}
	result, err := calibrate.Combine([][]float64{
		samples.distances.Statistics(), calibrate.SumOfSquares(samples.moments, shape.radial), calibrate.SumOfSquares(samples.moments, shape.simplex),
		calibrate.SumOfSquares(samples.moments, shape.independence), calibrate.LargestScores(samples.moments, shape.gains),
	}, shares)
	tests = modelfit.NewTests(checkNames, result)
	if tests.RivalFamily = best; f.Method != Fixed {
		tests.Replicates = boot.Rescaled(replicates)
	}
	return tests, err
}
