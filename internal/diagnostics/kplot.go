package diagnostics

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/chart"
	"github.com/fitcop/fitcop/internal/dominance"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// maxCurves is the number of models that one picture can show legibly.
const maxCurves = 3

// KPlot returns the sorted W_i against their expectation under independence
// (Genest and Boies 2003), and the same for the best models.
func KPlot(ctx context.Context, in Input) (chart.KPlotData, error) {
	n := in.Sample.Len()
	at := positions(n)
	sortedW := func(s *ranked.Sample, rng *random.Stream) []float64 {
		return orderStatistics(levels(s.Flipped(copula.Unrotated.Flips), rng), at, n)
	}
	x, perfect := make([]float64, len(at)), make([]float64, len(at))
	for k, i := range at {
		x[k], perfect[k] = expectedUnderIndependence(i+1, n, in.Sample.Dim()), float64(i)/float64(n-1)
	}
	data := chart.KPlotData{
		Sample:  chart.Curve{X: x, Y: in.observe(in.Models[0], sortedW)},
		Perfect: chart.Curve{X: x, Y: perfect},
	}
	rows := min(n, 20000)
	for _, model := range in.Models[:min(len(in.Models), maxCurves)] {
		curves, err := in.simulate(ctx, model, min(max(60000/rows, 4), 400), rows, sortedW)
		if err != nil {
			return data, err
		}
		data.Fits = append(data.Fits, chart.Curve{Name: label(model), X: x, Y: mean(curves)})
	}
	return data, nil
}

// levels returns the W_i of the sample.
func levels(s *ranked.Sample, rng *random.Stream) []float64 {
	ranks, counts := scratch.Grid[int32](s.Dim(), s.Len()), make([]int32, s.Len())
	s.Ranks(ranks, rng, new(ranked.Workspace))
	new(dominance.Counter).Count(counts, ranks, 1)
	w := make([]float64, len(counts))
	for i, c := range counts {
		w[i] = float64(c) / float64(len(counts)-1)
	}
	return w
}

// expectedUnderIndependence returns E W_(i) among n. There −log W is Gamma(d),
// and K(W_(i)) is Beta(i, n + 1 − i), which is integrated over its logit.
func expectedUnderIndependence(i, n, d int) float64 {
	a, b := float64(i), float64(n+1-i)
	centre, spread := math.Log(a/b), math.Sqrt(1/a+1/b)
	logWeight := func(logit float64) float64 { return a*logit - (a+b)*math.Log1p(math.Exp(logit)) }
	reach := 5.0
	if min(a, b) < 30 { // the tails are heavier than normal
		reach = 12
	}
	sum, total := 0.0, 0.0
	for z := -reach; z <= reach; z++ {
		logit := centre + z*spread
		weight := math.Exp(logWeight(logit) - logWeight(centre))
		sum += weight * math.Exp(-mathext.GammaIncRegCompInv(float64(d), 1/(1+math.Exp(-logit))))
		total += weight
	}
	return sum / total
}
