package generator

import "github.com/fitcop/fitcop/internal/model/ability"

var lowerBoundFamily = Family{
	Name: "lower-bound", Formula: "ψ(x) = (1 − x)₊^(d−1)",
	Build: build[lowerBound],
}

// lowerBound is ψ(x) = (1 − x)₊^(d−1) (Example 2.2), whose copula lies below
// every Archimedean copula of dimension d (Proposition 4.6). It is Clayton's at
// θ = −1/(d−1), rescaled so that R = 1, and has all its abilities.
type lowerBound struct{ clayton }

func (g *lowerBound) Tune(key ability.Key, _ []float64, d int) {
	g.clayton.Tune(key, []float64{-1 / float64(d-1)}, d)
	g.rescale()
	g.record("lower-bound", nil)
}
