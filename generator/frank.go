package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// frankMaxExponent keeps e^(±x) well inside float64, which ends at e^(±708).
	frankMaxExponent = 600
	// frankMaxPairTheta leaves e^(−θ) room to be multiplied by small uniform draws.
	frankMaxPairTheta = 500
	// frankLeastLog is a logarithm so near 0 that it may have underflowed.
	frankLeastLog = 1e-200
)

var frankFamily = Family{
	Name: "frank", Formula: "ψ(x) = −log(1 − (1 − e^(−θ))e^(−x))/θ",
	Domain:      "any θ at d = 2; θ ≥ −0.693 at d = 3, rising to 0",
	Params:      func(d int) []Param { return []Param{atLeast("theta", lowestFrank(d))} },
	SymmetricTo: 2,
	Build:       build[frank],
}

func lowestFrank(d int) float64 {
	if d == 2 {
		return math.Inf(-1)
	}
	return -math.Log1p(-eulerianRoot(d - 1))
}

// frank is ψ(x) = −log(1 − z)/θ with z = (1 − e^(−θ))e^(−x). With s = x/(1 − z)
// its terms are t_k = (z/θ)·s^k·P_k(z).
type frank struct {
	identity
	dimension
	theta   float64
	logSize float64 // log |θ|
	logEta  float64 // log(1 − e^(−|θ|))
	table   polynomials
}

var (
	_ ability.SlopeAtLevel   = (*frank)(nil)
	_ ability.KnownTau       = (*frank)(nil)
	_ ability.KnownRho       = (*frank)(nil)
	_ ability.KnownMaxDim    = (*frank)(nil)
	_ ability.FrailtySampler = (*frank)(nil)
	_ ability.PairSampler    = (*frank)(nil)
)

func (g *frank) Tune(_ ability.Key, params []float64, d int) {
	g.record("frank", params)
	theta := params[0]
	if math.Abs(theta) < negligible {
		theta = 0
	}
	g.dimension, g.theta = dimension(d), theta
	g.logSize, g.logEta = math.Log(math.Abs(theta)), numeric.Log1mExp(-math.Abs(theta))
	fillEulerian(&g.table, d, 0)
}

// logParts sets logZ to log |z| and logRest to log(1 − z).
func (g *frank) logParts(logZ, logRest, logX []float64) {
	vmath.Exp(logZ, logX)
	vmath.Affine(logZ, logZ, -1, g.logEta+max(0, -g.theta))
	switch {
	case g.theta < 0:
		vmath.Softplus(logRest, logZ)
	case g.theta < frankMaxExponent:
		vmath.Log1mExp(logRest, logZ)
	default: // −log z = x + e^(−θ) underflows
		vmath.Fill(logRest, -g.theta)
		vmath.LogAddExp(logRest, logRest, logX)
		vmath.InvCLogLog(logRest, logRest)
	}
}

