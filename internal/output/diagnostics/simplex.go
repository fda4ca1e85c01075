package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Simplex returns the S of the data beside the S of a sample from the model, in
// a triangle. In two dimensions the simplex is a segment, and it returns a histogram.
func Simplex(ctx context.Context, in Input) (chart.Picture, error) {
	if in.Sample.Dim() == 2 {
		return in.affordable().segment(ctx)
	}
	in = in.atMost(maxPoints)
	columns, choice := in.leastUniform(3)
	var remarks []string
	corners := chart.Series{Role: chart.Text, X: []float64{-0.02, 1.02, 0.5}, Y: []float64{-0.06, -0.06, apex + 0.04}}
	for _, j := range columns {
		corners.Labels = append(corners.Labels, indexed("S", j))
		remarks = append(remarks, fmt.Sprintf("%s: %s.", indexed("S", j), abridged(in.Sample.Name(j))))
	}
	outline := chart.Series{Role: chart.Bound, X: []float64{0, 1, 0.5, 0}, Y: []float64{0, 0, apex, 0}}
	picture := chart.Picture{Note: in.note(append(remarks, choice)...), Columns: 2, Square: true}
	add := func(title string, role chart.Role, style int, xy []float64) {
		points := chart.Series{Role: role, Style: style, X: xy[:len(xy)/2], Y: xy[len(xy)/2:]}
		hidden := chart.Axis{Scale: chart.Hidden}
		picture.Panels = append(picture.Panels, chart.Panel{Title: title, X: hidden, Y: hidden, Series: []chart.Series{points, outline, corners}})
	}
	for _, model := range in.leading(1) {
		places := func(s *ranked.Sample, rng *random.Stream) []float64 {
			_, v := splitBy(model.Generated, s, rng)
			return ternary(v, columns)
		}
		simulated, err := in.simulate(ctx, model.Generated, 1, in.Sample.Len(), places)
		if err != nil {
			return picture, err
		}
		add("data, split by "+model.Family().Name(), chart.DataPoints, 0, in.observe(places))
		add("sample from "+label(model.Generated), chart.ModelPoints, model.style, simulated[0])
	}
	return picture, nil
}

// apex is the height of the triangle with sides of 1.
var apex = math.Sqrt(3) / 2

// ternary returns the x and then the y of three S_j, scaled to add up to 1. They
// are uniform in the triangle if S is uniform on its simplex.
func ternary(v [][]float64, columns []int) []float64 {
	n := len(v[0])
	x, y := make([]float64, n), make([]float64, n)
	for i := range n {
		var s [3]float64
		for k, j := range columns {
			s[k] = max(1-math.Pow(v[j][i], 1/float64(len(v)-1)), 1e-300)
		}
		sum := s[0] + s[1] + s[2]
		x[i], y[i] = (s[1]+s[2]/2)/sum, apex*s[2]/sum
	}
	return slices.Concat(x, y)
}

func (in Input) segment(ctx context.Context) (chart.Picture, error) {
	bins := min(max(int(math.Sqrt(float64(in.Sample.Len()))/2), 4), 40) | 1 // odd, as equal ranks give exactly ½
	var edges []float64                                                     // each bin has both of its own, which draws steps
	for bin := range bins {
		edges = append(edges, float64(bin)/float64(bins), float64(bin+1)/float64(bins))
	}
	picture := chart.Picture{Note: in.note("In two dimensions the simplex is a segment."), SharedY: true}
	for _, model := range in.leading(1) {
		density := func(s *ranked.Sample, rng *random.Stream) []float64 {
			_, v := splitBy(model.Generated, s, rng)
			heights := make([]float64, len(edges))
			for _, s1 := range v[1] { // V_2 = 1 − S_2 = S_1
				bin := min(int(s1*float64(bins)+1e-9), bins-1)
				heights[2*bin] += float64(bins) / float64(s.Len())
				heights[2*bin+1] = heights[2*bin]
			}
			return heights
		}
		expected, err := in.band(ctx, model.Generated, density)
		if err != nil {
			return picture, err
		}
		picture.Panels = append(picture.Panels, chart.Panel{
			X: chart.Axis{Label: "S₁, the share of " + in.Sample.Name(0), Scale: chart.Unit}, Y: chart.Axis{Label: "Density"},
			Series: []chart.Series{
				{Name: "data", Role: chart.DataSteps, X: edges, Y: in.observe(density)},
				model.line(edges, expected.mean), expected.series(envelopeName, edges),
			},
		})
	}
	return picture, nil
}

// abridged keeps both ends of a long name.
func abridged(name string) string {
	const end = 24
	if runes := []rune(name); len(runes) > 2*end+1 {
		return string(runes[:end]) + "…" + string(runes[len(runes)-end:])
	}
	return name
}
