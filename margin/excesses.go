package margin

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/fit/tails"
)

// The thresholds of an averaged margin leave above them these multiples of √n values, from the
// top down: 2%, 4% and 10% of 1,000. So bias and variance both shrink as n grows.
var tailSizes = []float64{0.6, 1.4, 3.3}

// stops reports whether the amounts end in a heap, as under a limit, and so have no tail.
func (p *productLimit) stops() bool {
	last, censored := len(p.events.x)-1, p.censored.x
	if len(censored) > 0 && censored[len(censored)-1] >= p.events.x[last] {
		return false
	}
	return p.events.count[last] >= leastAtLimit || last == 0 && p.events.count[0] > 1
}

// thresholds returns ascending cuts. What counts towards a tail's size is the information on its
// shape: the values' sum of squares about their mean cumulative hazard. That is about their number,
// or less where censoring hides the top, and the threshold then goes lower. In a small sample it goes
// below all values, and the tails are whole families; but not below a heap, which no tail describes.
func (p *productLimit) thresholds() (cuts []int) {
	lowest, root := 0, math.Sqrt(p.events.total()+p.censored.total())
	if p.events.count[0] > 1 && len(p.events.x) > 1 {
		lowest = 1
	}
	var count, sum, squares float64
	for i := len(p.events.x) - 1; i >= lowest && len(cuts) < len(tailSizes); i-- {
		c, h := p.events.count[i], (p.hazard[i]+p.hazard[i+1])/2
		count, sum, squares = count+c, sum+c*h, squares+c*h*h
		if i == lowest || squares-sum*sum/count >= tailSizes[len(cuts)]*root {
			cuts = append(cuts, i)
		}
	}
	slices.Reverse(cuts)
	return cuts
}

// above returns the values beyond a cut, condensed.
func (p *productLimit) above(cut int) tails.Sample {
	threshold := p.cut(cut)
	counts := func(t tally) tails.Counts {
		var nodes []node
		for from, _ := slices.BinarySearch(t.x, math.Nextafter(threshold, largest)); from < len(t.x); from++ {
			nodes = append(nodes, node{x: t.x[from] - threshold, weight: t.count[from]})
		}
		few := slicesOf(coarse.condensed(nodes, true))
		return tails.Counts{Excess: few.x, Count: few.weight}
	}
	s := tails.Sample{Events: counts(p.events), Censored: counts(p.censored), Entries: counts(p.entries), Depth: threshold}
	middle := cut
	for left := (tally{count: p.events.count[cut:]}).total() / 2; left > p.events.count[middle]; middle++ {
		left -= p.events.count[middle]
	}
	s.Middle, s.MiddleHazard = p.events.x[middle]-threshold, (p.hazard[middle]+p.hazard[middle+1])/2-p.hazard[cut]
	if threshold <= 0 { // amounts then count from the least
		s.Depth = max(threshold-p.cut(0), s.Middle)
	}
	return s
}
