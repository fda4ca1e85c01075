package archfit

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/check/moments"
	"github.com/fitcop/fitcop/internal/check/rival"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// SplitChecks are those of any generator.
var SplitChecks = []string{"kendall", "radial", "simplex", "independence"}

// SplitShares and rivalShare are their parts of the combined test's level, chosen on the tuning
// half of bench/study's grid. The rival test is the strongest against a neighbouring family, and
// the simplex test alone sees asymmetry.
var SplitShares = []float64{1, 1, 3, 1}

const rivalShare = 10

// SplitStatistics returns, for each of SplitChecks, its statistic in each sample.
func SplitStatistics(distances *resample.Distances, samples [][]float64, l *moments.Layout) [][]float64 {
	return [][]float64{
		distances.Statistics(), calibrate.SumOfSquares(samples, l.Radial), calibrate.SumOfSquares(samples, l.Simplex), calibrate.SumOfSquares(samples, l.Independence),
	}
}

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
	statistics := append(SplitStatistics(samples.distances, samples.moments, shape.Layout), calibrate.LargestScores(samples.moments, shape.gains))
	result, err := calibrate.Combine(statistics, append(slices.Clip(SplitShares), rivalShare))
	tests = modelfit.NewTests(append(slices.Clip(SplitChecks), "rival"), result)
	if tests.RivalFamily = best; f.Method != modelfit.Fixed {
		tests.Replicates = boot.Rescaled(replicates)
	}
	return tests, err
}
