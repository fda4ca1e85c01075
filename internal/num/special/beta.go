package special

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// smallShape is the shape below which a lower tail can be so near 1, left of the
// mean, that subtracting it from 1 would lose more than two digits.
const smallShape = 0.1

// largeShape is the shape from which the log-density is written about its mode. The plain
// formula's terms grow with the shapes, and their rounding would stall a fit.
const largeShape = 20

// Beta is the law of z = log(X/(1 − X)) for a beta variate X. On that scale both
// X and 1 − X keep their digits.
type Beta struct {
	a, b    float64
	logBeta float64 // log B(a, b)
	// log(a·B(a, b)) and log(b·B(a, b)), set only for small shapes.
	logABeta, logBBeta float64
	// The mode of z and the log-density there, set only if both shapes are large.
	mode, logPeak float64
}

// NewBeta returns the law with the shapes a, b > 0.
func NewBeta(a, b float64) Beta {
	law := Beta{a: a, b: b, logBeta: LogBeta(a, b)}
	if a < smallShape {
		law.logABeta = LogRising(1, a) - LogRising(b, a)
	}
	if b < smallShape {
		law.logBBeta = LogRising(1, b) - LogRising(a, b)
	}
	if min(a, b) >= largeShape {
		law.mode = math.Log(a / b)
		law.logPeak = numeric.LogGammaPeak(a) + numeric.LogGammaPeak(b) - numeric.LogGammaPeak(a+b)
	}
	return law
}

// LogBeta returns log B(a, b), for a, b > 0.
func LogBeta(a, b float64) float64 {
	return LogGamma(min(a, b)) - LogRising(max(a, b), min(a, b))
}

// share is a number x in (0, 1), with y = 1 − x and their logarithms.
type share struct{ x, y, logX, logY float64 }

func logistic(z float64) share {
	e := math.Exp(-math.Abs(z))
	logLarge := -math.Log1p(e)
	s := share{1 / (1 + e), e / (1 + e), logLarge, logLarge - math.Abs(z)}
	if z < 0 {
		return s.flipped()
	}
	return s
}

func (s share) flipped() share { return share{s.y, s.x, s.logY, s.logX} }

// LogKernel returns log(x^a·(1 − x)^b/B(a, b)), the log-density at z.
func (l Beta) LogKernel(z float64) float64 {
	if kernel, ok := l.nearMode(z); ok {
		return kernel
	}
	s := logistic(z)
	return l.a*s.logX + l.b*s.logY - l.logBeta
}

// nearMode returns the log-density, if both shapes are large and z is near the mode.
func (l Beta) nearMode(z float64) (kernel float64, ok bool) {
	const near = 2
	small, d := l.a, z-l.mode
	if l.b < l.a {
		small, d = l.b, -d
	}
	if small < largeShape || math.Abs(d) > near {
		return 0, false
	}
	return l.logPeak + (small*d - (l.a+l.b)*math.Log1p(small/(l.a+l.b)*math.Expm1(d))), true
}

// LogTails returns log I(x; a, b) and log(1 − I(x; a, b)), for finite z.
func (l Beta) LogTails(z float64) (lower, upper float64) {
	s := logistic(z)
	kernel, ok := l.nearMode(z)
	if !ok {
		kernel = l.a*s.logX + l.b*s.logY - l.logBeta
	}
	if s.x*(l.b+1) <= s.y*(l.a+1) {
		lower = logLower(l.a, l.b, s, kernel, l.logABeta)
		return lower, numeric.Log1mExp(lower)
	}
	upper = logLower(l.b, l.a, s.flipped(), kernel, l.logBBeta)
	return numeric.Log1mExp(upper), upper
}

// logLower returns log I(x; a, b), for x ≤ (a + 1)/(a + b + 2).
func logLower(a, b float64, s share, kernel, logABeta float64) float64 {
	if a >= smallShape {
		return kernel - math.Log(betaFraction(a, b, s))
	}
	// Every part of the power series' logarithm is of the order of a.
	sum := 0.0
	for n, term := 1.0, 1.0; math.Abs(term) > settled/8; n++ {
		term *= (n - b) * s.x / n
		sum += term / (a + n)
	}
	return a*s.logX - logABeta + math.Log1p(a*sum)
}

// betaFraction returns x^a·y^b/B(x; a, b) by the continued fraction of DiDonato
// and Morris, for x not far above a/(a + b), or for b ≤ 0.
func betaFraction(a, b float64, s share) float64 {
	lead := a*s.y - b*s.x + 1
	value := a * lead / (a + 1)
	c, d := value, 0.0
	for m := 1.0; m < maxTerms; m++ {
		odd := a + 2*m - 1
		part := m * (b - m) * s.x / odd
		top := part * (a + m - 1) * (a + b + m - 1) * s.x / odd
		bottom := m + part + (a+m)*(lead+m*(1+s.y))/(odd+2)
		c, d = bottom+top/c, 1/(bottom+top*d)
		value *= c * d
		if !(math.Abs(c*d-1) > settled) {
			break
		}
	}
	return value
}

// LogIncompleteBeta returns log ∫₀ˣ t^(a−1)·(1 − t)^(b−1) dt at x = 1/(1 + e^(−z)),
// for a > 0 and any b with a + b > 0.
func LogIncompleteBeta(a, b, z float64) float64 {
	if b > 0 {
		law := NewBeta(a, b)
		lower, _ := law.LogTails(z)
		return lower + law.logBeta
	}
	// The fraction is slow near 1. From 1 − t = 1/(1 + a) on, the binomial series of
	// t^(a−1) does not cancel, and is integrated term by term.
	split := math.Log(max(a, 1))
	near := logistic(min(z, split))
	head := a*near.logX + b*near.logY - math.Log(betaFraction(a, b, near))
	if z <= split {
		return head
	}
	logY := logistic(z).logY
	width, sum := near.logY-logY, 0.0
	for n, coef := 0.0, 1.0; n < maxTerms; n++ {
		// The term is ∫ y^(b+n−1) dy, over y^b at the lower limit.
		power, term := b+n, width
		if power != 0 {
			term = -math.Expm1(-math.Abs(power)*width) / math.Abs(power)
		}
		term *= coef * math.Exp(max(-n*width, b*width))
		sum += term
		if !(math.Abs(term) > settled/8*sum) {
			break
		}
		coef *= (n + 1 - a) / (n + 1) * near.y
	}
	return numeric.LogAddExp(head, b*logY+math.Log(sum))
}
