package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/special"
)

const (
	// flattestShape is where a fit stops on the way to a shape of 0. The
	// log-likelihood is then within about n·10⁻¹⁰ of its supremum.
	flattestShape = 1e-10
	// steepestGamma is where a fit stops on the way to the normal law.
	steepestGamma = maxSpecialShape / 10
)

var gammaFamily = &family{
	name:   "gamma",
	params: []parameter{specialParam("shape"), scaleParam("scale")},
	build: func(p []float64) law {
		return gamma{shape: p[0], scale: p[1], logScale: math.Log(p[1]), unit: special.NewGamma(p[0])}
	},
	// The logarithms of the shape, and of scale·(1 + shape), which is near the mean.
	chart: chart{
		lo: []float64{math.Log(flattestShape), -wide}, hi: []float64{math.Log(steepestGamma), wide},
		starts: func(f frame) [][]float64 {
			return [][]float64{{min(-2*math.Log(f.logSpread), math.Log(steepestGamma)), 0}, {0, 0}}
		},
		params: func(c []float64, f frame) []float64 {
			shape := math.Exp(c[0])
			return []float64{shape, scaled(f.centre, c[1]) / (1 + shape)}
		},
	},
}

// gamma is the law F(x) = P(shape, x/scale), for x > 0.
type gamma struct {
	positive
	light
	shape, scale, logScale float64
	unit                   special.Gamma
}

var _ costlyLaw = gamma{}

func (g gamma) logTails(x float64) (lower, upper float64) {
	return g.unit.LogTails(x/g.scale, logRatio(x, g.scale))
}

func (g gamma) logDensity(x, logX float64) float64 {
	return g.unit.LogKernel(x/g.scale, logX-g.logScale) - logX
}

func (g gamma) logQuantile(p, rest float64) float64 { return g.unit.LogQuantile(p, rest) }

func (g gamma) unitOfLogs() float64 { return g.scale }

func (g gamma) quantile(p, rest float64) float64 { return scaled(g.scale, g.logQuantile(p, rest)) }

func (g gamma) mean() float64 { return g.shape * g.scale }

// limitedMean is mean·P(shape + 1, x/scale) + x·Q(shape, x/scale).
func (g gamma) limitedMean(x float64) float64 {
	lower, _ := special.NewGamma(g.shape+1).LogTails(x/g.scale, logRatio(x, g.scale))
	_, upper := g.logTails(x)
	return g.mean()*math.Exp(lower) + x*math.Exp(upper)
}

// excessMean is (mean − x)·P(X > x) + scale·x·f(x).
func (g gamma) excessMean(x float64) float64 {
	_, upper := g.logTails(x)
	return (g.mean()-x)*math.Exp(upper) + scaled(g.scale, g.unit.LogKernel(x/g.scale, logRatio(x, g.scale)))
}
