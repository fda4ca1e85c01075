package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
)

var lognormalFamily = &family{
	name:   "lognormal",
	params: []parameter{{"mu", math.Log(smallest), math.Log(largest)}, scaleParam("sigma")},
	build:  func(p []float64) law { return lognormal{logs: newNormal(p[0], p[1])} },
	chart:  normalChart(func(f frame) (float64, float64) { return f.logCentre, f.logSpread }),
}

// lognormal is the law F(x) = Φ((log x − mu)/sigma), for x > 0.
type lognormal struct {
	positive
	light
	logs normal
}

func (l lognormal) logTails(x float64) (lower, upper float64) { return l.logs.logTails(numeric.Log(x)) }

func (l lognormal) logDensity(_, logX float64) float64 { return l.logs.logDensity(logX, 0) - logX }

func (l lognormal) quantile(p, rest float64) float64 { return math.Exp(l.logs.quantile(p, rest)) }

func (l lognormal) logMean() float64 { return l.logs.mu + l.logs.sd*l.logs.sd/2 }

func (l lognormal) mean() float64 { return math.Exp(l.logMean()) }

// limitedMean is mean·Φ(z − sigma) + x·Φ(−z), with z = (log x − mu)/sigma.
func (l lognormal) limitedMean(x float64) float64 {
	z := l.logs.score(numeric.Log(x))
	lower, _ := special.LogNormalTails(z - l.logs.sd)
	_, survival := special.NormalTails(z)
	return math.Exp(l.logMean()+lower) + x*survival
}

// excessMean is mean·Φ(sigma − z) − x·Φ(−z).
func (l lognormal) excessMean(x float64) float64 {
	z := l.logs.score(numeric.Log(x))
	_, share := special.NormalTails(z - l.logs.sd)
	_, survival := special.NormalTails(z)
	return l.mean()*share - x*survival
}
