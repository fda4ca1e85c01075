package tails

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// Each law against gonum's, given that it exceeds 3.
func TestLawsAreConditionalOnes(t *testing.T) {
	const threshold = 3.0
	type whole interface {
		Survival(x float64) float64
		Prob(x float64) float64
		Quantile(p float64) float64
	}
	for _, c := range []struct {
		law   whole
		build func(float64, anchor) Tail
		shape float64
	}{
		{distuv.Pareto{Xm: 1, Alpha: 2.5}, newPareto, 1 / 2.5},
		{distuv.Weibull{K: 0.6, Lambda: 2}, newWeibull, math.Log(0.6)},
		{distuv.LogNormal{Mu: 0.2, Sigma: 1.1}, newLognormal, (math.Log(threshold) - 0.2) / 1.1},
	} {
		reached := c.law.Survival(threshold)
		tail := c.build(c.shape, anchor{math.Ln2, c.law.Quantile(1-reached/2) - threshold, threshold})
		n, got := newNodes(Counts{Excess: []float64{0.1, 2, 40}}, threshold), make([]float64, 3)
		tail.logSurvivals(got, n)
		for i, y := range n.excess {
			kit.Close(t, "log survival", got[i], math.Log(c.law.Survival(threshold+y)/reached), 1e-9)
			kit.Close(t, "the excess at it", tail.At(-got[i]), y, 1e-9)
		}
		tail.logDensities(got, n)
		for i, y := range n.excess {
			kit.Close(t, "log density", got[i], math.Log(c.law.Prob(threshold+y)/reached), 1e-9)
		}
	}
}

// evenSample has the n quantiles of a law of excesses.
func evenSample(n int, at func(hazard float64) float64) Sample {
	s := Sample{Depth: 2, Middle: at(math.Ln2), MiddleHazard: math.Ln2}
	for i := range n {
		s.Events.Excess, s.Events.Count = append(s.Events.Excess, at(-math.Log1p(-(float64(i)+0.5)/float64(n)))), append(s.Events.Count, 1)
	}
	return s
}

// The shape of a generalised Pareto law has the standard error (1 + ξ)/√n.
func TestALargeSampleHasTheAsymptoticPosterior(t *testing.T) {
	const n, xi = 5000, 1.4
	p := Weigh(evenSample(n, pareto{xi, 3}.At))[0]
	shape := func(u float64) float64 { return p.Draw(u, 0.5).(pareto).xi }
	kit.Near(t, "the Pareto law's weight", p.Weight, 1, 1e-6)
	kit.Near(t, "the median", shape(0.5), xi, 0.01)
	kit.Close(t, "the interval's width", shape(0.975)-shape(0.025), 2*1.96*(1+xi)/math.Sqrt(n), 0.05)
}

// The zooming grid against a plain one that is a hundred times as large.
func TestWeightsAreMarginalLikelihoods(t *testing.T) {
	s := evenSample(30, pareto{0.3, 1}.At)
	s.Censored, s.Entries = Counts{[]float64{1, 4}, []float64{2, 3}}, Counts{[]float64{0.01}, []float64{4}}
	const steps = 240
	var want []float64
	for _, l := range laws {
		total := 0.0
		for k := range steps * steps {
			shape, logScale := l.least+(l.most-l.least)*(float64(k/steps)+0.5)/steps, 4*(float64(k%steps)+0.5)/steps-2
			tail, logLik := l.build(shape, anchor{s.MiddleHazard, s.Middle * math.Exp(logScale), s.Depth}), 0.0
			add := func(fill func([]float64, nodes), c Counts, sign float64) {
				terms := make([]float64, len(c.Count))
				fill(terms, newNodes(c, s.Depth))
				for i, term := range terms {
					logLik += sign * c.Count[i] * term
				}
			}
			add(tail.logDensities, s.Events, 1)
			add(tail.logSurvivals, s.Censored, 1)
			add(tail.logSurvivals, s.Entries, -1)
			if !math.IsNaN(logLik) {
				total += math.Exp(logLik) * l.prior(localShape(tail))
			}
		}
		want = append(want, total*(l.most-l.least)/l.usual)
	}
	for k, p := range Weigh(s) {
		kit.Near(t, p.Law(), p.Weight, want[k]/(want[0]+want[1]+want[2]), 0.01)
		if draws := []float64{p.Draw(0.5, 0.1).At(1), p.Draw(0.5, 0.5).At(1), p.Draw(0.5, 0.9).At(1)}; !slices.IsSorted(draws) {
			t.Errorf("%s: the scales %v do not rise", p.Law(), draws)
		}
	}
}
