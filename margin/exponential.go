package margin

// The exponential law, F(x) = 1 − exp(−x/scale) for x > 0, is Weibull's of shape 1.
var exponentialFamily = &family{
	name:   "exponential",
	params: []parameter{scaleParam("scale")},
	build:  func(p []float64) law { return newWeibull(1, p[0]) },
	chart: chart{
		lo: []float64{-wide}, hi: []float64{wide},
		starts: startAt([]float64{0}),
		params: func(c []float64, f frame) []float64 { return []float64{scaled(f.centre, c[0])} },
	},
}
