package ranked

import (
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

func TestCompletionsSpreadEachRowOverItsTie(t *testing.T) {
	const n, sets, tie = 60, 4, 20
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(max(i-tie+1, 0))
	}
	sample := New(Input{Rows: n, Names: []string{"a", "b"}, Censored: make([][]bool, 2), Values: func(int, *[]float64) []float64 { return values }})
	var c Completions
	for _, s := range []*Sample{sample, sample.Flipped(rotation.Rotation(180))} {
		c.Fill(s, sets, random.New(1, random.TieBreaking, 0))
		for i := range n {
			lo, hi := s.Column(1).Extent(i)
			var quarters []int
			for _, ranks := range c.Sets {
				quarters = append(quarters, int(sets*(float64(ranks[1][i])-lo)/(hi-lo)))
			}
			want := []int{0, 0, 0, 0}
			if hi-lo == tie {
				want = []int{0, 1, 2, 3}
			}
			if slices.Sort(quarters); !slices.Equal(quarters, want) {
				t.Fatalf("row %d visits the quarters %v of its extent", i, quarters)
			}
		}
	}
}
