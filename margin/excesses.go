package margin

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/model/tails"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/special"
)

// The thresholds of an averaged margin leave above them these multiples of √n values, from the
// top down: 2%, 4% and 10% of 1,000. So bias and variance both shrink as n grows.
var tailSizes = []float64{0.6, 1.4, 3.3}

// unheapedTop returns the events with the rounding of the largest undone, as the test undoes it.
// To a tail, a heap next to its threshold would be a spike of tiny excesses, and the rest outliers.
// The law within a heap's step is a lognormal or normal one through both ends of those values.
func (d *data) unheapedTop(events tally) tally {
	total, last := events.total(), len(events.x)-1
	from, count := last, events.count[last]
	for from > 1 && (from == last || count < 2*tailSizes[len(tailSizes)-1]*math.Sqrt(total)) {
		from--
		count += events.count[from]
	}
	if from == last || slices.Max(events.count[from:]) == 1 {
		return events
	}
	score := func(beyond float64) float64 { return special.NormalQuantile(1-beyond/total, beyond/total) }
	family, lo, hi := normalFamily, events.x[from], events.x[last]
	if lo > 0 {
		family, lo, hi = lognormalFamily, math.Log(lo), math.Log(hi)
	}
	sd := (hi - lo) / (score(events.count[last]/2) - score(count-events.count[from]/2))
	pilot, err := family.margin([]float64{hi - sd*score(events.count[last]/2), sd})
	if err != nil { // its mean overflows, and beside such a spread no rounding matters
		return events
	}
	top := d.filtered(func(r row) (row, bool) { return r, r.value >= events.x[from] }).sorted()
	spread, _, _ := top.unheaped(pilot, random.New(0, random.TieBreaking, 0)).tallies()
	values := tally{slices.Clone(events.x[:from]), slices.Clone(events.count[:from])}
	for i, x := range spread.x {
		at, _ := slices.BinarySearch(values.x, x) // nearly always the end
		values.x, values.count = slices.Insert(values.x, at, x), slices.Insert(values.count, at, spread.count[i])
	}
	return values
}

// stops reports whether the amounts end in a heap, as under a limit, and so have no tail.
func (p *productLimit) stops() bool {
	last, censored := len(p.events.x)-1, p.censored.x
	if len(censored) > 0 && censored[len(censored)-1] >= p.events.x[last] {
		return false
	}
	return p.limited || last == 0 && p.events.count[0] > 1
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
