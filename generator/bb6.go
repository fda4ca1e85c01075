package generator

import "github.com/fitcop/fitcop/internal/model/ability"

var bb6Family = Family{
	Name: "bb6", Formula: "ψ(x) = 1 − (1 − exp(−x^(1/δ)))^(1/θ)", Domain: "θ ≥ 1, δ ≥ 1",
	Params: fixed(atLeast("theta", 1), atLeast("delta", 1)),
	Build:  build[bb6],
}

// bb6 is Joe's ψ at x^(1/δ), θ ≥ 1, δ ≥ 1.
type bb6 struct {
	identity
	outerPower
	base joe
}

var (
	_ ability.SlopeAtLevel  = (*bb6)(nil)
	_ ability.KnownMaxDim   = (*bb6)(nil)
	_ ability.RadiusSampler = (*bb6)(nil)
)

func (g *bb6) Tune(key ability.Key, params []float64, d int) {
	g.record("bb6", params)
	g.base.Tune(key, params[:1], d)
	g.set(&g.base, params[1], 0)
}

func (g *bb6) Tails() (lower, upper float64) {
	return 0, reciprocal(g.base.alpha.theta * g.alpha.theta).upperTail()
}
