package margin

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// heapParts is the most values into which a heap is spread.
const heapParts = 16

// evened returns the tally with each heap spread evenly about its value, which keeps the mean. A heap
// reaches half-way to where as many other values lie, which for rounded amounts is half their
// step. It stays within the range of the values, so the least and the largest are not spread.
func (t tally) evened() tally {
	n := len(t.x)
	upTo := make([]float64, n+1)
	for i, count := range t.count {
		upTo[i+1] = upTo[i] + count
	}
	parts := make([]Atom, 0, n)
	for i, x := range t.x {
		count, reach := t.count[i], 0.0
		if count > 1 {
			below := sort.Search(i, func(k int) bool { return upTo[i]-upTo[k+1] < count })
			above := i + sort.Search(n-1-i, func(k int) bool { return upTo[i+k+1]-upTo[i+1] >= count })
			reach = min(x-t.x[below], t.x[above]-x) / 2
		}
		pieces := min(count, heapParts)
		for k := range int(pieces) {
			parts = append(parts, Atom{x + reach*((2*float64(k)+1)/pieces-1), count / pieces})
		}
	}
	if len(parts) > n {
		slices.SortFunc(parts, func(a, b Atom) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Mass, b.Mass)) })
	}
	even := tally{make([]float64, 0, len(parts)), make([]float64, 0, len(parts))}
	for _, part := range parts {
		if last := len(even.x) - 1; last >= 0 && !apart(even.x[last], part.Value) {
			even.count[last] += part.Mass
		} else {
			even.x, even.count = append(even.x, part.Value), append(even.count, part.Mass)
		}
	}
	return even
}

// A productLimit is the Kaplan–Meier estimate, with its heaps evened. Cut i lies half-way between the values i − 1 and i.
type productLimit struct {
	events, censored, entries tally
	limited                   bool      // the largest value looks like a limit
	floor                     float64   // the least entry point, or −Inf
	hazard                    []float64 // the cumulative hazard at each cut, and last beyond all values
}

// newProductLimit adds half a row to those at risk, as Jeffreys' prior does. So the estimate never
// runs out of mass, not even where few rows have entered.
func newProductLimit(d *data) *productLimit {
	events, censored, entries := d.tallies()
	p := &productLimit{censored: censored, entries: entries, limited: events.endsAtLimit(), floor: math.Inf(-1)}
	if !p.limited {
		events = d.unheapedTop(events)
	}
	p.events = events.evened()
	if entries.total() == float64(len(d.rows)) {
		p.floor = entries.x[0]
	}
	p.hazard = make([]float64, len(p.events.x)+1)
	atRisk, nextCensored, nextEntry := float64(len(d.rows))-entries.total(), 0, 0
	for i, x := range p.events.x {
		for ; nextEntry < len(entries.x) && entries.x[nextEntry] <= x; nextEntry++ {
			atRisk += entries.count[nextEntry]
		}
		for ; nextCensored < len(censored.x) && censored.x[nextCensored] < x; nextCensored++ {
			atRisk -= censored.count[nextCensored]
		}
		count := p.events.count[i] // spreading may have moved it past its own entry or limit
		p.hazard[i+1] = p.hazard[i] - math.Log1p(-count/(max(atRisk, count)+0.5))
		atRisk -= count
	}
	return p
}

// cut returns the amount at a cut. The first lies as far below the least value as the second
// lies above it, but not below half that value or the least entry point. Amounts that stop do so in a sliver.
func (p *productLimit) cut(i int) float64 {
	x := p.events.x
	if i == len(x)-1 && p.stops() {
		return x[i] - sliver(x[i])
	}
	if i > 0 {
		return x[i-1] + (x[i]-x[i-1])/2
	}
	gap := math.Abs(x[0])
	if len(x) > 1 && (x[0] <= 0 || x[1]-x[0] < gap) {
		gap = x[1] - x[0]
	}
	return max(x[0]-gap/2, min(p.floor, x[0])) - sliver(x[0])
}

// The body has a piece for each cell of an even grid of log-odds. A cell holds at most an
// eighth of the values, and the grid reaches the thresholds of 10⁹ values.
const cellOdds, leastOdds, bodyCells = 0.5, -5, 32

func cellOf(hazard float64) int {
	return int(min(max((logExpm1(hazard)-leastOdds)/cellOdds, 0), bodyCells-1))
}

// A body is the smoothed law of the values up to the last of some cuts.
type body struct {
	knots []knot
	cuts  []int
	// events has, for each piece, the number of equal steps whose hazard would be as sure as its own.
	events []float64
}

// smoothed returns the body, which has a knot at each of the ascending cuts.
func (p *productLimit) smoothed(cuts []int) body {
	b := body{knots: []knot{{p.cut(0), 0, uniformXi}}, cuts: []int{0}}
	for i := 1; i <= cuts[len(cuts)-1]; i++ {
		from := b.cuts[len(b.cuts)-1]
		// A heap that fills a cell gets a piece to itself.
		ends := cellOf(p.hazard[i]) > cellOf(p.hazard[from]) || cellOf(p.hazard[i+1]) > cellOf(p.hazard[i])+1
		if !slices.Contains(cuts, i) && !ends {
			continue
		}
		last, next := &b.knots[len(b.knots)-1], knot{p.cut(i), p.hazard[i], uniformXi}
		mean, variance := 0.0, 0.0
		for k := from; k < i; k++ {
			step := p.hazard[k+1] - p.hazard[k]
			mean -= (p.events.x[k] - last.x) * math.Exp(last.hazard-p.hazard[k]) * math.Expm1(-step)
			variance += step * step / p.events.count[k]
		}
		length := next.hazard - last.hazard
		last.xi = bendFor(-mean/math.Expm1(-length)/(next.x-last.x), length) / length
		b.knots, b.cuts, b.events = append(b.knots, next), append(b.cuts, i), append(b.events, length*length/variance)
	}
	return b
}

// bendFor returns xi times the length, in hazard, of the piece from 0 to 1 that has the given mean.
// So the body has the data's own limited mean at every knot.
func bendFor(mean, length float64) float64 {
	excess := func(bend float64) float64 {
		xi := bend / length
		return (math.Exp(-length)-numeric.Growth(xi-1, length)/numeric.Growth(xi, length))/math.Expm1(-length) - mean
	}
	if bend, ok := numeric.Root(excess, -mostBend, mostBend, 1e-12); ok {
		return bend
	}
	return math.Copysign(mostBend, excess(0))
}

// drawn returns the knots of a Bayesian bootstrap: each piece's hazard is multiplied by a gamma
// variate of mean 1, which Wilson and Hilferty's cube makes from its cell's normal variate.
func (b body) drawn(normals *[bodyCells]float64) []knot {
	knots := slices.Clone(b.knots)
	for k, events := range b.events {
		from, to := b.knots[k], b.knots[k+1]
		root := max(1-1/(9*events)+normals[cellOf(from.hazard)]/(3*math.Sqrt(events)), 0.1)
		factor := root * root * root
		knots[k].xi, knots[k+1].hazard = from.xi/factor, knots[k].hazard+(to.hazard-from.hazard)*factor
	}
	return knots
}
