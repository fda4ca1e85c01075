package formula

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/model/williamson"
)

// lastStepError is an error in log ψ whose square is below rounding.
const lastStepError = 1e-8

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

// solve returns log ψ⁻¹(u) between two levels. It takes log(−log u) off log(−log ψ) before
// rounding either.
func (g *Generator) solve(logU float64, left, right graphPoint, terms []float64) float64 {
	lo, hi := left.logX, right.logX
	start := lo + (hi-lo)*math.Log(logU/left.logPsi)/math.Log(right.logPsi/left.logPsi)
	if !(start >= lo && start <= hi) {
		start = (lo + hi) / 2
	}
	tolerance := psiRounding
	if len(g.kinks) == 0 { // a Newton step then squares the error
		tolerance += lastStepError * min(1, -logU)
	}
	return williamson.SolveLogLog(func(logX float64) williamson.LogLog {
		x := g.argument(logX)
		g.psi.expand(terms, x, x)
		logPsi := logOfLevel(terms[0])
		return williamson.LogLog{Value: math.Log(logPsi / logU), Slope: terms[1] / terms[0] / math.Abs(logPsi)}
	}, 0, start, lo, hi, tolerance/-logU)
}
