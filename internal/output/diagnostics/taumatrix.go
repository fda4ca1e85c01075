package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// A simulated τ rests on tauRows rows, which settle its second decimal, or on as
	// many as tauPairRows allows: the rows times the pairs that take about a second.
	tauRows, tauPairRows = 100_000, 20_000_000
	// The deepest shade stands for at least leastTauLimit, and in the difference for
	// noiseLimits times the noise, so that noise looks pale.
	leastTauLimit, noiseLimits = 0.2, 4
)

// TauMatrix returns the data's τ-b for each pair, what the best model expects of
// it, and the difference.
func TauMatrix(ctx context.Context, in Input) (chart.Picture, error) {
	exact := untied(in.Sample)
	in = in.affordable()
	model, err := in.modelTaus(ctx, exact)
	if err != nil {
		return chart.Picture{}, err
	}
	m := chart.Matrices{
		First:      chart.Matrix{Title: "data"},
		Second:     chart.Matrix{Title: label(in.best())},
		Difference: chart.Matrix{Title: "data less model"},
	}
	var remarks []string
	if t, ok := in.best().(kinds.Nested); ok {
		m.Blocks, remarks = blocks(t), []string{"Columns are in the tree's order, and the squares are its nodes."}
	}
	order, data, blank := in.columnOrder(), observedTaus(in.Sample, in.Workers), ""
	for _, a := range order {
		m.Names = append(m.Names, in.Sample.Name(a))
		for _, b := range order {
			seen, expected := data[a*len(order)+b], model[a][b]
			if a == b {
				expected = math.NaN()
			} else if math.IsNaN(seen - expected) {
				blank = "A pair with too few distinct values has no τ, and is blank."
			}
			m.First.Values, m.Second.Values = append(m.First.Values, seen), append(m.Second.Values, expected)
			m.Difference.Values = append(m.Difference.Values, seen-expected)
		}
	}
	noise := 4 / (3 * math.Sqrt(float64(in.Sample.Len()))) // twice the standard deviation of τ under independence
	m.First.Limit = shadeLimit(leastTauLimit, slices.Concat(m.First.Values, m.Second.Values))
	m.Second.Limit, m.Difference.Limit = m.First.Limit, shadeLimit(min(max(leastTauLimit, noiseLimits*noise), 1), m.Difference.Values)
	chance := fmt.Sprintf("Chance alone gives differences of about ±%.1g", noise)
	if !exact {
		chance += ", and more where much is tied or hidden"
	}
	return chart.Picture{Diagram: m, Note: in.note(append(remarks, chance+".", blank)...)}, ctx.Err()
}

// shadeLimit returns the first tenth that reaches least and the size of every value.
func shadeLimit(least float64, values []float64) float64 {
	for _, v := range values {
		if math.Abs(v) > least {
			least = math.Abs(v)
		}
	}
	return math.Ceil(10*least) / 10
}

// untied reports whether the data was recorded without ties, censoring or empty
// cells, whatever the rule has made of them since. Its τ is then unbiased.
func untied(s *ranked.Sample) bool {
	for j := range s.Dim() {
		if !s.Recorded(j).Plain() {
			return false
		}
	}
	return true
}

// observedTaus returns the matrix of τ-b row by row, with NaN on the diagonal and
// where there is none.
func observedTaus(s *ranked.Sample, workers int) []float64 {
	d, counts := s.Dim(), s.Pairs(workers)
	taus := make([]float64, d*d)
	for a := range d {
		taus[a*d+a] = math.NaN()
		for b := a + 1; b < d; b++ {
			tau := counts[a][b].TauB()
			taus[a*d+b], taus[b*d+a] = tau, tau
		}
	}
	return taus
}

// modelTaus returns the best model's own τ if exact is set, and otherwise the mean of
// observedTaus over those of its samples that have one.
func (in Input) modelTaus(ctx context.Context, exact bool) ([][]float64, error) {
	if exact {
		return kinds.Taus(in.best()), nil
	}
	n, d := in.Sample.Len(), in.Sample.Dim()
	rows := min(tauRows, tauPairRows/(d*(d-1)/2))
	count := min(max(rows/n, leastMeanSamples), mostMeanSamples)
	samples, err := in.simulate(ctx, in.best(), count, n, func(s *ranked.Sample, _ *random.Stream) []float64 { return observedTaus(s, 1) })
	if err != nil {
		return nil, err
	}
	mean := scratch.Grid[float64](d, d)
	for k := range d * d {
		var sum, defined float64
		for _, taus := range samples {
			if !math.IsNaN(taus[k]) {
				sum, defined = sum+taus[k], defined+1
			}
		}
		mean[k/d][k%d] = sum / defined
	}
	return mean, nil
}

// columnOrder returns a tree's leaves from left to right, or else the columns as they come.
func (in Input) columnOrder() []int {
	if t, ok := in.best().(kinds.Nested); ok {
		return t.Root().Columns()
	}
	return lists.Indices[int](in.Sample.Dim())
}

// blocks returns the range of leaves under each node but the root.
func blocks(t kinds.Nested) (ranges [][2]int) {
	order := t.Root().Columns()
	for _, node := range t.Nodes()[1:] {
		under := node.Columns()
		first := slices.Index(order, under[0])
		ranges = append(ranges, [2]int{first, first + len(under)})
	}
	return ranges
}
