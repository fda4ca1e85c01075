package formula

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// maxHeadCurvature is the largest second-order correction that is believed.
	// Where the head starts it should be tiny, so a larger one is rounding error.
	maxHeadCurvature = 0.01
	// powerTolerance is the relative rounding error of an exponent that is read
	// off three terms, with five digits left for the formula's own rounding.
	powerTolerance = 1e-11
	// wholePowerTolerance is the same for an exponent read close to underflow.
	wholePowerTolerance = 1e-9
)

// A powerHead continues a user's ψ from x₀ down to 0, as
//
//	1 − ψ(x) = lead·z·(1 + curvature·z), z = (x/x₀)^α, 0 < α ≤ 1, |curvature| < maxHeadCurvature.
type powerHead struct {
	logX, logLead, alpha, curvature float64
	// logTrusted is the least log x at which the user's terms still serve,
	// although 1 − ψ has lost its digits.
	logTrusted float64
}

// headFrom returns the head that shares three derivatives with ψ at the point.
func headFrom(n gridPoint) powerHead {
	power := n.power()
	drift := n.slopes(1)[1]/n.t[1] - power*power // d power / d log x
	curvature := drift / (2 * power * power)
	if !(math.Abs(curvature) < maxHeadCurvature) {
		curvature = 0
	}
	alpha := min(1, power*(1+2*curvature)/(1+4*curvature))
	return powerHead{math.Log(n.x), math.Log(n.t[1] / alpha / (1 + 2*curvature)), alpha, curvature, math.Log(leastX)}
}

// logGap returns log(1 − ψ).
func (h powerHead) logGap(logX float64) float64 {
	logZ := h.alpha * (logX - h.logX)
	return h.logLead + logZ + math.Log1p(h.curvature*math.Exp(logZ))
}

func (h powerHead) logInverse(logU float64) float64 {
	logShare := numeric.Log1mExp(logU) - h.logLead
	return h.logX + (logShare-math.Log(0.5+math.Sqrt(0.25+h.curvature*math.Exp(logShare))))/h.alpha
}

// logTerms gives t_k = (1 − ψ)·|α(α − 1)…(α − k + 1)|/k!, for k ≥ 1, which
// leaves out the curvature.
func (h powerHead) logTerms(logT []float64, logX float64) {
	logT[0] = h.logGap(logX)
	for k := 1; k < len(logT); k++ {
		logT[k] = logT[k-1] + math.Log(math.Abs(h.alpha-float64(k-1))/float64(k))
	}
}

// A claytonTail continues a user's ψ from x₀ upwards, as
//
//	ψ(x) = ψ(x₀)·(1 + curvature·(x/x₀ − 1))₊^(−rate/curvature),
//
// which is a power for curvature > 0, an exponential for curvature = 0, and comes to an
// end for curvature < 0.
type claytonTail struct{ logX, logLevel, rate, curvature float64 }

// tailFrom returns the tail that shares two derivatives with ψ at the point.
func tailFrom(n gridPoint) claytonTail {
	rate := n.t[1] / n.t[0]
	curvature := 2*n.t[2]/n.t[1] - rate
	if !(math.Abs(curvature) > powerTolerance*rate) {
		curvature = 0
	}
	return claytonTail{math.Log(n.x), math.Log(n.t[0]), rate, curvature}
}

func (t claytonTail) logEnd() float64 {
	if t.curvature >= 0 {
		return math.Inf(1)
	}
	return t.logX + math.Log1p(-1/t.curvature)
}

// endJump returns the limit of t_k at the end, for a tail of whole power k.
func (t claytonTail) endJump(k int) float64 {
	return math.Exp(t.logLevel + float64(k)*math.Log1p(-t.curvature))
}

// logBase returns log(1 + curvature·(x/x₀ − 1))₊.
func (t claytonTail) logBase(logX float64) float64 {
	z := logX - t.logX
	logShift := math.Log(math.Abs(t.curvature)) + z + numeric.Log1mExp(-z)
	if t.curvature >= 0 {
		return numeric.Softplus(logShift)
	}
	return numeric.Log1mExp(min(0, logShift))
}

func (t claytonTail) logPsi(logX float64) float64 {
	if t.curvature == 0 {
		return t.logLevel - t.rate*math.Expm1(logX-t.logX)
	}
	return t.logLevel - t.rate/t.curvature*t.logBase(logX)
}

func (t claytonTail) logInverse(logU float64) float64 {
	fall := (t.logLevel - logU) / t.rate
	switch power := fall * t.curvature; {
	case t.curvature == 0:
		return t.logX + math.Log1p(fall)
	case t.curvature < 0:
		return t.logX + math.Log1p(math.Expm1(power)/t.curvature)
	default:
		return t.logX + numeric.Softplus(power+numeric.Log1mExp(-power)-math.Log(t.curvature))
	}
}

// logTerms gives t_k = ψ·(x/x₀/base)^k·Π_{j<k} (rate + j·curvature)/k!.
func (t claytonTail) logTerms(logT []float64, logX float64) {
	logT[0] = t.logPsi(logX)
	logRatio := 0.0
	if !math.IsInf(logT[0], -1) {
		logRatio = logX - t.logX - t.logBase(logX)
	}
	for k := 1; k < len(logT); k++ {
		factor := t.rate + float64(k-1)*t.curvature
		if factor < wholePowerTolerance*t.rate { // a whole power, but for rounding
			factor = 0
		}
		logT[k] = logT[k-1] + logRatio + math.Log(factor/float64(k))
	}
}
