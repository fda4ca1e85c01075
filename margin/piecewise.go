package margin

import (
	"fmt"
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A knot is where a piece of a piecewise law starts: the amount, the cumulative hazard
// −log P(X > x) there, and the piece's shape.
type knot struct{ x, hazard, xi float64 }

// piecewise is a continuous law that is generalised Pareto from each knot to the next, and beyond
// the last. So it can follow any data, and still has closed forms for all that the engines ask.
type piecewise struct {
	knots  []knot
	pieces []pareto
	// At each knot: E min(X, x), and E (X − x)₊.
	limited, excess []float64
}

// mostBend bounds xi times a piece's hazard. Its density then changes by a factor of e¹² at most,
// which its inverse can undo with digits to spare.
const mostBend = 12

// newPiecewise takes ascending knots, the first with the hazard 0, and the last piece's scale.
// The other scales follow from the next knot.
func newPiecewise(knots []knot, beta float64) *piecewise {
	n := len(knots)
	l := &piecewise{knots, make([]pareto, n), make([]float64, n), make([]float64, n)}
	l.pieces[n-1], l.limited[0] = newPareto(knots[n-1].xi, beta), knots[0].x
	for k, from := range knots[:n-1] {
		to := knots[k+1]
		l.pieces[k] = newPareto(from.xi, (to.x-from.x)/numeric.Growth(from.xi, to.hazard-from.hazard))
		l.excess[k] = l.within(k, from.hazard, to.hazard)
		l.limited[k+1] = l.limited[k] + l.excess[k]
	}
	l.excess[n-1] = math.Exp(-knots[n-1].hazard) * l.pieces[n-1].mean()
	for k := n - 2; k >= 0; k-- {
		l.excess[k] += l.excess[k+1]
	}
	return l
}

// checkKnots says why stored knots make no law, if they do not.
func checkKnots(knots []knot, beta float64) error {
	if len(knots) == 0 || knots[0].hazard != 0 {
		return fmt.Errorf("%s: there must be knots, and the first must have the hazard 0", Averaged)
	}
	last := knots[len(knots)-1]
	if _, err := paretoFamily.law([]float64{last.xi, beta}); err != nil {
		return err
	}
	for k, from := range knots[:len(knots)-1] {
		to := knots[k+1]
		if !(from.x < to.x && from.hazard < to.hazard && to.hazard < -rarest && max(-from.x, to.x) <= largest) {
			return fmt.Errorf("%s: the knots' amounts and hazards must ascend within range, but knot %d has %g and %g", Averaged, k+2, to.x, to.hazard)
		}
		if math.Abs(from.xi)*(to.hazard-from.hazard) > 2*mostBend {
			return fmt.Errorf("%s: the shape %g of knot %d is too large", Averaged, from.xi, k+1)
		}
	}
	return nil
}

// within returns the integral of P(X > x) over piece k, between two hazards.
func (l *piecewise) within(k int, from, to float64) float64 {
	p := l.pieces[k]
	return math.Exp(p.xi*(from-l.knots[k].hazard)-from) * p.beta * numeric.Growth(p.xi-1, to-from)
}

// locate returns the piece that holds x, and the cumulative hazard at x.
func (l *piecewise) locate(x float64) (k int, hazard float64) {
	k = sort.Search(len(l.knots)-1, func(i int) bool { return l.knots[i+1].x > x })
	hazard = l.knots[k].hazard + l.pieces[k].hazard(max(x-l.knots[k].x, 0))
	if k+1 < len(l.knots) {
		hazard = min(hazard, l.knots[k+1].hazard)
	}
	return k, hazard
}

func (l *piecewise) atHazard(hazard float64) float64 {
	k := sort.Search(len(l.knots)-1, func(i int) bool { return l.knots[i+1].hazard > hazard })
	x := l.knots[k].x + l.pieces[k].beta*numeric.Growth(l.pieces[k].xi, hazard-l.knots[k].hazard)
	if k+1 < len(l.knots) {
		x = min(x, l.knots[k+1].x)
	}
	return x
}

func (l *piecewise) last() pareto { return l.pieces[len(l.pieces)-1] }

func (l *piecewise) support() (lo, hi float64) {
	_, hi = l.last().support()
	return l.knots[0].x, l.knots[len(l.knots)-1].x + hi
}

func (l *piecewise) logTails(x float64) (lower, upper float64) {
	_, hazard := l.locate(x)
	return numeric.Log1mExp(-hazard), -hazard
}

func (l *piecewise) logDensity(x, _ float64) float64 {
	k, _ := l.locate(x)
	return l.pieces[k].logDensity(x-l.knots[k].x, 0) - l.knots[k].hazard
}

func (l *piecewise) quantile(p, rest float64) float64 { return l.atHazard(hazardOf(p, rest)) }

func (l *piecewise) mean() float64 { return l.knots[0].x + l.excess[0] }

func (l *piecewise) limitedMean(x float64) float64 {
	k, hazard := l.locate(x)
	return l.limited[k] + l.within(k, l.knots[k].hazard, hazard)
}

func (l *piecewise) excessMean(x float64) float64 {
	k, hazard := l.locate(x)
	if k+1 == len(l.knots) {
		return math.Exp(-l.knots[k].hazard) * l.last().excessMean(x-l.knots[k].x)
	}
	return l.within(k, hazard, l.knots[k+1].hazard) + l.excess[k+1]
}

func (l *piecewise) tailIndex() float64 { return l.last().tailIndex() }

// uniformXi makes a last piece uniform, over the length of its scale.
const uniformXi = -1

// sliver returns a distance from x that no figure shows, yet rounding does not lose.
func sliver(x float64) float64 { return max(1e-12*math.Abs(x), smallest) }

func apart(a, b float64) bool { return b-a > 2*sliver(b) }

// pieceHazard is the length of a traced piece. Its ends and middle lie on the curve, so a
// lognormal or Weibull tail is followed to about 10⁻⁴.
const pieceHazard = 0.5

// traced returns the law that has the body's knots, and from the last of them follows a curve of
// amounts by cumulative hazard, up to a hazard. Beyond that it keeps the shape that it has reached.
func traced(body []knot, upTo float64, curve func(hazard float64) float64) *piecewise {
	knots, beta := append(make([]knot, 0, 2*len(body)), body...), 0.0
	for {
		from := &knots[len(knots)-1]
		middle, to := curve(from.hazard+pieceHazard/2), curve(from.hazard+pieceHazard)
		if !apart(from.x, middle) || !apart(middle, to) || to > maxAmount {
			if beta == 0 { // the curve is flat from its start
				from.xi, beta = uniformXi, sliver(from.x)
			}
			return newPiecewise(knots, beta)
		}
		bend := min(max(2*math.Log((to-middle)/(middle-from.x)), -mostBend), mostBend)
		from.xi = bend / pieceHazard
		if beta = (to - from.x) / numeric.Growth(from.xi, pieceHazard); from.hazard >= upTo {
			return newPiecewise(knots, beta)
		}
		knots, beta = append(knots, knot{to, from.hazard + pieceHazard, from.xi}), beta*math.Exp(bend)
	}
}
