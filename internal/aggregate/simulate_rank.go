package aggregate

import (
	"slices"
	"sort"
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
	sample, starts := make(ranking, draws), []int{0}
	for run := range s.runs() {
		starts = append(starts, starts[run]+s.lengthOf(run, draws))
	}
	err := s.eachRun(func(run int) error {
		at := starts[run]
		return s.draw(run, draws, kept != nil, func(b batch) {
			for i, sum := range b.sum {
				sample[at+i] = rankedSum{sum, b.weight[i] / float64(draws)}
			}
			at += len(b.sum)
			if kept != nil {
				kept[run] = append(kept[run], b)
			}
		})
	})
	if err != nil {
		return nil, nil, err
	}
	slices.SortFunc(sample, func(a, b rankedSum) int {
		switch {
		case a.sum > b.sum:
			return -1
		case a.sum < b.sum:
			return 1
		}
		return 0
	})
	for i := 1; i < len(sample); i++ {
		sample[i].chance += sample[i-1].chance
	}
	return sample, kept, nil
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
