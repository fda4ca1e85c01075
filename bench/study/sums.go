package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/margin"
)

const (
	sumDraws  = 1 << 14
	longDraws = 1 << 23
	sumLevel  = 0.995
)

// sumFigures are the VaR, the TVaR, the first line's share of it, and the price of a layer.
type sumFigures [4]float64

// A sumCase is a portfolio whose figures at sumLevel are known.
type sumCase struct {
	name      string
	portfolio aggregate.Portfolio
	layer     aggregate.Layer
	truth     sumFigures
}

func portfolioOf(name string, params []float64, d int, margins ...*margin.Margin) aggregate.Portfolio {
	return aggregate.Portfolio{Copula: must(copula.New(name, params, d)), Margins: slices.Repeat(margins, d/len(margins))}
}

// closedCase is an exchangeable portfolio whose sum has the given VaR and stop-loss premium.
func closedCase(name string, p aggregate.Portfolio, valueAtRisk float64, stopLoss func(s float64) float64) sumCase {
	tail, layer := valueAtRisk+stopLoss(valueAtRisk)/(1-sumLevel), aggregate.Layer{Attachment: 0.8 * valueAtRisk, Limit: valueAtRisk}
	return sumCase{name, p, layer, sumFigures{valueAtRisk, tail, tail / float64(len(p.Margins)), stopLoss(layer.Attachment) - stopLoss(layer.Attachment+layer.Limit)}}
}

// paretoCase has Lomax(α, 1000) lines under clayton-180 at θ = 1/α, whose sum is beta-prime(d, α).
func paretoCase(name string, d int, alpha float64) sumCase {
	const scale = 1000
	n := float64(d)
	return closedCase(name, portfolioOf("clayton-180", []float64{1 / alpha}, d, law("lomax", alpha, scale)),
		scale*(1/mathext.InvRegIncBeta(alpha, n, 1-sumLevel)-1), func(s float64) float64 {
			x := scale / (scale + s)
			return scale*n/(alpha-1)*mathext.RegIncBeta(alpha-1, n+1, x) - s*mathext.RegIncBeta(alpha, n, x)
		})
}

// gammaCase has independent gamma lines, whose sum is gamma too.
func gammaCase(name string, d int, shape float64) sumCase {
	sum, biased := distuv.Gamma{Alpha: float64(d) * shape, Beta: 1}, distuv.Gamma{Alpha: float64(d)*shape + 1, Beta: 1}
	return closedCase(name, portfolioOf("independence", nil, d, law("gamma", shape, 1)), sum.Quantile(sumLevel),
		func(s float64) float64 { return sum.Alpha*biased.Survival(s) - s*sum.Survival(s) })
}

// computedCase takes its truth from the quadrature, or if d > 2 from a long simulation. That
// shows the spread of short ones, but not a bias that all might share.
func computedCase(name string, p aggregate.Portfolio, layer aggregate.Layer) sumCase {
	c, engine := sumCase{name: name, portfolio: p, layer: layer}, aggregate.Quadrature{}.Figures
	if len(p.Margins) > 2 {
		engine = aggregate.Simulation{}.Figures
	}
	for k, v := range c.figures(engine, longDraws, 0) {
		c.truth[k] = v.Value
	}
	return c
}

// referenceSums are the cases that the method was designed for. The figures written out come
// from internal/sum/aggregate/testdata/aggregate_values.csv.
func referenceSums() []sumCase {
	return []sumCase{
		{"gumbel-ln-d10", portfolioOf("gumbel", []float64{2}, 10, law("lognormal", 0, 1)),
			aggregate.Layer{Attachment: 80, Limit: 20}, sumFigures{122.16191994, 177.50084974, 17.750084974, 0.23300901807}},
		paretoCase("mp2-d10", 10, 2.5),
	}
}

func otherSums() []sumCase {
	lognormal, lomax := law("lognormal", 0, 1), law("lomax", 2.5, 3)
	covered := portfolioOf("gumbel", []float64{1.453}, 2, law("lomax", 1.122, 14036), law("lomax", 2.118, 14219))
	covered.Covers, covered.ProRata = []*aggregate.Layer{{Attachment: 25e3, Limit: 5e6}, nil}, map[int]int{1: 0}
	return []sumCase{
		{"gumbel-mixed-d5", portfolioOf("gumbel", []float64{1.5}, 5, law("lognormal", 0, 0.5), lognormal,
			law("lognormal", 0, 1.5), lomax, law("lomax", 4, 6)),
			aggregate.Layer{Attachment: 40, Limit: 10}, sumFigures{90.503807994, 153.8009393, 3.7343649003, 0.21778587808}},
		{"weibull-d5", portfolioOf("gumbel-180", []float64{2}, 5, law("weibull", 0.5, 100)),
			aggregate.Layer{Attachment: 4000, Limit: 1000}, sumFigures{9543.6580297, 12569.72099, 2513.944198, 39.921026561}},
		paretoCase("mp2-d5-infvar", 5, 1.25),
		paretoCase("mp2-d100", 100, 4),
		gammaCase("exp-d10", 10, 1),
		gammaCase("independent gamma(0.05), d = 30", 30, 0.05),
		computedCase("gamma-simplex(1.2), d = 2", portfolioOf("gamma-simplex", []float64{1.2}, 2, lognormal, lomax), aggregate.Layer{Attachment: 20, Limit: 20}),
		computedCase("gamma-simplex-180(0.7), 90% zeros, d = 2", portfolioOf("gamma-simplex-180", []float64{0.7}, 2, lognormal, must(lomax.WithZeros(0.9))),
			aggregate.Layer{Attachment: 10, Limit: math.Inf(1)}),
		computedCase("clayton(−0.4), d = 2", portfolioOf("clayton", []float64{-0.4}, 2, lognormal, lomax), aggregate.Layer{Attachment: 20, Limit: 20}),
		computedCase("gamma-simplex(2), d = 6", portfolioOf("gamma-simplex", []float64{2}, 6, lognormal, lomax), aggregate.Layer{Attachment: 40, Limit: 40}),
		computedCase("gamma-simplex-180(2), d = 6", portfolioOf("gamma-simplex-180", []float64{2}, 6, lognormal, lomax), aggregate.Layer{Attachment: 40, Limit: 40}),
		computedCase("clayton(−0.15), d = 6", portfolioOf("clayton", []float64{-0.15}, 6, lognormal, lomax), aggregate.Layer{Attachment: 40, Limit: 40}),
		computedCase("Frees–Valdez, cover, pro rata", covered, aggregate.Layer{Attachment: 5e5, Limit: 5e5}),
	}
}

