package margin

import "math"

// The Lomax law, F(x) = 1 − (1 + x/scale)^(−alpha) for x > 0, is Burr's with gamma = 1.
var lomaxFamily = &family{
	name:   "lomax",
	params: []parameter{shapeParam("alpha"), scaleParam("scale")},
	build:  func(p []float64) law { return newBurr(p[0], 1, p[1]) },
	// The logarithms of alpha, and of scale/alpha, which tends to the exponential's scale.
	chart: chart{
		lo: []float64{math.Log(flattestShape), -wide}, hi: []float64{math.Log(steepestBurr), wide},
		starts: startAt([]float64{0, 0}, []float64{3, 0.5}),
		params: func(c []float64, f frame) []float64 {
			return []float64{math.Exp(c[0]), math.Exp(f.logCentre + c[0] + c[1])}
		},
	},
}
