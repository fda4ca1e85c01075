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

var reciprocalUniformFamily = Family{
	Name: "reciprocal-uniform", Formula: "1/R uniform on [1/b, 1]", Domain: "b > 1",
	Params: fixed(above("b", 1)),
	Build:  build[reciprocalUniform],
}

// reciprocalUniform is Example 5.1 with a = 1 < b:
//
//	ψ(x) = b·((1 − x/b)₊^d − (1 − x)₊^d) / (x·d·(b − 1)).
//
// That difference cancels. But each term is the mean of a polynomial of degree
// d − 1 in the uniform x/R, which a Gauss rule gives exactly from positive parts.
// Points are held as log(x/b), which keeps its digits at the end of the support.
type reciprocalUniform struct {
	identity
	dimension
	excess, logB, logExcess float64 // b − 1, log b, log(b − 1)
	logChoose               []float64
	numeric.Rule
	logWeights []float64
}

var (
	_ ability.Kinked        = (*reciprocalUniform)(nil)
	_ ability.TermsAtLevel  = (*reciprocalUniform)(nil)
	_ ability.RadiusSampler = (*reciprocalUniform)(nil)
)

func (g *reciprocalUniform) Tune(_ ability.Key, params []float64, d int) {
	g.record("reciprocal-uniform", params)
	g.excess, g.logB, g.logExcess = params[0]-1, math.Log(params[0]), math.Log(params[0]-1)
	if g.Dim() == d {
		return
	}
	g.dimension, g.logChoose = dimension(d), williamson.LogBinomials(g.logChoose, d-1)
	g.Rule = numeric.GaussLegendre((d + 1) / 2)
	g.logWeights = g.LogWeights()
}

// A ratioRule holds log p and log(1 − p) at the nodes for p = x/R given R > x.
type ratioRule struct {
	logP, logRest []float64
	logAbove      float64 // log P(R > x)
	below         float64 // P(R ≤ x)
}

func (g *reciprocalUniform) newRule(arena *scratch.Arena) ratioRule {
	return ratioRule{logP: arena.Floats(len(g.Nodes)), logRest: arena.Floats(len(g.Nodes))}
}

// place moves the rule to x = b·e^y.
func (g *reciprocalUniform) place(rule *ratioRule, y float64) {
	y = min(y, 0)
	logX := y + g.logB
	// p runs from x/b to top = min(x, 1), over the share span of top.
	logTop, topRest, span := 0.0, 0.0, -math.Expm1(y)
	if logX < 0 {
		logTop, topRest, span = logX, -math.Expm1(logX), g.excess/(1+g.excess)
		rule.logAbove, rule.below = 0, 0
	} else {
		rule.logAbove = numeric.Log(span) - y - g.logExcess
		rule.below = -math.Expm1(-logX) * (1 + 1/g.excess)
	}
	top := math.Exp(logTop)
	for i, node := range g.Nodes {
		share := 1 - span*node
		rule.logP[i] = logTop + math.Log(share)
		rule.logRest[i] = numeric.LogOf(topRest+top*span*node, top*share)
	}
}

// logTerm returns log t_k, for k < d, where the rule was placed.
func (g *reciprocalUniform) logTerm(rule *ratioRule, k int) float64 {
	var sum williamson.LogSum
	for i, logWeight := range g.logWeights {
		sum.Add(logWeight + williamson.LogPower(rule.logP[i], k) + williamson.LogPower(rule.logRest[i], g.Dim()-1-k))
	}
	return sum.Log() + g.logChoose[k] + rule.logAbove
}

func (g *reciprocalUniform) logPsi(rule *ratioRule) float64 {
	if logPsi := g.logTerm(rule, 0); logPsi < williamson.LogNearOne {
		return logPsi
	}
	rest := 0.0
	for i, weight := range g.Weights {
		rest -= weight * math.Expm1(float64(g.Dim()-1)*rule.logRest[i])
	}
	return math.Log1p(-rule.below - rest*math.Exp(rule.logAbove))
}

func (g *reciprocalUniform) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	rule := g.newRule(arena)
	for i, v := range logX {
		g.place(&rule, v-g.logB)
		dst[i] = g.logPsi(&rule)
	}
}

// invert returns log(ψ⁻¹(u)/b). It searches in z = log(x/(b − x)).
func (g *reciprocalUniform) invert(rule *ratioRule, logU float64) float64 {
	switch {
	case logU == 0:
		return math.Inf(-1)
	case math.IsInf(logU, -1):
		return 0
	}
	at := func(z float64) williamson.LogLog {
		y := -numeric.Softplus(-z)
		g.place(rule, y)
		return williamson.LogLogOf(g.logPsi(rule), g.logTerm(rule, 1)+y-z)
	}
	// Start from the lower bound's generator for an atom at 1/E[1/R].
	y := numeric.Log1mExp(logU/float64(g.Dim()-1)) - math.Log1p(g.excess/2)
	z := williamson.SolveLogLog(at, numeric.Log(-logU), y-numeric.Log1mExp(y), math.Inf(-1), math.Inf(1), williamson.InverseTolerance)
	return -numeric.Softplus(-z)
}

func (g *reciprocalUniform) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	rule := g.newRule(arena)
	for i, v := range logU {
		dst[i] = g.invert(&rule, v) + g.logB
	}
}

func (g *reciprocalUniform) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	rule, d := g.newRule(arena), g.Dim()
	logTopAtOne := g.logB - g.logExcess - math.Log(float64(d))
	for i, v := range logX {
		if first < d {
			g.place(&rule, v-g.logB)
		}
		for j, row := range dst {
			switch {
			case first+j < d:
				row[i] = g.logTerm(&rule, first+j)
			case v >= 0 && v < g.logB:
				row[i] = logTopAtOne - v
			default:
				row[i] = math.Inf(-1)
			}
		}
	}
}

// LogTermsAtLevel gives the terms below t_d at x = ψ⁻¹(w) without forming x,
// which rounds to b when w is small.
func (g *reciprocalUniform) LogTermsAtLevel(dst [][]float64, logW []float64) {
	arena := scratch.Get()
	defer arena.Release()
	rule := g.newRule(arena)
	for i, v := range logW {
		g.place(&rule, g.invert(&rule, v))
		for j, row := range dst {
			row[i] = g.logTerm(&rule, j+1)
		}
	}
}

func (g *reciprocalUniform) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.Uniforms(dst)
	vmath.Affine(dst, dst, -g.excess/(1+g.excess), 0)
	vmath.Log1p(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
}

func (g *reciprocalUniform) Kinks() []float64              { return []float64{0} }
func (g *reciprocalUniform) Tails() (lower, upper float64) { return 0, 0 }
