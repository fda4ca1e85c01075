// Package student holds Student's t law in one and in many dimensions, with the normal
// law as the case ν = +Inf.
//
// A t variate x is carried as its angle w = asinh(x/√ν), because x itself overflows in
// the far tails of a small ν. The angle of a normal variate is x. A probability u is
// carried as its logit, log(u/(1 − u)), which keeps the digits of both tails.
package student

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
)

// A Law is that of the angle: its density is cosh(w)^(−ν)/B(ν/2, 1/2).
type Law struct {
	df      float64
	beta    special.Beta // of the logit of 1/cosh² w
	logBeta float64
}

// NewLaw returns the law with df > 0 degrees of freedom.
func NewLaw(df float64) Law {
	if math.IsInf(df, 1) {
		return Law{df: df, logBeta: special.LogRootTwoPi}
	}
	return Law{df, special.NewBeta(df/2, 0.5), special.LogBeta(df/2, 0.5)}
}

// Normal reports whether ν is infinite.
func (l Law) Normal() bool { return math.IsInf(l.df, 1) }

// logTail returns log P(W > w), for w ≥ 0.
func (l Law) logTail(w float64) float64 {
	switch {
	case w == 0:
		return -math.Ln2
	case math.IsInf(w, 1):
		return math.Inf(-1)
	case l.Normal():
		_, upper := special.LogNormalTails(w)
		return upper
	}
	both, _ := l.beta.LogTails(-2 * logSinh(w))
	return both - math.Ln2
}

func (l Law) logAngleDensity(w float64) float64 {
	if l.Normal() {
		return -w*w/2 - l.logBeta
	}
	return -l.df*logCosh(w) - l.logBeta
}

// logDensity returns the log-density of sinh W at sinh w, or that of a normal W at w.
func (l Law) logDensity(w float64) float64 {
	if l.Normal() {
		return l.logAngleDensity(w)
	}
	return -(l.df+1)*logCosh(w) - l.logBeta
}

// Logit returns the logit of P(W ≤ w).
func (l Law) Logit(w float64) float64 {
	tail := l.logTail(math.Abs(w))
	return math.Copysign(numeric.Log1mExp(tail)-tail, w)
}

// Angle undoes Logit.
func (l Law) Angle(z float64) float64 {
	return math.Copysign(l.upperQuantile(-numeric.Softplus(math.Abs(z))), z)
}

// upperQuantile undoes logTail. That is concave, so Newton's steps converge from any start.
func (l Law) upperQuantile(logTail float64) float64 {
	const (
		maxSteps = 100
		// The error after a step is about the square of the miss before it.
		lastMiss = 1e-8
		// leastLog keeps the start's probability from underflow.
		leastLog = -700
	)
	if math.IsInf(logTail, -1) {
		return math.Inf(1)
	}
	w := math.Abs(special.NormalQuantile(math.Exp(max(logTail, leastLog)), 1))
	if !l.Normal() { // Wallace's approximation
		s := w * (8*l.df + 3) / (8*l.df + 1)
		w = angleOfSquare(s * s / l.df)
	}
	for range maxSteps {
		tail := l.logTail(w)
		w = max(w+(tail-logTail)*math.Exp(tail-l.logAngleDensity(w)), 0)
		if math.Abs(tail-logTail) < lastMiss {
			break
		}
	}
	return w
}

// TailDependence returns both coefficients of tail dependence of a pair with the
// correlation ρ, if l is its conditional law, which has ν + 1 degrees of freedom:
//
//	λ = 2·t_(ν+1)(−√((ν + 1)(1 − ρ)/(1 + ρ))).
func (l Law) TailDependence(rho float64) float64 {
	if l.Normal() {
		return 0
	}
	return 2 * math.Exp(l.logTail(math.Asinh(math.Sqrt((1-rho)/(1+rho)))))
}

// Tau returns Kendall's τ = (2/π)·asin ρ of any elliptical pair.
func Tau(rho float64) float64 { return 2 / math.Pi * math.Asin(rho) }

// Logit returns log(u/(1 − u)), given rest = 1 − u.
func Logit(u, rest float64) float64 { return numeric.Log(u) - numeric.Log(rest) }

// Probability returns the u with the logit z.
func Probability(z float64) float64 {
	odds := math.Exp(-math.Abs(z))
	if z < 0 {
		return odds / (1 + odds)
	}
	return 1 - odds/(1+odds)
}

// wide is the angle beyond which e^(−2w) is lost in rounding.
const wide = 20

func logSinh(w float64) float64 {
	if w > wide {
		return w - math.Ln2
	}
	return math.Log(math.Sinh(w))
}

func logCosh(w float64) float64 {
	if w = math.Abs(w); w > wide {
		return w - math.Ln2
	}
	s := math.Sinh(w)
	return math.Log1p(s*s) / 2
}

// angleOfSquare returns the w ≥ 0 with log cosh² w = square.
func angleOfSquare(square float64) float64 {
	return square/2 + math.Log1p(math.Sqrt(-math.Expm1(-square)))
}

// shear returns asinh(e^logA·sinh w + b), without overflow.
func shear(w, logA, b float64) float64 {
	const safe = 300 // e^(2·safe) is finite, and e^safe dwarfs any b
	if math.Abs(w) < safe && math.Abs(logA) < safe {
		return math.Asinh(math.Exp(logA)*math.Sinh(w) + b)
	}
	size := logSinh(math.Abs(w)) + logA
	if size > safe {
		return math.Copysign(size+math.Ln2, w)
	}
	return math.Asinh(math.Copysign(math.Exp(size), w) + b)
}
