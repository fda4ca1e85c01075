package formula

import (
	"math"
	"sort"
)

const (
	// maxInverseSteps lets bisection alone reach adjacent floats.
	maxInverseSteps = 100
	// lastStepError is an error in log ψ whose square is below rounding.
	lastStepError = 1e-8
)

// A graphPoint is a point of ψ's graph.
type graphPoint struct{ logX, logPsi float64 }

// LogInverse is as for generator.Generator.
func (g *Generator) LogInverse(dst, logU []float64) {
	terms := make([]float64, 2)
	for i, v := range logU {
		above := sort.Search(len(g.levels), func(j int) bool { return g.levels[j].logPsi < v })
		switch {
		case math.IsInf(v, -1):
			dst[i] = g.logEnd
		case above == 0:
			dst[i] = g.head.logInverse(v)
		case above < len(g.levels):
			dst[i] = g.solve(v, g.levels[above-1], g.levels[above], terms)
		case math.IsInf(g.tail.logX, 1): // within rounding of the end
			dst[i] = g.levels[above-1].logX
		default:
			dst[i] = g.tail.logInverse(v)
		}
	}
}

// solve returns log ψ⁻¹(u) between two levels. It is Newton's method on
// log(−log ψ) against log x, which is nearly linear, kept inside the bracket.
func (g *Generator) solve(logU float64, left, right graphPoint, terms []float64) float64 {
	lo, hi := left.logX, right.logX
	logX := lo + (hi-lo)*math.Log(logU/left.logPsi)/math.Log(right.logPsi/left.logPsi)
	for range maxInverseSteps {
		if !(logX >= lo && logX <= hi) {
			logX = (lo + hi) / 2
		}
		x := g.argument(logX)
		g.psi.expand(terms, x, x)
		logPsi := logOfLevel(terms[0])
		if logPsi > logU {
			lo = logX
		} else {
			hi = logX
		}
		next := logX + math.Log(logPsi/logU)*logPsi*terms[0]/terms[1]
		// A Newton step squares the error, unless a kink is in its way.
		settled := math.Abs(logPsi-logU) <= psiRounding+lastStepError*min(1, -logU) && (len(g.kinks) == 0 || math.Abs(logPsi-logU) < psiRounding)
		switch middle := (lo + hi) / 2; {
		case next == logX || settled && next >= lo && next <= hi:
			return next
		case settled || middle == lo || middle == hi:
			return logX
		case next > lo && next < hi:
			logX = next
		default:
			logX = middle
		}
	}
	return logX
}
