// Package tails weighs three laws for the excesses over a threshold, and draws from them: the
// generalised Pareto, and a lognormal and a Weibull given that they exceed the threshold.
//
// A few dozen large claims cannot tell these apart, yet they part widely beyond the data. So none
// is chosen. Each has a shape and a scale, and its posterior is summed over a grid of the two,
// which also gives the law's weight. A grid needs no maximum to exist, and no normal
// approximation, so it serves three excesses as well as thousands.
package tails

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Counts are excesses, each with the number of rows that it stands for.
type Counts struct{ Excess, Count []float64 }

// A Sample holds what was observed above a threshold.
type Sample struct {
	// Events are the uncensored values, and Entries the rows' entry points above the threshold.
	Events, Censored, Entries Counts
	// Depth is the threshold's distance from the origin of the amounts. It is positive.
	Depth float64
	// Middle is the median of the Events, and MiddleHazard about −log P(Y > Middle). Both are positive.
	Middle, MiddleHazard float64
}

// nodes are Counts with log(1 + excess/depth).
type nodes struct{ excess, logRatio, count []float64 }

func newNodes(c Counts, depth float64) nodes {
	n := nodes{c.Excess, make([]float64, len(c.Excess)), c.Count}
	vmath.Affine(n.logRatio, c.Excess, 1/depth, 0)
	vmath.Log1p(n.logRatio, n.logRatio)
	return n
}

const (
	// side is the number of cells along each axis of a grid. Over the ten or so standard
	// deviations that hold the posterior, that leaves more than two for each.
	side = 24
	// negligible is the fall in log-posterior beyond which a cell adds nothing: 4.5 deviations.
	negligible = 10
	// mostZooms is ample, since each usually shrinks a range several times over.
	mostZooms = 8
	// firstReach, over the root of the number of events, is the first grid's reach in log scale.
	firstReach = 10
)

// A span is a grid's range along one axis.
type span struct{ from, to float64 }

func (s span) width() float64 { return s.to - s.from }

// at takes a place in cells.
func (s span) at(place float64) float64 { return s.from + s.width()*place/side }

// A Posterior is what a sample says of one law.
type Posterior struct {
	// Weight is the law's probability. Those of a sample add up to 1.
	Weight float64

	law             *law
	sample          *Sample
	shape, logScale span
	cumulative      []float64 // of the cells' masses, by shape and then scale
}

// Law returns "pareto", "lognormal" or "weibull".
func (p *Posterior) Law() string { return p.law.name }

// Weigh returns the posterior of each law.
func Weigh(s Sample) []*Posterior {
	events, censored, entries := newNodes(s.Events, s.Depth), newNodes(s.Censored, s.Depth), newNodes(s.Entries, s.Depth)
	room := make([]float64, max(len(events.count), len(censored.count), len(entries.count)))
	sum := func(fill func([]float64, nodes), n nodes) float64 {
		if len(n.count) == 0 {
			return 0
		}
		fill(room[:len(n.count)], n)
		return vmath.Dot(n.count, room)
	}
	logLik := func(t Tail) float64 {
		return sum(t.logDensities, events) + sum(t.logSurvivals, censored) - sum(t.logSurvivals, entries)
	}
	posteriors, logWeights := make([]*Posterior, len(laws)), make([]float64, len(laws))
	reach := firstReach / math.Sqrt(vmath.Sum(events.count))
	for k := range laws {
		posteriors[k] = &Posterior{law: &laws[k], sample: &s, shape: span{laws[k].least, laws[k].most}, logScale: span{-reach, reach}}
		logWeights[k] = posteriors[k].integrate(logLik)
	}
	exponentiate(logWeights)
	for k, p := range posteriors {
		p.Weight = logWeights[k] / vmath.Sum(logWeights)
	}
	return posteriors
}

// exponentiate replaces logarithms by numbers in their proportions, and returns the logarithm of the unit.
func exponentiate(logs []float64) float64 {
	top := max(slices.Max(logs), -math.MaxFloat64)
	vmath.Affine(logs, logs, 1, -top)
	vmath.Exp(logs, logs)
	return top
}

