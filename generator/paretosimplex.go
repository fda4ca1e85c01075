package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var paretoSimplexFamily = Family{
	Name: "pareto-simplex", Formula: "P(R > r) = r^(−κ), r ≥ 1", Domain: "κ > 0",
	Params: fixed(above("kappa", 0)),
	Build:  build[paretoSimplex],
}

// paretoSimplex is the Williamson transform of P(R > r) = r^(−κ), r ≥ 1, κ > 0.
// From x = 1 on, every term is its value at 1 times x^(−κ). Below, t_d = 0 and
//
//	(k + κ)·t_k = (k+1)·t_(k+1) + κ·C(d−1, k)·x^k·(1 − x)^(d−1−k).
type paretoSimplex struct {
	identity
	dimension
	kappa             float64
	logAtOne          []float64 // log t_k(1), k ≤ d
	logCarry, logFeed []float64 // the two constant weights above, over k + κ
}

var (
	_ ability.Kinked        = (*paretoSimplex)(nil)
	_ ability.RadiusSampler = (*paretoSimplex)(nil)
)

func (g *paretoSimplex) Tune(_ ability.Key, params []float64, d int) {
	g.record("pareto-simplex", params)
	kappa := params[0]
	g.dimension, g.kappa = dimension(d), kappa
	g.logAtOne, g.logCarry = scratch.Resize(g.logAtOne, d+1), scratch.Resize(g.logCarry, d)
	g.logFeed = williamson.LogBinomials(scratch.Resize(g.logFeed, d), d-1)
	logKappa, logPsi := numeric.Log(kappa), 0.0
	g.logAtOne[d] = logKappa - math.Log(float64(d))
	for k := d - 1; k >= 0; k-- {
		logWeight := numeric.Log(float64(k) + kappa)
		g.logCarry[k] = math.Log(float64(k+1)) - logWeight
		g.logFeed[k] += logKappa - logWeight
		g.logAtOne[k] = g.logAtOne[k+1] + g.logCarry[k]
		if k > 0 {
			logPsi -= math.Log1p(kappa / float64(k))
		}
	}
	g.logAtOne[0] = logPsi
}

// fill sets t[k] to log t_k, for k = first to d.
func (g *paretoSimplex) fill(t []float64, first int, logX float64) {
	if logX >= 0 {
		vmath.Affine(t[first:], g.logAtOne[first:], 1, -g.kappa*logX)
		return
	}
	d, logRest := g.Dim(), numeric.Log1mExp(logX)
	t[d] = math.Inf(-1)
	for k := d - 1; k >= first; k-- {
		t[k] = numeric.LogAddExp(t[k+1]+g.logCarry[k], g.logFeed[k]+williamson.LogPower(logX, k)+williamson.LogPower(logRest, d-1-k))
	}
}

func (g *paretoSimplex) logPsi(t []float64, logX float64) float64 {
	g.fill(t, 0, logX)
	if logX >= 0 || t[0] < williamson.LogNearOne {
		return t[0]
	}
	return williamson.LogPsiFromRest(t[:g.Dim()], math.Inf(-1))
}

func (g *paretoSimplex) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Floats(g.Dim() + 1)
	for i, v := range logX {
		dst[i] = g.logPsi(terms, v)
	}
}

func (g *paretoSimplex) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Floats(g.Dim() + 1)
	at := func(logX float64) williamson.LogLog {
		logPsi := g.logPsi(terms, logX)
		return williamson.LogLogOf(logPsi, terms[1])
	}
	for i, v := range logU {
		if v <= g.logAtOne[0] {
			dst[i] = (g.logAtOne[0] - v) / g.kappa
			continue
		}
		// ψ is convex, so its tangent at 0 gives a lower bound, exact at d = 2.
		dst[i] = min(numeric.Log1mExp(v)-g.logFeed[1], 0)
		if g.Dim() > 2 && v < 0 {
			dst[i] = williamson.SolveLogLog(at, numeric.Log(-v), dst[i], dst[i], 0, williamson.InverseTolerance)
		}
	}
}

func (g *paretoSimplex) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Floats(g.Dim() + 1)
	for i, v := range logX {
		g.fill(terms, first, v)
		williamson.ScatterTerms(dst, first, i, terms)
	}
}

func (g *paretoSimplex) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.Exponentials(dst)
	vmath.Affine(dst, dst, 1/g.kappa, 0)
}

func (g *paretoSimplex) Kinks() []float64              { return []float64{0} }
func (g *paretoSimplex) Tails() (lower, upper float64) { return math.Exp2(-g.kappa), 0 }
