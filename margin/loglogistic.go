package margin

// The log-logistic law, F(x) = y/(1 + y) with y = (x/scale)^gamma for x > 0, is Burr's
// with alpha = 1.
var loglogisticFamily = &family{
	name:   "loglogistic",
	params: []parameter{shapeParam("gamma"), scaleParam("scale")},
	build:  func(p []float64) law { return newBurr(1, p[0], p[1]) },
	chart: chart{
		lo: []float64{-wide, -wide}, hi: []float64{wide, wide},
		starts: startAt([]float64{0, 0}),
		params: func(c []float64, f frame) []float64 { return gb2Params(1, 1, c[0], c[1], f) },
	},
}
