// Package pieces holds the law that is generalised Pareto from each of some knots to the next,
// and beyond the last. It can follow any data or any other law, and still has closed forms for
// its tails, quantiles and limited means.
package pieces

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Knot is where a piece starts: the amount, the cumulative hazard −log P(X > x) there, and the
// piece's shape. Two knots at one amount make an atom.
type Knot struct{ X, Hazard, Xi float64 }

// MostBend bounds Xi times a piece's length in hazard. Its density then changes by a factor of
// e¹² at most, which its inverse can undo with digits to spare.
const MostBend = 12

// A Law is immutable. Its methods take amounts from the first knot on.
type Law struct {
	Knots []Knot
	// Scales has each piece's beta: P(X > x) = e^(−Hazard)·(1 + Xi·(x − X)/beta)^(−1/Xi).
	Scales []float64
	// At each knot: E min(X, x), and E (X − x)₊.
	limited, excess []float64
}

// New takes knots of ascending hazards, the first 0, and the last piece's scale. The other scales
// follow from the next knot.
func New(knots []Knot, scale float64) *Law {
	n := len(knots)
	l := &Law{knots, make([]float64, n), make([]float64, n), make([]float64, n)}
	l.Scales[n-1], l.limited[0] = scale, knots[0].X
	for k, from := range knots[:n-1] {
		to := knots[k+1]
		l.Scales[k] = (to.X - from.X) / numeric.Growth(from.Xi, to.Hazard-from.Hazard)
		l.excess[k] = l.within(k, from.Hazard, to.Hazard)
		l.limited[k+1] = l.limited[k] + l.excess[k]
	}
	l.excess[n-1] = l.beyond(knots[n-1].Hazard)
	for k := n - 2; k >= 0; k-- {
		l.excess[k] += l.excess[k+1]
	}
	return l
}

// within returns the integral of P(X > x) over piece k, between two hazards.
func (l *Law) within(k int, from, to float64) float64 {
	knot := l.Knots[k]
	if l.Scales[k] == 0 || from >= to {
		return 0
	}
	return math.Exp(knot.Xi*(from-knot.Hazard)-from) * l.Scales[k] * numeric.Growth(knot.Xi-1, to-from)
}

// beyond is within for the rest of the last piece.
func (l *Law) beyond(hazard float64) float64 { return l.within(len(l.Knots)-1, hazard, math.Inf(1)) }

// Locate returns the piece that holds x, and the cumulative hazard at x.
func (l *Law) Locate(x float64) (k int, hazard float64) {
	k = sort.Search(len(l.Knots)-1, func(i int) bool { return l.Knots[i+1].X > x })
	knot, y := l.Knots[k], max(x-l.Knots[k].X, 0)/l.Scales[k]
	switch {
	case l.Scales[k] == 0:
		y = math.Inf(1)
	case knot.Xi != 0:
		y = math.Log1p(max(knot.Xi*y, -1)) / knot.Xi
	}
	if k+1 < len(l.Knots) {
		return k, min(knot.Hazard+y, l.Knots[k+1].Hazard)
	}
	return k, knot.Hazard + y
}

// At returns the amount at a cumulative hazard.
func (l *Law) At(hazard float64) float64 {
	k := sort.Search(len(l.Knots)-1, func(i int) bool { return l.Knots[i+1].Hazard > hazard })
	x := l.Knots[k].X + l.Scales[k]*numeric.Growth(l.Knots[k].Xi, hazard-l.Knots[k].Hazard)
	if k+1 < len(l.Knots) {
		return min(x, l.Knots[k+1].X)
	}
	return x
}

// Mean returns E X, which may be +Inf.
func (l *Law) Mean() float64 { return l.Knots[0].X + l.excess[0] }

// Limited returns E min(X, x).
func (l *Law) Limited(x float64) float64 {
	k, hazard := l.Locate(x)
	return l.limited[k] + l.within(k, l.Knots[k].Hazard, hazard)
}

// Excess returns E (X − x)₊.
func (l *Law) Excess(x float64) float64 {
	k, hazard := l.Locate(x)
	if k+1 == len(l.Knots) {
		return l.beyond(hazard)
	}
	return l.within(k, hazard, l.Knots[k+1].Hazard) + l.excess[k+1]
}

// Shape returns the Xi of a piece of some length in hazard, whose mean lies the given share of
// the way from its start to its end; or the nearest that MostBend allows.
func Shape(share, length float64) float64 {
	excess := func(bend float64) float64 {
		xi := bend / length
		return (math.Exp(-length)-numeric.Growth(xi-1, length)/numeric.Growth(xi, length))/math.Expm1(-length) - share
	}
	if bend, ok := numeric.Root(excess, -MostBend, MostBend, 1e-12); ok {
		return bend / length
	}
	return math.Copysign(MostBend, excess(0)) / length
}
