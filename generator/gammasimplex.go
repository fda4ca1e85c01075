package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
)

var gammaSimplexFamily = Family{
	Name: "gamma-simplex", Formula: "R ~ Gamma(θ, 1)", Domain: "θ > 0",
	Params: fixed(above("theta", 0)),
	Build:  build[gammaSimplex],
}

// gammaSimplex is the Williamson transform of R ~ Gamma(θ, 1), θ > 0.
// Dependence is positive for θ < d and negative for θ > d.
type gammaSimplex struct {
	identity
	gammaBatch
	logLogs, inverses, firstTerms numeric.Interpolant
}

var (
	_ ability.KnownMaxDim   = (*gammaSimplex)(nil)
	_ ability.TermsAtLevel  = (*gammaSimplex)(nil)
	_ ability.RadiusSampler = (*gammaSimplex)(nil)
)

func (g *gammaSimplex) Tune(_ ability.Key, params []float64, d int) {
	g.record("gamma-simplex", params)
	g.tune(params[0], d)
	g.logLogs.Reset()
	g.inverses.Reset()
	g.firstTerms.Reset()
}

func (g *gammaSimplex) LogPsi(dst, logX []float64) {
	g.logLogs.ApplyBatch(dst, logX, func(values []float64) {
		arena := scratch.Get()
		defer arena.Release()
		terms := arena.Rows(g.Dim()+1, len(values))
		g.logPsis(terms, values)
		independence{}.LogInverse(values, terms[0])
	})
	independence{}.LogPsi(dst, dst)
}

func (g *gammaSimplex) LogInverse(dst, logU []float64) {
	independence{}.LogInverse(dst, logU)
	g.inverses.ApplyBatch(dst, dst, g.invertAll)
}

func (g *gammaSimplex) LogTerms(dst [][]float64, first int, logX []float64) {
	if first == 1 && len(dst) > 0 {
		g.firstTerms.ApplyBatch(dst[0], logX, func(values []float64) { g.someTerms([][]float64{values}, 1, values) })
		dst, first = dst[1:], 2
	}
	if len(dst) == 1 && first == g.Dim() {
		g.logTops(dst[0], logX)
	} else if len(dst) > 0 {
		g.someTerms(dst, first, logX)
	}
}

// someTerms is LogTerms without an interpolant. A row of dst may be logX.
func (g *gammaSimplex) someTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Rows(g.Dim()+1, len(logX))
	g.fillRows(terms, logX)
	for j, row := range dst {
		copy(row, terms[first+j])
	}
}

// LogTermsAtLevel solves for each level directly. A fit asks for too few levels
// at each θ for the interpolants to pay.
func (g *gammaSimplex) LogTermsAtLevel(dst [][]float64, logW []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logX := arena.Floats(len(logW))
	independence{}.LogInverse(logX, logW)
	g.invertAll(logX)
	g.someTerms(dst, 1, logX)
}

func (g *gammaSimplex) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.LogGammas(dst, g.theta)
}

// MaxDim uses that |ψ^(d)| is in proportion to x^(θ−d)·e^(−x), which is
// completely monotone for θ ≤ d and rises at first otherwise.
func (g *gammaSimplex) MaxDim() int {
	if g.theta <= float64(g.Dim()) {
		return Unlimited
	}
	return g.Dim()
}

// Tails uses that 1 − ψ varies as x^min(θ, 1) at 0.
func (g *gammaSimplex) Tails() (lower, upper float64) {
	if g.theta >= 1 {
		return 0, 0
	}
	return 0, -2 * math.Expm1((g.theta-1)*math.Ln2)
}
