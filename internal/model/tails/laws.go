package tails

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Tail is the law of the excess y of an amount over a threshold.
type Tail interface {
	// At returns the y with −log P(Y > y) = hazard, for hazard ≥ 0.
	At(hazard float64) float64
	// logDensities and logSurvivals fill dst, given y and log(1 + y/depth).
	logDensities(dst []float64, n nodes)
	logSurvivals(dst []float64, n nodes)
}

// An anchor fixes a tail's scale: its excess at one hazard. In the middle of the data that is
// nearly independent of the shape. depth is the threshold's distance from the amounts' origin.
type anchor struct{ hazard, excess, depth float64 }

func (a anchor) logRatio() float64 { return math.Log1p(a.excess / a.depth) }

// A law is a family of tails, with a flat prior on its shape from least to most, times prior.
type law struct {
	name        string
	least, most float64
	// usual is the length of shapes that counts as one unit of prior weight. It leaves the
	// Pareto law, which is the limit of all others, about half of the prior.
	usual float64
	build func(shape float64, a anchor) Tail
	// prior weighs a tail by its localShape.
	prior func(xi float64) float64
}

var laws = []law{
	{"pareto", -0.3, 4, 0.7, newPareto, paretoPrior},
	{"lognormal", -2.5, 5, 7.5, newLognormal, finitePrior},
	{"weibull", math.Log(0.08), math.Log(2), math.Log(2 / 0.08), newWeibull, finitePrior},
}

// The prior of the local shape ξ rises steadily to usualXi, since a sample that lacks the largest
// claims looks too light. It then falls steeply, since the TVaR grows as 1/(1 − ξ) and a few large
// claims would carry it off. The parts tails-tuned and claims of bench/study set the numbers.
const (
	usualXi, heaviestXi = 0.75, 0.9
	// Beside a weight of 1 at usualXi, lightest is the least of a light tail, and infinite that of ξ = 1.
	lightest, infinite = 0.1, 0.12
)

func finitePrior(xi float64) float64 {
	return max(min(max(1-usualXi+xi, lightest), (heaviestXi-xi)/(heaviestXi-usualXi)), 0)
}

// paretoPrior goes on beyond heaviestXi. Only that law has an infinite mean there; the others would
// mimic it in the data's range, and then give a finite mean that nothing supports.
func paretoPrior(xi float64) float64 { return max(finitePrior(xi), infinite/math.Pow(max(xi, 1), 2)) }

// localShape returns the ξ of the generalised Pareto law that agrees with the tail at the
// hazards 1, 2 and 3, about where the data says most of it.
func localShape(t Tail) float64 {
	middle := t.At(2)
	return numeric.Log((t.At(3) - middle) / (middle - t.At(1)))
}

// pareto has P(Y > y) = (1 + xi·y/beta)^(−1/xi). Its shape is xi.
type pareto struct{ xi, beta float64 }

func newPareto(xi float64, a anchor) Tail {
	return pareto{xi, a.excess / numeric.Growth(xi, a.hazard)}
}

func (p pareto) At(hazard float64) float64 { return p.beta * numeric.Growth(p.xi, hazard) }

func (p pareto) logSurvivals(dst []float64, n nodes) {
	if p.xi == 0 {
		vmath.Affine(dst, n.excess, -1/p.beta, 0)
		return
	}
	vmath.Affine(dst, n.excess, p.xi/p.beta, 0)
	vmath.Clamp(dst, dst, -1, math.Inf(1))
	vmath.Log1p(dst, dst)
	vmath.Affine(dst, dst, -1/p.xi, 0)
}

func (p pareto) logDensities(dst []float64, n nodes) {
	p.logSurvivals(dst, n)
	vmath.Affine(dst, dst, 1+p.xi, -math.Log(p.beta))
}

// weibull is a Weibull law given that it exceeds the threshold:
// −log P(Y > y) = rate·((1 + y/depth)^power − 1). Its shape is log power.
type weibull struct{ power, rate, depth float64 }

func newWeibull(logPower float64, a anchor) Tail {
	power := math.Exp(logPower)
	return weibull{power, a.hazard / math.Expm1(power*a.logRatio()), a.depth}
}

func (w weibull) At(hazard float64) float64 {
	return w.depth * math.Expm1(math.Log1p(hazard/w.rate)/w.power)
}

func (w weibull) logSurvivals(dst []float64, n nodes) {
	vmath.Affine(dst, n.logRatio, w.power, 0)
	vmath.Expm1(dst, dst)
	vmath.Affine(dst, dst, -w.rate, 0)
}

func (w weibull) logDensities(dst []float64, n nodes) {
	w.logSurvivals(dst, n)
	vmath.AddScaled(dst, dst, w.power-1, n.logRatio)
	vmath.Affine(dst, dst, 1, math.Log(w.rate*w.power/w.depth))
}

// lognormal is a lognormal law given that it exceeds the threshold:
// P(Y > y) = Φ(−score − log(1 + y/depth)/sigma)/Φ(−score). Its shape is the threshold's score.
type lognormal struct{ score, logReached, sigma, depth float64 }

func newLognormal(score float64, a anchor) Tail {
	l := lognormal{score: score, depth: a.depth}
	_, l.logReached = special.LogNormalTails(score)
	l.sigma = a.logRatio() / l.rise(a.hazard)
	return l
}

// rise returns by how much the normal score at a hazard exceeds the threshold's.
func (l lognormal) rise(hazard float64) float64 {
	return special.NormalQuantile(-math.Expm1(l.logReached-hazard), math.Exp(l.logReached-hazard)) - l.score
}

func (l lognormal) At(hazard float64) float64 {
	return l.depth * math.Expm1(l.sigma*max(l.rise(hazard), 0))
}

func (l lognormal) logSurvivals(dst []float64, n nodes) {
	for i, r := range n.logRatio {
		_, upper := special.LogNormalTails(l.score + r/l.sigma)
		dst[i] = upper - l.logReached
	}
}

func (l lognormal) logDensities(dst []float64, n nodes) {
	vmath.Affine(dst, n.logRatio, 1/l.sigma, l.score)
	vmath.Mul(dst, dst, dst)
	vmath.Affine(dst, dst, -0.5, -special.LogRootTwoPi-math.Log(l.sigma*l.depth)-l.logReached)
	vmath.AddScaled(dst, dst, -1, n.logRatio)
}
