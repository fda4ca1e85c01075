package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A law is a body or a tail by itself. Unless a method says otherwise, x is finite
// and not below the support; [logTailsOf] and the methods of [Margin] see to the rest.
type law interface {
	// support returns the least and the greatest value, which may be infinite.
	support() (lo, hi float64)
	// logTails returns log P(X ≤ x) and log P(X > x).
	logTails(x float64) (lower, upper float64)
	// logDensity also takes log x, which a fit computes once.
	logDensity(x, logX float64) float64
	// quantile takes 0 < p < 1 and rest = 1 − p.
	quantile(p, rest float64) float64
	mean() float64
	// limitedMean and excessMean take x above the lower end of the support. The
	// second is called only if the mean is finite.
	limitedMean(x float64) float64
	excessMean(x float64) float64
	tailIndex() float64
}

// A hazardLaw has a closed cumulative hazard H = −log P(X > x), on slices. In both
// methods dst may be the input, whose range includes 0 and +Inf.
type hazardLaw interface {
	hazards(dst, x []float64)
	atHazards(dst, h []float64)
}

// A vectorLaw has a slice form of logDensity, for at most block values. It may use the
// workspace's in. The other laws' densities are cheap, or seldom fitted.
type vectorLaw interface {
	logDensities(dst, x, logX []float64, w *workspace)
}

// positive is embedded by laws on (0, ∞).
type positive struct{}

func (positive) support() (lo, hi float64) { return 0, math.Inf(1) }

// light is embedded by laws that have all their moments.
type light struct{}

func (light) tailIndex() float64 { return math.Inf(1) }

// logTailsOf is logTails for any x.
func logTailsOf(l law, x float64) (lower, upper float64) {
	lo, hi := l.support()
	_, discrete := l.(*empirical)
	switch {
	case math.IsNaN(x):
		return x, x
	case x >= hi:
		return 0, math.Inf(-1)
	case x < lo || x == lo && !discrete:
		return math.Inf(-1), 0
	}
	return l.logTails(x)
}

// tailsOf returns P(X ≤ x) and P(X > x), for any x.
func tailsOf(l law, x float64) (cdf, survival float64) {
	lower, upper := logTailsOf(l, x)
	return math.Exp(lower), math.Exp(upper)
}

// quantileOf is quantile with the ends included.
func quantileOf(l law, p, rest float64) float64 {
	lo, hi := l.support()
	switch {
	case p <= 0:
		return lo
	case rest <= 0:
		return hi
	}
	return l.quantile(p, rest)
}

// hazardOf returns −log(rest), with rest = 1 − p.
func hazardOf(p, rest float64) float64 { return -numeric.LogOf(rest, p) }

// logRatio returns log(x/scale), even if the ratio is out of range.
func logRatio(x, scale float64) float64 {
	if r := x / scale; r > smallest && r < largest {
		return math.Log(r)
	}
	return numeric.Log(x) - math.Log(scale)
}

// scaled returns scale·e^z, even if e^z is out of range.
func scaled(scale, z float64) float64 {
	if e := math.Exp(z); e > smallest && e < largest {
		return scale * e
	}
	return math.Exp(z + math.Log(scale))
}

// logExpm1 returns log(e^h − 1), for h ≥ 0.
func logExpm1(h float64) float64 { return h + numeric.Log1mExp(-h) }
