package diagnostics

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Kendall returns K_n beside what the best models, and independence, expect of it.
func Kendall(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.countable()
	w := in.levelGrid()
	independence, err := copula.New("independence", nil, in.Sample.Dim())
	if err != nil {
		return chart.Picture{}, err
	}
	lines, err := in.modelLines(ctx, append(in.leading(maxCurves), show(independence, 0)), w, kendallAt(w))
	if err != nil {
		return chart.Picture{}, err
	}
	lines[len(lines)-1].Role = chart.Reference
	data := chart.Series{Name: "data", Role: chart.DataLine, X: w, Y: in.observe(kendallAt(w))}
	return chart.Picture{Note: in.note(in.levelRemark()), Panels: []chart.Panel{{
		X: in.levelAxis("w"), Y: chart.Axis{Label: "K(w), the share of the Wᵢ up to w"},
		Series: append([]chart.Series{data}, lines...),
	}}}, nil
}

// Lambda returns λ(w) = w − K(w) of the data and the best models, and below it
// the same less the best model's.
func Lambda(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	w := in.levelGrid()
	kendall := kendallAt(w)
	series, err := in.beside(ctx, w, func(s *ranked.Sample, rng *random.Stream) []float64 {
		lambda := kendall(s, rng)
		for k := range lambda {
			lambda[k] = w[k] - lambda[k]
		}
		return lambda
	})
	if err != nil {
		return chart.Picture{}, err
	}
	return chart.Picture{Note: in.note(in.levelRemark()), Panels: []chart.Panel{
		{X: in.levelAxis("w"), Y: chart.Axis{Label: "λ(w) = w − K(w)"}, Series: series},
		{X: in.levelAxis("w"), Y: chart.Axis{Label: "λ(w) less the best model's"}, Series: departures(series, series[1].Y)},
	}}, nil
}

// tallyLevels returns, for each c, how many rows have at most c rows below them.
func tallyLevels(s *ranked.Sample, rng *random.Stream) []int32 {
	ranks, counts, tally := scratch.Grid[int32](s.Dim(), s.Len()), make([]int32, s.Len()), make([]int32, s.Len())
	var counter dominance.Counter
	distinct := s.Ranks(ranks, rng, new(ranked.Workspace))
	counter.CountEither(counts, ranks, distinct, 1)
	for _, c := range counts {
		tally[c]++
	}
	for c := 1; c < len(tally); c++ {
		tally[c] += tally[c-1]
	}
	return tally
}

// kendallAt returns K_n at the given levels.
func kendallAt(levels []float64) curveOf {
	return func(s *ranked.Sample, rng *random.Stream) []float64 {
		tally, k := tallyLevels(s, rng), make([]float64, len(levels))
		for i, w := range levels {
			k[i] = float64(tally[int(w*float64(s.Len()-1)+1e-6)]) / float64(s.Len())
		}
		return k
	}
}

// levelAxis is logarithmic from four dimensions on, where the W_i crowd at 0.
func (in Input) levelAxis(label string) chart.Axis {
	return levelAxis(label, in.Sample.Len(), in.Sample.Dim())
}

func levelAxis(label string, n, d int) chart.Axis {
	if d < 4 {
		return chart.Axis{Label: label, Scale: chart.Unit}
	}
	return chart.Axis{Label: label, Scale: chart.ShiftedLog, Shift: 1 / float64(n-1)}
}

func (in Input) levelRemark() string {
	if in.levelAxis("").Scale == chart.ShiftedLog {
		return "W is on a logarithmic scale with a place for 0."
	}
	return ""
}

// levelGrid returns values that a W_i can take, spread evenly along the level axis.
func (in Input) levelGrid() []float64 {
	const steps = 250
	top, logarithmic := float64(in.Sample.Len()-1), in.levelAxis("").Scale == chart.ShiftedLog
	w := make([]float64, steps+1)
	for k := range w {
		count := top * float64(k) / steps
		if logarithmic {
			count = math.Expm1(math.Log1p(top) * float64(k) / steps)
		}
		w[k] = math.Round(count) / top
	}
	return slices.Compact(w)
}
