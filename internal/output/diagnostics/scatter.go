package diagnostics

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Scatter returns pairs of columns of the data, and of a sample from the best model.
func Scatter(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.atMost(maxPoints)
	n, models := in.Sample.Len(), in.leading(1)
	column := func(u []float64, j int) []float64 { return u[j*n : (j+1)*n] }
	data := in.observe(uniforms)
	pairs, choice := tellingPairs(in.Sample.Dim(), func(p pair) float64 { return floats.Dot(column(data, p[0]), column(data, p[1])) })
	filled := ""
	if !in.Sample.Plain() {
		filled = "Ranks that the data leaves open are filled in at random."
	}
	picture := chart.Picture{Note: in.note(choice, filled), Columns: len(pairs), Square: true}
	if len(pairs) == 1 {
		picture.Columns = 1 + len(models)
	}
	add := func(title string, role chart.Role, style int, u []float64) {
		for _, p := range pairs {
			picture.Panels = append(picture.Panels, chart.Panel{
				Title:  title,
				X:      chart.Axis{Label: in.Sample.Name(p[0]), Scale: chart.Unit},
				Y:      chart.Axis{Label: in.Sample.Name(p[1]), Scale: chart.Unit},
				Series: []chart.Series{{Role: role, Style: style, X: column(u, p[0]), Y: column(u, p[1])}},
			})
		}
	}
	add("data", chart.DataPoints, 0, data)
	for _, m := range models {
		simulated, err := in.simulate(ctx, m.model, 1, n, uniforms)
		if err != nil {
			return picture, err
		}
		add(label(m.model), chart.ModelPoints, m.style, simulated[0])
	}
	return picture, nil
}

// uniforms returns the ranks over n + 1, column after column, with ties
// broken at random so that no point hides another.
func uniforms(s *ranked.Sample, rng *random.Stream) []float64 {
	u := make([]float64, 0, s.Len()*s.Dim())
	for _, column := range completed(s, false, rng) {
		for _, rank := range column {
			u = append(u, float64(rank+1)/float64(s.Len()+1))
		}
	}
	return u
}

type pair = [2]int

// tellingPairs returns every pair of up to three columns. Of more, it returns
// the weakest, the median and the strongest, with a remark that says so.
func tellingPairs(d int, strength func(pair) float64) (pairs []pair, remark string) {
	if pairs = lists.Pairs(d); len(pairs) <= 3 {
		return pairs, ""
	}
	strengths := map[pair]float64{}
	for _, p := range pairs {
		strengths[p] = strength(p)
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(strengths[p], strengths[q]) })
	return []pair{pairs[0], pairs[len(pairs)/2], pairs[len(pairs)-1]},
		fmt.Sprintf("Of the %d pairs, those with the lowest, the median and the highest rank correlation.", len(pairs))
}
