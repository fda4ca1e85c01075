package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var amhFamily = Family{
	Name: "amh", Formula: "ψ(x) = (1 − θ)/(e^x − θ)",
	Domain: "θ < 1; θ ≥ −1 at d = 2, −0.268 at d = 3, rising to 0",
	Params: func(d int) []Param {
		return []Param{{Name: "theta", Min: eulerianRoot(d), Max: 1, OpenMax: true}}
	},
	Build: build[amh],
}

// amh is the generator of Ali, Mikhail and Haq, ψ(x) = (1 − θ)/(e^x − θ), θ < 1.
// With z = θe^(−x) and s = x/(1 − z) its terms are t_k = ψ(x)·s^k·P_k(z).
type amh struct {
	identity
	dimension
	theta  float64
	logGap float64 // log(1 − θ)
	table  polynomials
}

var (
	_ ability.KnownMaxDim    = (*amh)(nil)
	_ ability.FrailtySampler = (*amh)(nil)
)

func (g *amh) Tune(_ ability.Key, params []float64, d int) {
	g.record("amh", params)
	g.dimension, g.theta, g.logGap = dimension(d), params[0], math.Log1p(-params[0])
	fillEulerian(&g.table, d, 1)
}

// logParts sets x, and logGrowth to log((1 − z)/(1 − θ)).
func (g *amh) logParts(x, logGrowth, logX []float64) {
	vmath.Exp(x, logX)
	vmath.Affine(logGrowth, x, -1, 0)
	vmath.Expm1(logGrowth, logGrowth)
	vmath.Affine(logGrowth, logGrowth, -g.theta/(1-g.theta), 0)
	vmath.Log1p(logGrowth, logGrowth)
}

func (g *amh) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	x := arena.Floats(len(logX))
	g.logParts(x, dst, logX)
	vmath.AddScaled(dst, dst, 1, x)
	vmath.Affine(dst, dst, -1, 0)
}

// LogInverse uses e^x − 1 = (1 − θ)(1 − u)/u.
func (g *amh) LogInverse(dst, logU []float64) {
	vmath.Log1mExp(dst, logU)
	vmath.AddScaled(dst, dst, -1, logU)
	vmath.Affine(dst, dst, 1, g.logGap)
	vmath.LogSoftplus(dst, dst)
}

func (g *amh) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	e := newExpansion(arena, len(logX))
	e.negative = g.theta < 0
	x, logGrowth := arena.Floats(len(logX)), arena.Floats(len(logX))
	g.logParts(x, logGrowth, logX)
	vmath.Affine(e.logY, x, -1, math.Log(math.Abs(g.theta)))
	vmath.AddScaled(e.logScale, logX, -1, logGrowth)
	vmath.Affine(e.logScale, e.logScale, 1, -g.logGap)
	vmath.AddScaled(e.logT1, e.logScale, -1, x)
	vmath.AddScaled(e.logT1, e.logT1, -1, logGrowth)
	g.table.logTerms(dst, first, logX, e)
}

// DrawLogFrailty draws a geometric count whose chance of success is 1 − θ.
func (g *amh) DrawLogFrailty(dst []float64, rng *random.Stream) bool {
	if g.theta < 0 {
		return false
	}
	vmath.Fill(dst, g.logGap)
	drawLogGeometric(dst, rng)
	return true
}

func (g *amh) MaxDim() int {
	if g.theta > -negligible {
		return Unlimited
	}
	return largestDim(g.theta, g.Dim(), eulerianRoot)
}

func (g *amh) Tails() (lower, upper float64) { return 0, 0 }
