package frequency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/special"
)

// poissonPrior is the chance of a Poisson count before the data. A few years cannot show
// overdispersion, so even odds would make their intervals too short where there is some.
const poissonPrior = 0.1

// leastDrawnMean keeps a draw from underflowing to no claims at all.
const leastDrawnMean = 1e-9

// A posterior is the law of the count's parameters, given a record.
//
// The size k is judged by the counts given their total, which are free of the mean. Its prior is
// that of a scale, dφ/φ, for the dispersion φ = 1 + mean/k, as in Student's interval. The factor
// exp(−½/√k) makes it proper, and matters only where the years' means vary by 100% or more.
// Given k, Jeffreys' prior makes mean/(mean + k) a beta variate, and a Poisson mean a gamma one.
type posterior struct {
	claims, years float64
	logSizes      []float64 // the middles of cells of the width sizeStep, and last +Inf for Poisson
	weights       []float64
}

func (r record) posterior(family string) posterior {
	p := posterior{logSizes: []float64{math.Inf(1)}, weights: []float64{1}}
	if p.claims, p.years = r.totals(); family == Poisson {
		return p
	}
	mean, grid := r.mean(), r.logSizes()
	prior := lists.Map(grid, func(x float64) float64 { return -math.Log1p(math.Exp(x)/mean) - math.Exp(-x/2)/2 })
	floats.AddConst(math.Log1p(-poissonPrior)-floats.LogSumExp(prior), prior)
	if family == "" {
		grid, prior = append(grid, math.Inf(1)), append(prior, math.Log(poissonPrior))
	}
	logs := lists.Map(grid, func(x float64) float64 {
		return r.logLik(math.Exp(x)) - logMass(int(p.claims), p.claims, math.Exp(x)*p.years)
	})
	floats.Add(logs, prior)
	total := floats.LogSumExp(logs)
	p.logSizes, p.weights = grid, lists.Map(logs, func(l float64) float64 { return math.Exp(l - total) })
	return p
}

// draw takes the size's quantile at v, and then the mean's at u.
func (p posterior) draw(u, v float64) *Count {
	cell := slices.IndexFunc(p.weights, func(weight float64) bool { v -= weight; return v < 0 })
	logSize := p.logSizes[len(p.logSizes)-1] // if rounding left the weights short of v
	if cell >= 0 {
		logSize = p.logSizes[cell] + sizeStep*(v/p.weights[cell]+0.5)
	}
	c, shape := &Count{family: NegBin, size: math.Exp(logSize)}, p.claims+0.5
	if math.IsInf(logSize, 1) {
		c.family, c.mean = Poisson, math.Exp(special.NewGamma(shape).LogQuantile(u, 1-u))/p.years
	} else {
		c.mean = math.Exp(logSize + special.NewBeta(shape, c.size*p.years).Quantile(u, 1-u))
	}
	c.mean = min(max(c.mean, leastDrawnMean), mostClaims)
	return c
}

// atMost returns the chance that a further part of a year has no more than so many claims.
// The root of a count is nearly normal, with a quarter of the dispersion as its variance.
func (p posterior) atMost(claims int, exposure float64) (chance float64) {
	mean := p.claims / p.years
	z := 2 * (math.Sqrt(float64(claims)+1) - math.Sqrt(mean*exposure)) / math.Sqrt(1+exposure/p.years)
	for cell, weight := range p.weights {
		lower, _ := special.NormalTails(z / math.Sqrt(1+mean*math.Exp(-p.logSizes[cell])))
		chance += weight * lower
	}
	return chance
}
