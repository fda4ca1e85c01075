// Package adaptive integrates functions that have steep rises and many jumps.
//
// Unlike the Gauss rule of numeric.Integrate, its rule has nodes at the ends of each
// panel, so no step can hide there. It asks where a panel is not smooth only when that
// panel's error matters, so thousands of small jumps need not all be visited.
package adaptive

import (
	"container/heap"
	"math"
)

const (
	// leastWidth, relative to 1 + |x|, is a panel that is all inset.
	leastWidth = 4 * inset
	// grading is the part of a panel that is split off next to a break, where a power
	// law may start: the rule still fits the rest well, and it gets there twice as fast.
	grading = 0.25
	// noiseGain is how much the rule's estimate of its error magnifies noise in the values.
	noiseGain = 2
	// negligiblePart of the error is not worth curing.
	negligiblePart = 0.1
	// recountAfter is the fall of the error after which the running sums have lost
	// enough digits to be added afresh.
	recountAfter = 1e-4
)

// A Problem is an integral from the first to the last of the ascending, finite Cuts.
type Problem struct {
	// F sets dst to the integrand at the ascending Nodes of one panel.
	F    func(dst, x []float64) Hidden
	Cuts []float64
	// Bound, if not nil, bounds the size of the integral between two neighbouring Cuts.
	// F is not called there unless so much matters.
	Bound func(a, b float64) float64
	// Break, if not nil, returns a place between a and b where F is not smooth, or NaN.
	Break func(a, b float64) float64
	// Allowed returns the error that will do for the given value of the integral.
	Allowed func(value float64) float64
	// MaxSplits limits the splits that are not at a Break.
	MaxSplits int
}

// Hidden holds the errors of a panel's integral that the integrand's values do not show.
type Hidden struct {
	// Doubt is what the nodes may have missed, and narrower panels would find.
	Doubt float64
	// Noise comes from errors of the values themselves, which no splitting cures.
	Noise float64
}

type panel struct {
	a, b, value    float64
	err, noise     float64 // what splitting can cure, and what it cannot
	breakA, breakB bool    // whether that end is a break, or an end of the integral
	skipped        bool    // err is the Bound
}

// panels is a heap with the largest error first.
type panels []panel

func (h panels) Len() int           { return len(h) }
func (h panels) Less(i, j int) bool { return h[i].err > h[j].err }
func (h panels) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *panels) Push(p any)        { *h = append(*h, p.(panel)) }
func (h *panels) Pop() any          { panic("adaptive: panels are replaced, never removed") }

func (h panels) total() (value, err float64) {
	for _, p := range h {
		value, err = value+p.value, err+p.err+p.noise
	}
	return value, err
}

// Integrate returns the integral and a cautious estimate of its error, which is above
// what is Allowed only because of noise, or if the splits ran out.
func (p Problem) Integrate() (value, err float64) {
	var store [2 * Nodes]float64
	measure := func(q panel) panel {
		x, values := store[:Nodes], store[Nodes:]
		placeNodes(x, q.a, q.b)
		hidden := p.F(values, x)
		q.value, q.err, q.noise, q.skipped = Rule(values, q.b-q.a), ruleError(values, q.b-q.a)+hidden.Doubt, hidden.Noise, false
		if q.err < noiseGain*q.noise || q.b-q.a < leastWidth*(1+math.Abs(q.a)) {
			q.err, q.noise = 0, q.noise+q.err
		}
		return q
	}
	open := make(panels, 0, 2*len(p.Cuts))
	for i := 1; i < len(p.Cuts); i++ {
		q := panel{a: p.Cuts[i-1], b: p.Cuts[i], breakA: i == 1, breakB: i == len(p.Cuts)-1}
		if p.Bound == nil {
			q = measure(q)
		} else {
			q.err, q.skipped = p.Bound(q.a, q.b), true
		}
		open = append(open, q)
	}
	heap.Init(&open)
	value, err = open.total()
	counted := err
	for splits := 0; len(open) > 0 && open[0].err > 0 && err > p.Allowed(value) && splits < p.MaxSplits; {
		worst := open[0]
		var added panel
		if worst.skipped {
			open[0] = measure(worst)
		} else {
			at, isBreak := p.split(worst)
			if !isBreak {
				splits++
			}
			open[0] = measure(panel{a: worst.a, b: at, breakA: worst.breakA, breakB: isBreak})
			added = measure(panel{a: at, b: worst.b, breakA: isBreak, breakB: worst.breakB})
		}
		value += open[0].value + added.value - worst.value
		err += open[0].err + open[0].noise + added.err + added.noise - worst.err - worst.noise
		heap.Fix(&open, 0)
		if added.b > added.a {
			open = append(open, added)
			heap.Fix(&open, len(open)-1)
		}
		if !(err > recountAfter*counted) {
			value, err = open.total()
			counted = err
		}
		if open[0].err*float64(len(open)) < negligiblePart*err {
			break // the error is nearly all noise
		}
	}
	return open.total()
}

// split says where to divide a panel.
func (p Problem) split(q panel) (at float64, isBreak bool) {
	if p.Break != nil {
		first, last := Inside(q.a, q.b)
		if at := p.Break(first, last); at > first && at < last {
			return at, true
		}
	}
	switch {
	case q.breakA == q.breakB:
		return (q.a + q.b) / 2, false
	case q.breakA:
		return q.a + grading*(q.b-q.a), false
	}
	return q.b - grading*(q.b-q.a), false
}
