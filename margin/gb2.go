package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// steepestGB2 is where alpha and tau stop on the way to the generalised gamma and
// lognormal laws. Further on, the scale would overflow.
const steepestGB2 = 1e4

var gb2Family = &family{
	name:   "gb2",
	params: []parameter{specialParam("alpha"), shapeParam("gamma"), specialParam("tau"), scaleParam("scale")},
	build:  func(p []float64) law { return newGB2(p[0], p[1], p[2], p[3]) },
	chart: chart{
		lo: []float64{math.Log(sharpestCorner), math.Log(flattestShape), -wide, -wide},
		hi: []float64{math.Log(steepestGB2), math.Log(steepestGB2), wide, wide},
		starts: startAt(
			[]float64{0, 0, 0, 0}, []float64{2, 2, 0, 0}, []float64{-2, -2, -0.5, 0},
			[]float64{-1, 1.5, -0.5, 0}, []float64{1.5, -1, 0.5, 0},
		),
		params: func(c []float64, f frame) []float64 {
			alpha, tau := math.Exp(c[0]), math.Exp(c[1])
			rest := gb2Params(alpha, tau, c[2], c[3], f)
			return []float64{alpha, rest[0], tau, rest[1]}
		},
	},
}

// gb2Params returns the gamma and the scale of a gb2 law with the given shapes. The
// coordinates are roughly the centre of its logarithm and the logarithm of the
// spread, so they change little as a shape runs to 0 or to infinity.
func gb2Params(alpha, tau, centre, spread float64, f frame) []float64 {
	// (1 + 1/a)/a is near the trigamma function, the variance of a log-gamma variate.
	gamma := math.Sqrt((1+1/alpha)/alpha+(1+1/tau)/tau) / (f.logSpread * math.Exp(spread))
	return []float64{gamma, math.Exp(f.logCentre + f.logSpread*centre + math.Log((1+alpha)/(1+tau))/gamma)}
}

// gb2 is the generalised beta law of the second kind: F(x) = I(y/(1 + y); tau, alpha)
// with y = (x/scale)^gamma, for x > 0.
type gb2 struct {
	positive
	alpha, gamma, tau, scale float64
	logGamma, logScale       float64
	unit                     special.Beta
}

var _ costlyLaw = gb2{}

func newGB2(alpha, gamma, tau, scale float64) gb2 {
	return gb2{
		alpha: alpha, gamma: gamma, tau: tau, scale: scale,
		logGamma: math.Log(gamma), logScale: math.Log(scale), unit: special.NewBeta(tau, alpha),
	}
}

// score returns log y.
func (g gb2) score(x float64) float64 { return g.gamma * logRatio(x, g.scale) }

func (g gb2) logTails(x float64) (lower, upper float64) { return g.unit.LogTails(g.score(x)) }

func (g gb2) logDensity(_, logX float64) float64 {
	return g.unit.LogKernel(g.gamma*(logX-g.logScale)) + g.logGamma - logX
}

// logDensities writes the density of the score about its mode, so that nothing cancels
// under large shapes. With d the distance from there, towards the side of the larger shape's
// tail, it is small·d − (small + large)·log(1 + (e^d − 1)·small/(small + large)).
func (g gb2) logDensities(dst, _, logX []float64, w *workspace) {
	// Beyond straight that is a line, and e^d would soon overflow.
	const straight = 600
	small, large, side := g.tau, g.alpha, 1.0
	if large < small {
		small, large, side = large, small, -1
	}
	mode := math.Log(g.tau / g.alpha)
	d, curved := w.in[0][:len(dst)], w.in[1][:len(dst)]
	vmath.Affine(d, logX, 1, -g.logScale)
	vmath.Affine(d, d, side*g.gamma, -side*mode)
	vmath.Clamp(curved, d, math.Inf(-1), straight)
	vmath.Expm1(dst, curved)
	vmath.Affine(dst, dst, small/(small+large), 0)
	vmath.Log1p(dst, dst)
	vmath.Affine(dst, dst, -(small + large), 0)
	vmath.AddScaled(dst, dst, small, curved)
	vmath.AddScaled(d, d, -1, curved)
	vmath.AddScaled(dst, dst, -large, d)
	vmath.Affine(dst, dst, 1, g.unit.LogKernel(mode)+g.logGamma)
	vmath.AddScaled(dst, dst, -1, logX)
}

func (g gb2) logQuantile(p, rest float64) float64 { return g.unit.Quantile(p, rest) / g.gamma }

func (g gb2) unitOfLogs() float64 { return g.scale }

func (g gb2) quantile(p, rest float64) float64 { return scaled(g.scale, g.logQuantile(p, rest)) }

func (g gb2) tailIndex() float64 { return g.alpha * g.gamma }

// biased returns the shapes of the law whose density is proportional to x·f(x). The
// second is positive just if the mean is finite.
func (g gb2) biased() (tau, alpha float64) { return g.tau + 1/g.gamma, (g.tailIndex() - 1) / g.gamma }

// mean is scale·B(tau + 1/gamma, alpha − 1/gamma)/B(tau, alpha).
func (g gb2) mean() float64 {
	_, alpha := g.biased()
	if alpha <= 0 {
		return math.Inf(1)
	}
	return scaled(g.scale, special.LogRising(g.tau, 1/g.gamma)-special.LogRising(alpha, 1/g.gamma))
}

// limitedMean is E[X; X ≤ x] + x·P(X > x), and the first part is an incomplete beta
// function even where the mean is infinite.
func (g gb2) limitedMean(x float64) float64 {
	tau, alpha := g.biased()
	_, upper := g.logTails(x)
	below := special.LogIncompleteBeta(tau, alpha, g.score(x)) - special.LogBeta(g.tau, g.alpha)
	return scaled(g.scale, below) + scaled(x, upper)
}

// excessMean is E[X; X > x] − x·P(X > x).
func (g gb2) excessMean(x float64) float64 {
	_, share := special.NewBeta(g.biased()).LogTails(g.score(x))
	_, upper := g.logTails(x)
	return scaled(g.mean(), share) - scaled(x, upper)
}
