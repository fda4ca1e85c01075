package diagnostics

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A curveOf computes one curve of a sample.
type curveOf func(s *ranked.Sample, rng *random.Stream) []float64

// observe returns the data's curve.
func (in Input) observe(curve curveOf) []float64 {
	return curve(in.Sample, random.New(in.Seed, random.TieBreaking, 0))
}

// simulate returns the curves of count samples of the given size from the model.
func (in Input) simulate(ctx context.Context, model copula.Model, count, rows int, curve curveOf) ([][]float64, error) {
	observed := in.Sample
	if in.whole != nil && observed.Rule() == ranked.Random { // only the whole remembers its ties
		observed = in.whole
	}
	simulator, curves := resample.NewSimulator(observed.Design(rows), in.Seed, in.Workers), make([][]float64, count)
	return curves, simulator.Run(ctx, kinds.SourceOf(model), random.Envelope, count, func(_, i int, s *ranked.Replica, rng *random.Stream) {
		curves[i] = curve(&s.Sample, rng)
	})
}

// A mean curve rests on about meanRows rows, which makes it smooth to the eye, in
// leastMeanSamples to mostMeanSamples samples of at most maxRows rows.
const meanRows, leastMeanSamples, mostMeanSamples = 24_000, 6, 200

// expect returns the mean curve of the model, from fewer samples than a band needs.
func (in Input) expect(ctx context.Context, model copula.Model, curve curveOf) ([]float64, error) {
	rows := min(in.Sample.Len(), maxRows)
	curves, err := in.simulate(ctx, model, min(max(meanRows/rows, leastMeanSamples), mostMeanSamples), rows, curve)
	if err != nil {
		return nil, err
	}
	return resample.Mean(curves), nil
}

// A band is a model's mean curve, with its pointwise 95% envelope.
type band struct{ mean, lower, upper []float64 }

func (in Input) band(ctx context.Context, model copula.Model, curve curveOf) (band, error) {
	curves, err := in.simulate(ctx, model, envelopeCount(in.Sample.Len()), in.Sample.Len(), curve)
	if err != nil {
		return band{}, err
	}
	lower, upper := envelope(curves)
	return band{resample.Mean(curves), lower, upper}, nil
}

func (b band) series(name string, x []float64) chart.Series {
	return chart.Series{Name: name, Role: chart.Envelope, X: x, Y: b.lower, Upper: b.upper}
}

const envelopeName = "95% envelope"

// beside returns the data's curve, the leading models' and the best one's
// envelope, for a curve that does not depend on the model.
func (in Input) beside(ctx context.Context, x []float64, curve curveOf) ([]chart.Series, error) {
	models := in.leading(maxCurves)
	best, err := in.band(ctx, models[0].model, curve)
	if err != nil {
		return nil, err
	}
	others, err := in.modelLines(ctx, models[1:], x, curve)
	data := chart.Series{Name: "data", Role: chart.DataLine, X: x, Y: in.observe(curve)}
	return slices.Concat([]chart.Series{data, models[0].line(x, best.mean)}, others,
		[]chart.Series{best.series(envelopeName+" of "+kinds.Name(models[0].model), x)}), err
}

func (in Input) modelLines(ctx context.Context, models []shown, x []float64, curve curveOf) ([]chart.Series, error) {
	var lines []chart.Series
	for _, m := range models {
		y, err := in.expect(ctx, m.model, curve)
		if err != nil {
			return nil, err
		}
		lines = append(lines, m.line(x, y))
	}
	return lines, nil
}

// departures returns the series less a baseline.
func departures(series []chart.Series, baseline []float64) []chart.Series {
	less := func(values []float64) []float64 {
		return floats.SubTo(make([]float64, len(values)), values, baseline[:len(values)])
	}
	series = slices.Clone(series)
	for i, s := range series {
		series[i].Y, series[i].Upper = less(s.Y), less(s.Upper)
	}
	return series
}

// envelopeCount returns how many samples of n rows to simulate for a band. One
// more is a multiple of 40, which makes the band's level exactly 95%.
func envelopeCount(n int) int { return 40*min(max(3000/n, 1), 5) - 1 }

// envelope returns the pointwise 95% band of the curves.
func envelope(curves [][]float64) (lower, upper []float64) {
	outside := (len(curves)+1)/40 - 1
	values := make([]float64, len(curves))
	for point := range curves[0] {
		for i, curve := range curves {
			values[i] = curve[point]
		}
		slices.Sort(values)
		lower, upper = append(lower, values[outside]), append(upper, values[len(values)-1-outside])
	}
	return lower, upper
}

// positions picks ascending indices below n: all of them if they are few, else
// an even spread with every one of the extremes.
func positions(n int) []int {
	const most = 300
	var picked []int
	for i := 0; i < n; i += 1 + min(n/most, min(i, n-1-i)/20) {
		picked = append(picked, i)
	}
	return picked
}

// orderStatistics returns the values at the given positions, once sorted.
func orderStatistics(values []float64, at []int) []float64 {
	order := make([]int32, len(values))
	new(dominance.Sorter).Order(order, values)
	return lists.Map(at, func(i int) float64 { return values[order[i]] })
}
