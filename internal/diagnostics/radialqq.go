package diagnostics

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/chart"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// RadialQQ returns the sorted log R_i under the best model against what that
// model expects of them.
func RadialQQ(ctx context.Context, in Input) (chart.QQData, error) {
	model, n := in.Models[0], in.Sample.Len()
	at := positions(n)
	sortedLogR := func(s *ranked.Sample, rng *random.Stream) []float64 {
		ranks, logR := scratch.Grid[int32](s.Dim(), n), make([]float64, n)
		var split fitting.Splitter
		split.Prepare(model.Generator(), s, ranks, s.Ranks(ranks, rng, new(ranked.Workspace)))
		v := scratch.Grid[float64](s.Dim(), n)
		split.Block(logR, v, 0)
		return orderStatistics(logR, at, n)
	}
	curves, err := in.simulate(ctx, model, envelopeCount(n), n, sortedLogR)
	if err != nil {
		return chart.QQData{}, err
	}
	data := chart.QQData{Title: "Radial QQ-plot: " + label(model), Model: mean(curves), Sample: in.observe(model, sortedLogR)}
	data.Lower, data.Upper = envelope(curves)
	data.Intercept, data.Slope = stat.Mean(data.Sample, nil)-data.Model[0], 1
	if data.Model[0] < data.Model[len(at)-1] {
		data.Intercept, data.Slope = stat.LinearRegression(data.Model, data.Sample, nil, false)
	}
	return data, nil
}
