package aggregate

import (
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
)

// A rankedSum is one draw of S, with the estimated chance of it and all draws before it.
type rankedSum struct{ sum, chance float64 }

// A ranking holds draws of S, the largest first.
type ranking []rankedSum

// rank draws the first points of every run and sorts their sums. If those are all the draws,
// and few enough, it also returns their batches by run.
func (s *simulation) rank() (ranking, [][]batch, error) {
	draws := min(s.draws, maxRanked)
	var kept [][]batch
	if draws == s.draws && draws <= maxKeptCells/(len(s.lines)+2) {
		kept = make([][]batch, s.runs())
	}
	sums, weights, starts := make([]float64, draws), make([]float64, draws), []int{0}
	for run := range s.runs() {
		starts = append(starts, starts[run]+s.lengthOf(run, draws))
	}
	err := s.eachRun(func(run int) error {
		at := starts[run]
		return s.draw(run, draws, kept != nil, func(b batch) {
			copy(weights[at:], b.weight)
			at += copy(sums[at:], b.sum)
			if kept != nil {
				kept[run] = append(kept[run], b)
			}
		})
	})
	if err != nil {
		return nil, nil, err
	}
	return new(ranker).rank(sums, weights, float64(draws)), kept, nil
}

// A ranker sorts draws, and keeps its room for the next ones.
type ranker struct {
	sorter dominance.Sorter
	order  []int32 // of the last sums, ascending
	sample ranking
}

// rank takes weights that add up to about the total.
func (r *ranker) rank(sums, weights []float64, total float64) ranking {
	r.order, r.sample = scratch.Resize(r.order, len(sums)), scratch.Resize(r.sample, len(sums))[:0]
	r.sorter.Order(r.order, sums)
	chance := 0.0
	for _, i := range slices.Backward(r.order) {
		chance += weights[i] / total
		r.sample = append(r.sample, rankedSum{sums[i], chance})
	}
	return r.sample
}

func (r ranking) place(chance float64) int {
	return sort.Search(len(r)-1, func(i int) bool { return r[i].chance > chance })
}

// exceededWith returns the least s at which the estimate of P(S > s) is at most chance.
func (r ranking) exceededWith(chance float64) float64 { return r[r.place(chance)].sum }

// chanceAbove returns the estimate of P(S > s).
func (r ranking) chanceAbove(s float64) float64 {
	above := sort.Search(len(r), func(i int) bool { return r[i].sum <= s })
	if above == 0 {
		return 0
	}
	return r[above-1].chance
}
