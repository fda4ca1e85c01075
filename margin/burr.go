package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// steepestBurr is where alpha stops on the way to Weibull's law. The
	// log-likelihood is then within about n·10⁻⁹ of its supremum.
	steepestBurr = 1e9
	// sharpestCorner is where alpha stops on the way to a Pareto law, whose density
	// jumps at its least value. Sharper corners are finer than the gaps in the data.
	sharpestCorner = 1e-5
)

var burrFamily = &family{
	name:   "burr",
	params: []parameter{shapeParam("alpha"), shapeParam("gamma"), scaleParam("scale")},
	build:  func(p []float64) law { return newBurr(p[0], p[1], p[2]) },
	chart: chart{
		lo: []float64{math.Log(sharpestCorner), -wide, -wide}, hi: []float64{math.Log(steepestBurr), wide, wide},
		starts: startAt([]float64{0, 0, 0}, []float64{-1.5, -1, 0}, []float64{2, 0, 0}),
		params: func(c []float64, f frame) []float64 {
			alpha := math.Exp(c[0])
			return append([]float64{alpha}, gb2Params(alpha, 1, c[1], c[2], f)...)
		},
	},
}

// burr is the law F(x) = 1 − (1 + (x/scale)^gamma)^(−alpha), for x > 0. It is gb2
// with tau = 1, whose means it keeps.
type burr struct{ gb2 }

var _ hazardLaw = burr{}

func newBurr(alpha, gamma, scale float64) burr { return burr{newGB2(alpha, gamma, 1, scale)} }

func (b burr) logTails(x float64) (lower, upper float64) {
	upper = -b.alpha * numeric.Softplus(b.score(x))
	return numeric.Log1mExp(upper), upper
}

func (b burr) quantile(p, rest float64) float64 {
	return scaled(b.scale, logExpm1(hazardOf(p, rest)/b.alpha)/b.gamma)
}

func (b burr) hazards(dst, x []float64) {
	logRatios(dst, x, b.scale, b.gamma)
	vmath.Softplus(dst, dst)
	vmath.Affine(dst, dst, b.alpha, 0)
}

func (b burr) atHazards(dst, h []float64) {
	vmath.Affine(dst, h, 1/b.alpha, 0)
	logExpm1s(dst)
	vmath.Affine(dst, dst, 1/b.gamma, b.logScale)
	vmath.Exp(dst, dst)
}
