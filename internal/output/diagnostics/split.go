package diagnostics

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/split"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// splitBy returns log R, and V_j = (1 − S_j)^(d−1) by column, where ψ⁻¹(U) = R·S.
func splitBy(model kinds.Generated, s *ranked.Sample, rng *random.Stream) (logR []float64, v [][]float64) {
	s = s.Flipped(rotation.Rotation(model.Family().Rotation))
	ranks := scratch.Grid[int32](s.Dim(), s.Len())
	logR, v = make([]float64, s.Len()), scratch.Grid[float64](s.Dim(), s.Len())
	var splitter split.Splitter
	splitter.Prepare(model.Generator(), s, ranks, s.Ranks(ranks, rng, new(ranked.Workspace)))
	splitter.Block(logR, v, 0)
	for _, column := range v {
		for i, value := range column {
			if !(value > 0) { // S_j was rounded to 1 or above
				column[i] = 0
			}
		}
	}
	return logR, v
}

// leastUniform returns up to count columns, those whose V_j are furthest from
// uniform under the best model, and a remark if that leaves any out.
func (in Input) leastUniform(count int) (columns []int, remark string) {
	d := in.Sample.Dim()
	columns = lists.Indices[int](d)
	if d <= count {
		return columns, ""
	}
	best := in.leading(1)[0].Generated
	distances := in.observe(func(s *ranked.Sample, rng *random.Stream) []float64 {
		_, v := splitBy(best, s, rng)
		sums, at := make([]float64, d), positions(s.Len())
		for j := range v {
			for k, value := range orderStatistics(v[j], at) {
				sums[j] += math.Abs(value - float64(at[k]+1)/float64(s.Len()+1))
			}
		}
		return sums
	})
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	slices.Sort(columns[:count])
	return columns[:count], fmt.Sprintf("The %d of %d columns whose Vⱼ are least uniform.", count, d)
}

// indexed writes a symbol with the number of column j below the line.
func indexed(symbol string, j int) string {
	return symbol + strings.Map(func(digit rune) rune { return '₀' + digit - '0' }, strconv.Itoa(j+1))
}
