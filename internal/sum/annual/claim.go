package annual

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/margin"
)

// A Claim is the law of one claim's sum S.
type Claim struct {
	// limited returns E min(S, x), survival P(S > x), and beyond the least x with P(S > x) ≤ q.
	limited, survival, beyond func(float64) float64
	least, mean               float64
	// index is the order below which moments are finite.
	index float64
	// marks are amounts at whose sums and differences the law may have atoms.
	marks []float64
	// means has each line's. parts, unless S is one line, sets dst to each line's E[X_j; S > x].
	means []float64
	parts func(dst []float64, x float64)
}

// neverBelow is the chance of what lies below the least amount of a line that has none.
const neverBelow = 1e-18

// ofLine returns what a line pays under its cover, which may be nil.
func ofLine(m *margin.Margin, cover *aggregate.Layer) *Claim {
	c := &Claim{limited: m.LimitedMean, survival: m.Survival, mean: m.Mean(), index: m.TailIndex()}
	c.least, _ = m.Quantile(neverBelow) // a probability, as q is
	c.beyond = func(q float64) float64 {
		x, _ := m.UpperQuantile(q)
		return max(x, c.least)
	}
	if cover != nil {
		c = c.layer(*cover)
	}
	c.means = []float64{c.mean}
	return c
}

// upTo is limited, for +Inf too.
func (c *Claim) upTo(x float64) float64 {
	if math.IsInf(x, 1) {
		return c.mean
	}
	return c.limited(x)
}

// layer returns what a layer pays of the claim.
func (c *Claim) layer(l aggregate.Layer) *Claim {
	below := c.limited(l.Attachment)
	paid := &Claim{
		limited: func(x float64) float64 { return min(x, 0) + c.limited(l.Attachment+min(max(x, 0), l.Limit)) - below },
		beyond:  func(q float64) float64 { return l.Pays(c.beyond(q)) },
		least:   l.Pays(c.least), mean: c.upTo(l.Attachment+l.Limit) - below, index: c.index,
	}
	paid.survival = func(x float64) float64 {
		switch {
		case x < 0:
			return 1
		case x >= l.Limit:
			return 0
		}
		return c.survival(l.Attachment + x)
	}
	if !l.Unlimited() {
		paid.index, paid.marks = math.Inf(1), []float64{l.Limit}
	}
	return paid
}

// without returns what a layer leaves of the claim.
func (c *Claim) without(l aggregate.Layer) *Claim {
	left := func(x float64) float64 { return min(x, l.Attachment) + max(x-l.Attachment-l.Limit, 0) }
	below, ceded := c.limited(l.Attachment), c.layer(l).mean
	kept := &Claim{
		beyond: func(q float64) float64 { return left(c.beyond(q)) },
		least:  left(c.least), mean: c.mean - ceded, index: c.index, marks: append([]float64{l.Attachment}, c.marks...),
	}
	kept.limited = func(x float64) float64 {
		if x <= l.Attachment || l.Unlimited() {
			return c.limited(min(x, l.Attachment))
		}
		return c.limited(x+l.Limit) - ceded
	}
	kept.survival = func(x float64) float64 {
		if x < l.Attachment {
			return c.survival(x)
		}
		return c.survival(x + l.Limit)
	}
	if l.Unlimited() {
		kept.mean, kept.index = below, math.Inf(1)
	}
	return kept
}

// between returns what can be rounded to cells of the claim, given that it lies above one amount
// and up to another, less an offset. If it never does, that is 0.
func (c *Claim) between(from, to, offset float64) *Claim {
	reached, passed, start := c.survival(from), c.survival(to), max(from, c.least)
	if reached <= passed {
		return &Claim{limited: func(x float64) float64 { return min(x, 0) }}
	}
	before := c.limited(start)
	return &Claim{least: start - offset, limited: func(x float64) float64 {
		if x = min(x+offset, to); x <= start {
			return x - offset
		}
		return start - offset + (c.limited(x)-before-(x-start)*passed)/(reached-passed)
	}}
}

// cells returns P(S > k·step) for n values of k from first on, for the claim that is rounded up or
// down to a multiple of the step so that it keeps its mean. Rounding to the nearest would lose the
// mean of many small claims.
func (c *Claim) cells(first, n int, step float64) []float64 {
	cells, before := make([]float64, n), c.limited(float64(first)*step)
	for k := range cells {
		upTo := c.limited(float64(first+k+1) * step)
		cells[k], before = (upTo-before)/step, upTo
	}
	return cells
}

// origin returns the multiple of the step at which the claim's cells start.
func (c *Claim) origin(step float64) int { return int(math.Floor(min(c.least, 0) / step)) }

// variance integrates the square of the quantile over the log-odds of its probability.
func (c *Claim) variance(tolerance float64) aggregate.Value {
	if c.index <= 2 {
		return aggregate.Value{Value: math.Inf(1)}
	}
	v := numeric.Integrate(func(dst, odds []float64) {
		for i, z := range odds {
			q := numeric.Logistic(-z)
			gap := (c.beyond(q) - c.mean) * math.Sqrt(q*numeric.Logistic(z)) // the amount's own square may overflow
			dst[i] = gap * gap
		}
	}, []float64{-35, -8, -2, 2, 8, 20, 50, 150, 600}, 0, tolerance)
	return aggregate.Value{Value: v.Value, Error: v.Error}
}
