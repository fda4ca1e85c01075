package diagnostics

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// RadialQQ returns the sorted log R_i under the best model against what that
// model expects of them.
func RadialQQ(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	picture := chart.Picture{Note: in.note(), Square: true}
	for _, model := range in.leading(1) {
		sortedLogR := sortedRadii(model.Generated, in.Sample.Len())
		expected, err := in.band(ctx, model.Generated, sortedLogR)
		if err != nil {
			return picture, err
		}
		x, y := expected.mean, in.observe(sortedLogR)
		intercept, slope := stat.Mean(y, nil)-x[0], 1.0
		if x[len(x)-1]-x[0] > 1e-9 { // else R is constant, but for rounding
			intercept, slope = stat.LinearRegression(x, y, nil, false)
		}
		ends := []float64{x[0], x[0] + 1}
		picture.Columns++
		picture.Panels = append(picture.Panels, chart.Panel{
			Title: label(model.Generated),
			X:     chart.Axis{Label: "Model quantile of the radius R", Scale: chart.Log},
			Y:     chart.Axis{Label: "Sample quantile of the radius R", Scale: chart.Log},
			Series: []chart.Series{
				{Name: "data", Role: chart.DataPoints, X: x, Y: y},
				{
					Name: fmt.Sprintf("regression line, slope %#.3g", slope), Role: chart.ModelLine, Style: model.style,
					X: ends, Y: []float64{intercept + slope*ends[0], intercept + slope*ends[1]}, Endless: true,
				},
				{Name: "data = model", Role: chart.Reference, X: ends, Y: ends, Endless: true},
				expected.series(envelopeName, x),
			},
		})
	}
	return picture, nil
}

// sortedRadii returns the log R_i under c, at the positions of n rows.
func sortedRadii(c kinds.Generated, n int) curveOf {
	at := positions(n)
	return func(s *ranked.Sample, rng *random.Stream) []float64 {
		logR, _ := splitBy(c, s, rng)
		return orderStatistics(logR, at)
	}
}
