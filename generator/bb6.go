package generator

var bb6Family = Family{
	Name: "bb6", Formula: "ψ(x) = 1 − (1 − exp(−x^(1/δ)))^(1/θ)", Domain: "θ ≥ 1, δ ≥ 1",
	Params: fixed(atLeast("theta", 1), atLeast("delta", 1)),
	Build:  build[bb6],
}

// bb6 is Joe's ψ at x^(1/δ), θ ≥ 1, δ ≥ 1.
type bb6 struct {
	outerPower
	base joe
}

func (g *bb6) Tune(params []float64, d int) {
	g.base.Tune(params[:1], d)
	g.set(&g.base, params[1], 0)
}

func (g *bb6) Tails() (lower, upper float64) {
	return 0, reciprocal(g.base.alpha.theta * g.alpha.theta).upperTail()
}
