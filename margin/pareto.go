package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// maxXi bounds the size of a tail's shape. At 100 its 99.95% quantile overflows.
	maxXi = 100
	// leastFittedXi keeps a fit above −1, below which the likelihood has no bound.
	leastFittedXi = -0.95
)

// paretoFamily fits the excesses over a threshold. It is no body, so it is not listed.
var paretoFamily = &family{
	name:   "tail",
	params: []parameter{{"xi", -maxXi, maxXi}, scaleParam("beta")},
	build:  func(p []float64) law { return newPareto(p[0], p[1]) },
	chart: chart{
		lo: []float64{leastFittedXi, -wide}, hi: []float64{maxXi / 2, wide},
		starts: startAt([]float64{0.3, 0.3}),
		params: func(c []float64, f frame) []float64 { return []float64{c[0], math.Exp(f.logCentre + c[1])} },
	},
}

// pareto is the generalised Pareto law of an excess: F(x) = 1 − (1 + xi·x/beta)^(−1/xi)
// for x > 0, and for x < −beta/xi if xi < 0. At xi = 0 it is exponential.
type pareto struct{ xi, beta, logBeta float64 }

var _ hazardLaw = pareto{}

// negligibleXi is the size below which xi·H is lost in rounding for every hazard H
// that does not underflow, and 1/xi might overflow.
const negligibleXi = 1e-20

func newPareto(xi, beta float64) pareto {
	if math.Abs(xi) < negligibleXi {
		xi = 0
	}
	return pareto{xi, beta, math.Log(beta)}
}

func (g pareto) support() (lo, hi float64) {
	if g.xi < 0 {
		return 0, -g.beta / g.xi
	}
	return 0, math.Inf(1)
}

func (g pareto) hazard(x float64) float64 {
	if g.xi == 0 {
		return x / g.beta
	}
	return math.Log1p(max(g.xi*x/g.beta, -1)) / g.xi
}

func (g pareto) logTails(x float64) (lower, upper float64) {
	h := g.hazard(x)
	return numeric.Log1mExp(-h), -h
}

func (g pareto) logDensity(x, _ float64) float64 {
	h := g.hazard(x)
	if math.IsInf(h, 1) {
		return -h
	}
	return -g.logBeta - (1+g.xi)*h
}

func (g pareto) logDensities(dst, x, _ []float64, _ *workspace) {
	g.hazards(dst, x)
	for i, h := range dst {
		if dst[i] = -h; !math.IsInf(h, 1) {
			dst[i] = -g.logBeta - (1+g.xi)*h
		}
	}
}

func (g pareto) quantile(p, rest float64) float64 {
	return g.beta * numeric.Growth(g.xi, hazardOf(p, rest))
}

func (g pareto) mean() float64 {
	if g.xi >= 1 {
		return math.Inf(1)
	}
	return g.beta / (1 - g.xi)
}

func (g pareto) limitedMean(x float64) float64 { return g.beta * numeric.Growth(g.xi-1, g.hazard(x)) }

func (g pareto) excessMean(x float64) float64 { return g.mean() * math.Exp((g.xi-1)*g.hazard(x)) }

func (g pareto) tailIndex() float64 {
	if g.xi > 0 {
		return 1 / g.xi
	}
	return math.Inf(1)
}

func (g pareto) hazards(dst, x []float64) {
	vmath.Affine(dst, x, 1/g.beta, 0)
	if g.xi != 0 {
		vmath.Affine(dst, dst, g.xi, 0)
		vmath.Clamp(dst, dst, -1, math.Inf(1))
		vmath.Log1p(dst, dst)
		vmath.Affine(dst, dst, 1/g.xi, 0)
	}
}

func (g pareto) atHazards(dst, h []float64) {
	if g.xi == 0 {
		vmath.Affine(dst, h, g.beta, 0)
		return
	}
	vmath.Affine(dst, h, g.xi, 0)
	vmath.Expm1(dst, dst)
	vmath.Affine(dst, dst, g.beta/g.xi, 0)
}
