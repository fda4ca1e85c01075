package margin

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/model/pieces"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// piecewise is the law of an averaged margin. It is continuous.
type piecewise struct{ *pieces.Law }

type knot = pieces.Knot

func newPiecewise(knots []knot, beta float64) piecewise { return piecewise{pieces.New(knots, beta)} }

// checkKnots says why stored knots make no law, if they do not.
func checkKnots(knots []knot, beta float64) error {
	if len(knots) == 0 || knots[0].Hazard != 0 {
		return fmt.Errorf("%s: there must be knots, and the first must have the hazard 0", Averaged)
	}
	last := knots[len(knots)-1]
	if _, err := paretoFamily.law([]float64{last.Xi, beta}); err != nil {
		return err
	}
	for k, from := range knots[:len(knots)-1] {
		to := knots[k+1]
		if !(from.X < to.X && from.Hazard < to.Hazard && to.Hazard < -rarest && max(-from.X, to.X) <= largest) {
			return fmt.Errorf("%s: the knots' amounts and hazards must ascend within range, but knot %d has %g and %g", Averaged, k+2, to.X, to.Hazard)
		}
		if math.Abs(from.Xi)*(to.Hazard-from.Hazard) > 2*pieces.MostBend {
			return fmt.Errorf("%s: the shape %g of knot %d is too large", Averaged, from.Xi, k+1)
		}
	}
	return nil
}

func (l piecewise) piece(k int) pareto { return newPareto(l.Knots[k].Xi, l.Scales[k]) }

func (l piecewise) last() pareto { return l.piece(len(l.Knots) - 1) }

func (l piecewise) support() (lo, hi float64) {
	_, hi = l.last().support()
	return l.Knots[0].X, l.Knots[len(l.Knots)-1].X + hi
}

func (l piecewise) logTails(x float64) (lower, upper float64) {
	_, hazard := l.Locate(x)
	return numeric.Log1mExp(-hazard), -hazard
}

func (l piecewise) logDensity(x, _ float64) float64 {
	k, _ := l.Locate(x)
	return l.piece(k).logDensity(x-l.Knots[k].X, 0) - l.Knots[k].Hazard
}

func (l piecewise) quantile(p, rest float64) float64 { return l.At(hazardOf(p, rest)) }
func (l piecewise) mean() float64                    { return l.Mean() }
func (l piecewise) limitedMean(x float64) float64    { return l.Limited(x) }
func (l piecewise) excessMean(x float64) float64     { return l.Excess(x) }
func (l piecewise) tailIndex() float64               { return l.last().tailIndex() }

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
func traced(body []knot, upTo float64, curve func(hazard float64) float64) piecewise {
	knots, beta := append(make([]knot, 0, 2*len(body)), body...), 0.0
	for {
		from := &knots[len(knots)-1]
		middle, to := curve(from.Hazard+pieceHazard/2), curve(from.Hazard+pieceHazard)
		if !apart(from.X, middle) || !apart(middle, to) || to > maxAmount {
			if beta == 0 { // the curve is flat from its start
				from.Xi, beta = uniformXi, sliver(from.X)
			}
			return newPiecewise(knots, beta)
		}
		bend := min(max(2*math.Log((to-middle)/(middle-from.X)), -pieces.MostBend), pieces.MostBend)
		from.Xi = bend / pieceHazard
		if beta = (to - from.X) / numeric.Growth(from.Xi, pieceHazard); from.Hazard >= upTo {
			return newPiecewise(knots, beta)
		}
		knots, beta = append(knots, knot{X: to, Hazard: from.Hazard + pieceHazard, Xi: from.Xi}), beta*math.Exp(bend)
	}
}
