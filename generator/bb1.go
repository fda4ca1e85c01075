package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/model/ability"
)

var bb1Family = Family{
	Name: "bb1", Formula: "ψ(x) = (1 + x^(1/δ))^(−1/θ)", Domain: "θ > 0, δ ≥ 1",
	Params: fixed(above("theta", 0), atLeast("delta", 1)),
	Build:  build[bb1],
}

// bb1 is ψ(x) = (1 + x^(1/δ))^(−1/θ), θ > 0, δ ≥ 1: an outer power of Clayton's.
type bb1 struct {
	identity
	outerPower
	base clayton
}

var (
	_ ability.SlopeAtLevel  = (*bb1)(nil)
	_ ability.KnownTau      = (*bb1)(nil)
	_ ability.KnownMaxDim   = (*bb1)(nil)
	_ ability.RadiusSampler = (*bb1)(nil)
)

func (g *bb1) Tune(key ability.Key, params []float64, d int) {
	g.record("bb1", params)
	g.base.Tune(key, params[:1], d)
	g.set(&g.base, params[1], -math.Log(params[0]))
}

func (g *bb1) Tau() float64 { return g.alpha.rest + g.alpha.value*g.base.Tau() }

func (g *bb1) Tails() (lower, upper float64) {
	return math.Exp2(-g.alpha.value / g.base.theta), g.alpha.upperTail()
}
