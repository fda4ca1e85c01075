package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// flattestWeibull bounds shape times the spread of the logarithms. Truncated Pareto
// data sends the shape to 0, and the scale to 0 so fast that it would underflow.
const flattestWeibull = 1.0 / 40

var weibullFamily = &family{
	name:   "weibull",
	params: []parameter{shapeParam("shape"), scaleParam("scale")},
	build:  func(p []float64) law { return newWeibull(p[0], p[1]) },
	// The logarithms of the shape, and of the cumulative hazard at the centre.
	chart: chart{
		lo: []float64{math.Log(flattestWeibull), -wide}, hi: []float64{wide, wide},
		starts: startAt([]float64{0, -0.5}, []float64{-2, 0}),
		params: func(c []float64, f frame) []float64 {
			shape := math.Exp(c[0]) / f.logSpread
			return []float64{shape, math.Exp(f.logCentre - c[1]/shape)}
		},
	},
}

// weibull is the law F(x) = 1 − exp(−(x/scale)^shape), for x > 0.
type weibull struct {
	positive
	light
	shape, scale, logShape, logScale float64
}

var _ hazardLaw = weibull{}

func newWeibull(shape, scale float64) weibull {
	return weibull{shape: shape, scale: scale, logShape: math.Log(shape), logScale: math.Log(scale)}
}

func (w weibull) logTails(x float64) (lower, upper float64) {
	z := w.shape * logRatio(x, w.scale)
	return numeric.InvCLogLog(z), -math.Exp(z)
}

func (w weibull) logDensity(_, logX float64) float64 {
	z := w.shape * (logX - w.logScale)
	return w.logShape - logX + z - math.Exp(z)
}

func (w weibull) logDensities(dst, _, logX []float64, spare *workspace) {
	hazard := spare.in[0][:len(dst)]
	vmath.Affine(dst, logX, 1, -w.logScale)
	vmath.Affine(dst, dst, w.shape, 0)
	vmath.Exp(hazard, dst)
	vmath.Affine(dst, dst, 1, w.logShape)
	vmath.AddScaled(dst, dst, -1, logX)
	vmath.AddScaled(dst, dst, -1, hazard)
}

func (w weibull) quantile(p, rest float64) float64 {
	return scaled(w.scale, numeric.Log(hazardOf(p, rest))/w.shape)
}

func (w weibull) logMean() float64 { return w.logScale + special.LogGamma(1+1/w.shape) }

func (w weibull) mean() float64 { return scaled(w.scale, special.LogGamma(1+1/w.shape)) }

// meanParts returns the mean times P and Q of (1/shape, (x/scale)^shape).
func (w weibull) meanParts(x float64) (limited, excess float64) {
	z := w.shape * logRatio(x, w.scale)
	lower, upper := special.NewGamma(1/w.shape).LogTails(math.Exp(z), z)
	return math.Exp(w.logMean() + lower), math.Exp(w.logMean() + upper)
}

func (w weibull) limitedMean(x float64) float64 {
	limited, _ := w.meanParts(x)
	return limited
}

func (w weibull) excessMean(x float64) float64 {
	_, excess := w.meanParts(x)
	return excess
}

func (w weibull) hazards(dst, x []float64) {
	logRatios(dst, x, w.scale, w.shape)
	vmath.Exp(dst, dst)
}

func (w weibull) atHazards(dst, h []float64) {
	vmath.Log(dst, h)
	vmath.Affine(dst, dst, 1/w.shape, w.logScale)
	vmath.Exp(dst, dst)
}
