package diagnostics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// KPlot returns the sorted W_i against their expectation under independence
// (Genest and Boies 2003), and the same for the best models.
func KPlot(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.countable()
	n := in.Sample.Len()
	panel, x := kPanel(n, in.Sample.Dim())
	sortedW := sortedLevels(n)
	fits, err := in.modelLines(ctx, in.leading(maxCurves), x, sortedW)
	panel.Series = slices.Concat([]chart.Series{{Name: "data", Role: chart.DataPoints, X: x, Y: in.observe(sortedW)}}, fits, panel.Series)
	return chart.Picture{Note: in.note(in.levelRemark()), Panels: []chart.Panel{panel}, Square: true}, err
}

// sortedLevels returns the W_i at the positions of n rows, or at the same shares of fewer.
func sortedLevels(n int) curveOf {
	at := positions(n)
	return func(s *ranked.Sample, rng *random.Stream) []float64 {
		tally := tallyLevels(s, rng)
		w := make([]float64, len(at))
		for k, i := range at {
			count, _ := slices.BinarySearch(tally, int32((float64(i)+0.5)*float64(s.Len())/float64(n))+1)
			w[k] = float64(count) / float64(s.Len()-1)
		}
		return w
	}
}

// kPanel returns the axes and grey lines of a K-plot of n rows and d columns, and
// where along it sortedLevels belong.
func kPanel(n, d int) (panel chart.Panel, x []float64) {
	at := positions(n)
	independent, perfect := make([]float64, len(at)), make([]float64, len(at))
	for k, i := range at {
		independent[k], perfect[k] = expectedUnderIndependence(i+1, n, d), float64(i)/float64(n-1)
	}
	panel = chart.Panel{X: chart.Axis{Label: "Expected W₍ᵢ₎ under independence", Scale: chart.Unit}, Y: levelAxis("Ordered W₍ᵢ₎", n, d)}
	x = slices.Clone(independent)
	if panel.Y.Scale == chart.ShiftedLog {
		panel.X.Scale = chart.Log
		for k, w := range x {
			x[k] = math.Log(max(w, math.SmallestNonzeroFloat64))
		}
	}
	panel.Series = []chart.Series{
		{Name: "perfect dependence", Role: chart.Bound, X: x, Y: perfect},
		{Name: "independence", Role: chart.Reference, X: x, Y: independent},
	}
	return panel, x
}

// expectedUnderIndependence returns E W_(i) among n. There −log W is Gamma(d),
// and K(W_(i)) is Beta(i, n + 1 − i), which is integrated over its logit.
func expectedUnderIndependence(i, n, d int) float64 {
	a, b := float64(i), float64(n+1-i)
	centre, deviation := math.Log(a/b), math.Sqrt(1/a+1/b)
	logWeight := func(logit float64) float64 { return a*logit - (a+b)*math.Log1p(math.Exp(logit)) }
	reach := 5.0
	if min(a, b) < 30 { // the tails are heavier than normal
		reach = 12
	}
	sum, total := 0.0, 0.0
	for z := -reach; z <= reach; z++ {
		logit := centre + z*deviation
		weight := math.Exp(logWeight(logit) - logWeight(centre))
		sum += weight * math.Exp(-mathext.GammaIncRegCompInv(float64(d), 1/(1+math.Exp(-logit))))
		total += weight
	}
	return sum / total
}
