package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// flattestGompertz is where the dispersion stops on the way to the exponential law,
// in units of the data's spread.
const flattestGompertz = 1e9

var gompertzFamily = &family{
	name:   "gompertz",
	params: []parameter{locationParam("mode"), scaleParam("dispersion")},
	build: func(p []float64) law {
		return gompertz{mode: p[0], dispersion: p[1], logDispersion: math.Log(p[1])}
	},
	// The logarithms of the hazard rate at the centre, and of the dispersion.
	chart: chart{
		lo: []float64{-wide, -wide}, hi: []float64{wide, math.Log(flattestGompertz)},
		starts: startAt([]float64{-0.5, 0}, []float64{0, 5}),
		params: func(c []float64, f frame) []float64 {
			dispersion := f.spread * math.Exp(c[1])
			return []float64{f.centre - dispersion*(c[0]+c[1]), dispersion}
		},
	},
}

// gompertz is the law of a life whose hazard rate at the age x > 0 is
// exp((x − mode)/dispersion)/dispersion.
type gompertz struct {
	positive
	light
	mode, dispersion, logDispersion float64
}

var _ hazardLaw = gompertz{}

func (g gompertz) score(x float64) float64 { return (x - g.mode) / g.dispersion }

// hazard returns the cumulative hazard, e^score(x) − e^score(0).
func (g gompertz) hazard(x float64) float64 {
	return -math.Exp(g.score(x)) * math.Expm1(-x/g.dispersion)
}

func (g gompertz) logTails(x float64) (lower, upper float64) {
	h := g.hazard(x)
	return numeric.Log1mExp(-h), -h
}

func (g gompertz) logDensity(x, _ float64) float64 {
	h := g.hazard(x)
	if math.IsInf(h, 1) {
		return -h
	}
	return g.score(x) - g.logDispersion - h
}

func (g gompertz) quantile(p, rest float64) float64 {
	return g.dispersion * numeric.Softplus(numeric.Log(hazardOf(p, rest))-g.score(0))
}

// expectation returns the mean remaining life at x, dispersion·e^y·E₁(y) with y = e^score(x).
func (g gompertz) expectation(x float64) float64 {
	return g.dispersion * special.ScaledE1(g.score(x))
}

func (g gompertz) mean() float64 { return g.expectation(0) }

func (g gompertz) excessMean(x float64) float64 { return math.Exp(-g.hazard(x)) * g.expectation(x) }

func (g gompertz) limitedMean(x float64) float64 {
	// The difference keeps its digits unless x is early in life, where F is small
	// and smooth, and is integrated.
	const early = 0.01
	if mean := g.mean(); x > early*mean {
		return mean - g.excessMean(x)
	}
	return x - numeric.Integrate(func(dst, t []float64) {
		for i, v := range t {
			dst[i] = -math.Expm1(-g.hazard(v))
		}
	}, []float64{0, x}, x*meanTolerance, 0).Value
}

func (g gompertz) hazards(dst, x []float64) {
	vmath.Affine(dst, x, 1/g.dispersion, 0)
	logExpm1s(dst)
	vmath.Affine(dst, dst, 1, g.score(0))
	vmath.Exp(dst, dst)
}

func (g gompertz) atHazards(dst, h []float64) {
	vmath.Log(dst, h)
	vmath.Affine(dst, dst, 1, -g.score(0))
	vmath.Softplus(dst, dst)
	vmath.Affine(dst, dst, g.dispersion, 0)
}