func (g *frank) LogPsi(dst, logX []float64) {
	if g.theta == 0 {
		independence{}.LogPsi(dst, logX)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	psi := arena.Floats(len(logX))
	g.logParts(dst, psi, logX)
	vmath.Affine(psi, psi, -1/g.theta, 0)
	vmath.Log(dst, psi)
	if vmath.Within(psi, 0, nearOne) {
		return
	}
	for i, value := range psi {
		if value > nearOne {
			dst[i] = math.Log1p(-g.complement(logX[i], 1-value))
		}
	}
}

// nearOne is the value of ψ above which 1 − ψ needs a formula of its own:
// the subtraction would lose three digits or more.
const nearOne = 0.999

// complement returns 1 − ψ(x) = log(1 + (e^θ − 1)(1 − e^(−x)))/θ, or the
// estimate rough where the argument of that logarithm has rounded to 0.
func (g *frank) complement(logX, rough float64) float64 {
	logProduct := g.logEta + max(0, g.theta) + numeric.InvCLogLog(logX)
	switch {
	case g.theta > 0:
		return numeric.Softplus(logProduct) / g.theta
	case logProduct < -frankLeastLog:
		return numeric.Log1mExp(logProduct) / g.theta
	}
	return rough
}

func (g *frank) LogInverse(dst, logU []float64) {
	if g.theta == 0 {
		independence{}.LogInverse(dst, logU)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	g.invert(arena, dst, logU)
}

// LogInverseAndSlope uses |ψ′| = (e^(θu) − 1)/θ.
func (g *frank) LogInverseAndSlope(_ ability.Key, logX, logSlope, logU []float64) {
	if g.theta == 0 {
		independence{}.LogInverse(logX, logU)
		copy(logSlope, logU)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	exponent, lower := g.invert(arena, logX, logU)
	vmath.Affine(logSlope, lower, -1/math.Abs(g.theta), 0)
	vmath.Log(logSlope, logSlope)
	if !vmath.Within(lower, -1, -frankLeastLog) {
		vmath.Affine(logSlope, logU, 1, g.logSize)
		vmath.InvCLogLog(logSlope, logSlope)
		vmath.Affine(logSlope, logSlope, 1, -g.logSize)
	}
	if g.theta > 0 {
		vmath.AddScaled(logSlope, logSlope, -1, exponent)
	}
}

// invert uses e^x − 1 = e^(−θu)(1 − e^(−θv))/(1 − e^(−θu)) with v = 1 − u. It returns
// −|θ|u and e^(−|θ|u) − 1.
func (g *frank) invert(arena *scratch.Arena, dst, logU []float64) (exponent, lower []float64) {
	size := math.Abs(g.theta)
	u, v, lower := arena.Floats(len(logU)), arena.Floats(len(logU)), arena.Floats(len(logU))
	vmath.Exp(u, logU)
	vmath.Affine(u, u, -size, 0)
	vmath.Expm1(v, logU)
	vmath.Affine(v, v, size, 0)
	vmath.Expm1(lower, u)
	vmath.Expm1(dst, v)
	vmath.Div(dst, dst, lower)
	vmath.Log(dst, dst)
	if !vmath.Within(dst, -frankMaxExponent, frankMaxExponent) { // θu or θv may have underflowed
		for i, lu := range logU {
			dst[i] = numeric.InvCLogLog(g.logSize+numeric.Log1mExp(lu)) - numeric.InvCLogLog(g.logSize+lu)
		}
	}
	if g.theta > 0 {
		vmath.AddScaled(dst, dst, 1, u)
	} else {
		vmath.AddScaled(dst, dst, -1, v)
	}
	vmath.LogSoftplus(dst, dst)
	return u, lower
}

func (g *frank) LogTerms(dst [][]float64, first int, logX []float64) {
	if g.theta == 0 {
		independence{}.LogTerms(dst, first, logX)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	e := newExpansion(arena, len(logX))
	e.negative = g.theta < 0
	g.logParts(e.logY, e.logScale, logX)
	vmath.AddScaled(e.logScale, logX, -1, e.logScale)
	vmath.Affine(e.logT1, e.logY, 1, -g.logSize)
	vmath.AddScaled(e.logT1, e.logT1, 1, e.logScale)
	g.table.logTerms(dst, first, logX, e)
}

// DrawLogFrailty draws the logarithmic law: a geometric count whose chance of
// success is e^(−θU), with U uniform.
func (g *frank) DrawLogFrailty(dst []float64, rng *random.Stream) bool {
	if g.theta < 0 {
		return false
	}
	rng.Uniforms(dst)
	vmath.Affine(dst, dst, -g.theta, 0)
	drawLogGeometric(dst, rng)
	return true
}

// DrawPairs inverts the conditional law at d = 2, for 0 < |θ| < 500: with t uniform,
// v = log(1 + t(1 − e^(−θ))/(te^(−θ) + (1 − t)e^(−θu)))/θ. A negative θ mirrors v.
func (g *frank) DrawPairs(u, v []float64, rng *random.Stream) bool {
	size := math.Abs(g.theta)
	if size == 0 || size >= frankMaxPairTheta {
		return false
	}
	arena := scratch.Get()
	defer arena.Release()
	t, rest := arena.Floats(len(u)), arena.Floats(len(u))
	rng.Uniforms(u)
	rng.Uniforms(t)
	vmath.Affine(v, u, -size, 0)
	vmath.Exp(v, v)
	vmath.Affine(rest, t, -1, 1)
	vmath.Mul(v, v, rest)
	vmath.AddScaled(v, v, math.Exp(-size), t)
	vmath.Div(v, t, v)
	vmath.Affine(v, v, -math.Expm1(-size), 0)
	vmath.Log1p(v, v)
	if g.theta > 0 {
		vmath.Affine(v, v, 1/size, 0)
	} else {
		vmath.Affine(v, v, -1/size, 1)
	}
	return true
}

func (g *frank) Tau() float64 {
	tau, _ := frankConcordance(g.theta)
	return tau
}

func (g *frank) Rho() float64 {
	_, rho := frankConcordance(g.theta)
	return rho
}

func (g *frank) MaxDim() int                   { return largestDim(g.theta, g.Dim(), lowestFrank) }
func (g *frank) Tails() (lower, upper float64) { return 0, 0 }
