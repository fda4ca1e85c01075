package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/special"
)

var normalFamily = &family{
	name:   "normal",
	params: []parameter{locationParam("mean"), scaleParam("sd")},
	signed: true,
	build:  func(p []float64) law { return newNormal(p[0], p[1]) },
	chart:  normalChart(func(f frame) (float64, float64) { return f.centre, f.spread }),
}

// widestNormal bounds the standard deviation, in units of the data's. Truncated data
// with an exponential tail sends it to infinity; at this bound the entry point lies
// about as many deviations out, where its probability does not yet underflow.
const widestNormal = 15

// normalChart has the asinh of the standardised mean, and the logarithm of the
// deviation. On the way to the limit the mean falls like the variance.
func normalChart(units func(frame) (centre, spread float64)) chart {
	return chart{
		lo: []float64{-wide, -wide}, hi: []float64{wide, math.Log(widestNormal)},
		starts: startAt([]float64{0, 0}),
		params: func(c []float64, f frame) []float64 {
			centre, spread := units(f)
			return []float64{centre + spread*math.Sinh(c[0]), spread * math.Exp(c[1])}
		},
	}
}

// normal is the law F(x) = Φ((x − mu)/sd), for any x.
type normal struct {
	light
	mu, sd, logSD float64
}

func newNormal(mu, sd float64) normal { return normal{mu: mu, sd: sd, logSD: math.Log(sd)} }

func (normal) support() (lo, hi float64) { return math.Inf(-1), math.Inf(1) }

func (n normal) score(x float64) float64 { return (x - n.mu) / n.sd }

func (n normal) logTails(x float64) (lower, upper float64) { return special.LogNormalTails(n.score(x)) }

func (n normal) logDensity(x, _ float64) float64 {
	z := n.score(x)
	return -z*z/2 - special.LogRootTwoPi - n.logSD
}

func (n normal) quantile(p, rest float64) float64 { return n.mu + n.sd*special.NormalQuantile(p, rest) }

func (n normal) mean() float64 { return n.mu }

// overshoot returns sd·(φ(z) − z·Φ(−z)) at z = |x − mu|/sd: the mean distance by
// which X passes x, on the side away from mu.
func (n normal) overshoot(x float64) float64 {
	z := math.Abs(n.score(x))
	_, survival := special.NormalTails(z)
	if survival == 0 {
		return 0
	}
	return n.sd * (math.Exp(-z*z/2-special.LogRootTwoPi) - z*survival)
}

func (n normal) limitedMean(x float64) float64 { return min(x, n.mu) - n.overshoot(x) }

func (n normal) excessMean(x float64) float64 { return max(n.mu-x, 0) + n.overshoot(x) }

// tails is the slice form of the two tails. x may be either of them.
func (n normal) tails(cdf, survival, x []float64) {
	for i, v := range x {
		cdf[i], survival[i] = special.NormalTails(n.score(v))
	}
}