type sumEngine func(context.Context, aggregate.Portfolio, aggregate.Request) (aggregate.Figures, error)

func (c sumCase) figures(engine sumEngine, draws int, seed uint64) [4]aggregate.Value {
	f := must(engine(context.Background(), c.portfolio, aggregate.Request{
		Levels: []float64{sumLevel}, Layers: []aggregate.Layer{c.layer}, Allocate: true, Draws: draws, Seed: seed, Workers: 1,
	}))
	return [4]aggregate.Value{f.Levels[0].VaR, f.Levels[0].TVaR, f.Levels[0].Euler[0], f.Layers[0]}
}

// plainTail returns the VaR and TVaR of as many plain draws.
func (c sumCase) plainTail(seed uint64) (valueAtRisk, tail float64) {
	p := c.portfolio
	u := must(p.Copula.Sample(context.Background(), sumDraws, copula.SampleOptions{Seed: seed, Workers: 1}))
	sums, below, above := make([]float64, sumDraws), make([]float64, sumDraws), make([]float64, sumDraws)
	amounts := make([][]float64, len(p.Margins))
	for j, m := range p.Margins {
		for i := range below {
			below[i], above[i] = u.At(i, j), 1-u.At(i, j)
		}
		amounts[j] = make([]float64, sumDraws)
		must(j, m.Quantiles(amounts[j], below, above))
	}
	for j, column := range amounts {
		loss, shared := p.ProRata[j]
		for i, x := range column {
			if p.Covers != nil && p.Covers[j] != nil {
				x = p.Covers[j].Pays(x)
			}
			if shared {
				cover := p.Covers[loss]
				x *= cover.Pays(amounts[loss][i]) / min(amounts[loss][i], cover.Attachment+cover.Limit)
			}
			sums[i] += x
		}
	}
	slices.Sort(sums)
	at := int(math.Ceil(sumLevel*sumDraws)) - 1
	for _, s := range sums[at:] {
		tail += (s - sums[at]) / (sumDraws * (1 - sumLevel))
	}
	return sums[at], sums[at] + tail
}

// sumAccuracy returns, for VaR and TVaR, the relative RMSE and plain Monte Carlo's over it; and
// how often the stated error of each figure covers the truth.
func (s study) sumAccuracy(c sumCase, count int) (rmse, gain, coverage []float64) {
	means := s.means(count, func(seed uint64) (row []float64) {
		figures := c.figures(aggregate.Simulation{}.Figures, sumDraws, seed)
		valueAtRisk, tail := c.plainTail(seed)
		for k, estimate := range []float64{figures[0].Value, figures[1].Value, valueAtRisk, tail} {
			miss := estimate/c.truth[k%2] - 1
			row = append(row, miss*miss)
		}
		for k, v := range figures {
			row = append(row, indicator(math.Abs(v.Value-c.truth[k]) <= v.Error))
		}
		return row
	})
	for k := range 2 {
		rmse, gain = append(rmse, math.Sqrt(means[k])), append(gain, math.Sqrt(means[k+2]/means[k]))
	}
	return rmse, gain, means[4:]
}

func sums(s study) {
	count := s.samples(400)
	s.heading(fmt.Sprintf("Simulated sums at 99.5%%, over %d seeds of %d draws: RMSE, plain Monte Carlo's over it, and coverage of the stated error", count, sumDraws),
		"Case", "RMSE VaR", "RMSE TVaR", "Gain VaR", "Gain TVaR", "Covers VaR", "TVaR", "Share", "Layer")
	for _, c := range slices.Concat(referenceSums(), otherSums()) {
		if labels := []string{c.name}; s.wants(labels) {
			rmse, gain, coverage := s.sumAccuracy(c, count)
			for _, v := range rmse {
				labels = append(labels, fmt.Sprintf("%.2g%%", 100*v))
			}
			for _, v := range gain {
				labels = append(labels, fmt.Sprintf("%.1f", v))
			}
			s.row(labels, "%.3f", coverage...)
		}
	}
}
