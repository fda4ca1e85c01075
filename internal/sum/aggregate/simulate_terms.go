package aggregate

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// exactTolerance is for the parts of a simulation that come from quadrature.
	exactTolerance = 1e-5
	// neverDrawn is a probability so small that no simulation meets it.
	neverDrawn = 1e-18
)

// A term is what one line adds to a simulated sum, with what is known of it exactly.
type term struct {
	line *payout
	// shared is the law of a line that is shared pro rata, if it is known.
	shared *pair
	// unknown says that the line is shared pro rata under a law that is not, and has a
	// finite mean. It is simulated in full.
	unknown bool
	// deficit bounds how far below 0 the line goes.
	deficit float64
}

// newTerm takes the law of an expense that is shared pro rata, or nil.
func newTerm(lines []*payout, j int, shared *pair) term {
	t := term{line: lines[j], shared: shared}
	if t.line.least < 0 {
		t.deficit = max(-t.line.quantile(neverDrawn, 1), 0)
	}
	t.unknown = t.line.loss != noLoss && shared == nil && (t.line.mean() != unbounded || lines[t.line.loss].most <= 0)
	return t
}

// mean returns E Y, or 0 if that is left to the simulation.
func (t term) mean() Value {
	switch {
	case t.unknown:
		return Value{}
	case t.shared != nil:
		return t.shared.mean(exactTolerance)
	}
	return t.line.mean()
}

// A ceiling splits each term into min(Y, cap), which is simulated, and E(Y − cap)₊, which is known.
type ceiling struct {
	caps   []float64
	excess []Value
}

// ceilingFor caps the terms where each alone takes the sum past the amount.
func ceilingFor(terms []term, amount float64) ceiling {
	level := max(amount, 0)
	for _, t := range terms {
		level += t.deficit
	}
	c := ceiling{make([]float64, len(terms)), make([]Value, len(terms))}
	for j, t := range terms {
		switch c.caps[j] = level; {
		case t.unknown:
			c.caps[j] = math.Inf(1)
		case t.shared != nil:
			c.excess[j] = t.shared.price(Layer{level, math.Inf(1)}, exactTolerance)
		default:
			c.excess[j] = t.line.excess(level)
		}
	}
	return c
}

// paid sets dst to what the layer pays of each draw's sum, or if it is unlimited, of the sum of
// the capped terms.
func (c ceiling) paid(dst, spare []float64, layer Layer, amounts [][]float64, sums []float64) {
	copy(dst, sums)
	if layer.Unlimited() {
		clear(dst)
		for j, column := range amounts {
			vmath.Clamp(spare, column, math.Inf(-1), c.caps[j])
			vmath.AddScaled(dst, dst, 1, spare)
		}
	}
	vmath.Affine(dst, dst, 1, -layer.Attachment)
	vmath.Clamp(dst, dst, 0, layer.Limit)
}

func (c ceiling) totalExcess() (total Value) {
	for _, excess := range c.excess {
		total = total.plus(1, excess)
	}
	return total
}
