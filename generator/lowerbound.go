package generator

var lowerBoundFamily = Family{
	Name: "lower-bound", Formula: "ψ(x) = (1 − x)₊^(d−1)",
	Build: build[lowerBound],
}

// lowerBound is ψ(x) = (1 − x)₊^(d−1) (Example 2.2), whose copula lies below
// every Archimedean copula of dimension d (Proposition 4.6). It is Clayton's at
// θ = −1/(d−1), rescaled so that R = 1.
type lowerBound struct{ clayton }

func (g *lowerBound) Tune(_ []float64, d int) {
	g.clayton.Tune([]float64{-1 / float64(d-1)}, d)
	g.rescale()
}