// tail takes a place on the grid, in cells.
func (p *Posterior) tail(row, column float64) Tail {
	s := p.sample
	return p.law.build(p.shape.at(row), anchor{s.MiddleHazard, s.Middle * math.Exp(p.logScale.at(column)), s.Depth})
}

// integrate narrows the grid to where the posterior lies, and returns the logarithm of the
// law's prior probability times its marginal likelihood.
func (p *Posterior) integrate(logLik func(Tail) float64) float64 {
	cells := make([]float64, side*side)
	for zooms := 0; ; zooms++ {
		for i := range cells {
			t := p.tail(float64(i/side)+0.5, float64(i%side)+0.5)
			cells[i] = math.Inf(-1)
			if prior := p.law.prior(localShape(t)); prior > 0 {
				if value := math.Log(prior) + logLik(t); !math.IsNaN(value) && !math.IsInf(value, 1) {
					cells[i] = value
				}
			}
		}
		if zooms == mostZooms || !p.zoom(cells) {
			break
		}
	}
	top, total := exponentiate(cells), 0.0
	for i, mass := range cells {
		total += mass
		cells[i] = total
	}
	p.cumulative = cells
	return top + math.Log(total*p.shape.width()*p.logScale.width()/p.law.usual)
}

// zoom moves the grid to the cells that matter, and reports whether that is worth another pass.
func (p *Posterior) zoom(cells []float64) bool {
	top := slices.Max(cells)
	if math.IsInf(top, -1) {
		return false
	}
	rows, columns := [2]int{side, 0}, [2]int{side, 0}
	for i, value := range cells {
		if value > top-negligible {
			rows, columns = [2]int{min(rows[0], i/side), max(rows[1], i/side)}, [2]int{min(columns[0], i%side), max(columns[1], i%side)}
		}
	}
	shape, logScale := p.shape.around(rows), p.logScale.around(columns)
	shape = span{max(shape.from, p.law.least), min(shape.to, p.law.most)}
	if p.shape.serves(shape) && p.logScale.serves(logScale) {
		return false
	}
	p.shape, p.logScale = shape, logScale
	return true
}

// around returns the range of some cells with one more on each side, or with many more where
// they reach the edge.
func (s span) around(cells [2]int) span {
	from, to := float64(cells[0]-1), float64(cells[1]+2)
	if cells[0] == 0 {
		from = -side / 4
	}
	if cells[1] == side-1 {
		to = side + side/4
	}
	return span{s.at(from), s.at(to)}
}

// serves reports whether the span holds the needed one, and is not twice as wide.
func (s span) serves(needed span) bool {
	slack := s.width() / side / 2 // for rounding
	return needed.from > s.from-slack && needed.to < s.to+slack && s.width() < 2*needed.width()
}

// Draw returns the tail at the quantile u of the shape, and v of the scale given the shape.
// Both lie strictly between 0 and 1, and the Weight must be positive.
func (p *Posterior) Draw(u, v float64) Tail {
	before := func(cell int) float64 {
		if cell == 0 {
			return 0
		}
		return p.cumulative[cell-1]
	}
	// locate returns the cell that holds a quantile of those from first to before last.
	locate := func(quantile float64, first, last int) (cell int, mass float64) {
		mass = before(first) + quantile*(before(last)-before(first))
		cell, _ = slices.BinarySearch(p.cumulative[first:last-1], mass)
		return first + cell, mass
	}
	within := func(mass float64, first, last int) float64 {
		return (mass - before(first)) / max(before(last)-before(first), math.SmallestNonzeroFloat64)
	}
	cell, mass := locate(u, 0, side*side)
	first := cell / side * side
	row := float64(cell/side) + within(mass, first, first+side)
	cell, mass = locate(v, first, first+side)
	return p.tail(row, float64(cell%side)+within(mass, cell, cell+1))
}
