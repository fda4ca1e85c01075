package diagnostics

import (
	"context"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// Tails returns the tail concentration function: P(U ≤ q, V ≤ q)/q up to q = ½,
// and P(U > q, V > q)/(1 − q) beyond, averaged over the pairs of columns.
func Tails(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	n, d := in.Sample.Len(), in.Sample.Dim()
	bins := min(max(n/3, 3), 100, n)
	q := make([]float64, bins-1)
	for k := range q {
		q[k] = float64(((k+1)*n+bins-1)/bins) / float64(n)
	}
	// Negative dependence lies in the other two corners.
	reversed, remark := d == 2 && kinds.MeanDependence(in.best()).Tau < -1e-9, ""
	if reversed {
		remark = fmt.Sprintf("The dependence is negative, so %s is reversed.", abridged(in.Sample.Name(0)))
	} else if d > 2 {
		remark = fmt.Sprintf("The mean over all %d pairs of columns.", d*(d-1)/2)
	}
	series, err := in.beside(ctx, q, func(s *ranked.Sample, rng *random.Stream) []float64 {
		return concentration(completed(s, reversed, rng), q)
	})
	independence := chart.Series{Name: "independence", Role: chart.Reference, X: []float64{0, 0.5, 1}, Y: []float64{0, 0.5, 0}}
	return chart.Picture{Note: in.note(remark), Panels: []chart.Panel{{
		X:      chart.Axis{Label: "q: the lower tail on the left, the upper tail on the right", Scale: chart.Unit},
		Y:      chart.Axis{Label: "Chance that both are beyond q, given that one is", Scale: chart.Unit},
		Series: append(series, independence),
	}}}, err
}

// completed returns the ranks with ties broken at random, and the first column
// reversed if reverseFirst is set.
func completed(s *ranked.Sample, reverseFirst bool, rng *random.Stream) [][]int32 {
	if reverseFirst {
		s = s.Flipped(rotation.Rotation(copula.Rotate90))
	}
	ranks := scratch.Grid[int32](s.Dim(), s.Len())
	var work ranked.Workspace
	for j := range ranks {
		s.Column(j).Complete(ranks[j], rng, &work)
	}
	return ranks
}

// concentration needs q to be the cuts of the ranks into equal bins.
func concentration(ranks [][]int32, q []float64) []float64 {
	n, d, bins := len(ranks[0]), len(ranks), len(q)+1
	byLarger, row := make([]int, bins), make([]int, d)
	for i := range n {
		for j := range row {
			row[j] = int(ranks[j][i]) * bins / n
		}
		slices.Sort(row)
		for smaller, bin := range row {
			byLarger[bin] += smaller
		}
	}
	values, pairsBelow := make([]float64, len(q)), 0
	for k, level := range q {
		pairsBelow += byLarger[k]
		diagonal := float64(pairsBelow) / (float64(n) * float64(d*(d-1)/2))
		values[k] = diagonal / level
		if level > 0.5 {
			values[k] = (1 - 2*level + diagonal) / (1 - level)
		}
	}
	return values
}
