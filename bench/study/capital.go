package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// A portfolio is a true model, and how its amounts are observed and fitted.
type portfolio struct {
	name  string
	truth *joint.Model
	limit float64 // censors the first line in every other row; 0 for none
}

func law(family string, params ...float64) *margin.Margin { return must(margin.New(family, params...)) }

func portfolios() []portfolio {
	join := func(c *copula.Copula, margins ...*margin.Margin) *joint.Model { return must(joint.New(c, margins)) }
	claims := join(atTau("gumbel", 0.3, 2), law("lognormal", 9, 1.6), law("lomax", 2.2, 15000))
	heavy := join(atTau("clayton-180", 0.5, 2), law("lomax", 1.6, 1000), law("loglogistic", 1.8, 800))
	zeros := join(atTau("frank", 0.4, 2), must(law("weibull", 0.7, 10).WithZeros(0.6)), must(law("lognormal", 1, 1).WithZeros(0.3)))
	three := join(atTau("joe", 0.3, 3), law("gamma", 2, 1), law("lognormal", 0, 1), law("lomax", 3, 4))
	return []portfolio{
		{"lognormal and lomax, gumbel", claims, 0}, {"the same, half under a limit at 92%", claims, 75000},
		{"lomax and loglogistic, clayton-180", heavy, 0}, {"60% and 30% zeros, frank", zeros, 0}, {"three lines, joe", three, 0},
	}
}

func (p portfolio) fit(n int, seed uint64) *joint.Result {
	x := must(p.truth.Sample(context.Background(), n, joint.SampleOptions{Seed: seed, Workers: 1}))
	data, opts := make([]margin.Sample, p.truth.Dim()), joint.Options{Replicates: 99, Seed: seed, Workers: 1}
	for j := range data {
		data[j].Values = mat.Col(nil, j, x)
	}
	for i := 0; i < n && p.limit > 0; i++ {
		censored := i%2 == 0 && data[0].Values[i] > p.limit
		if data[0].Censored = append(data[0].Censored, censored); censored {
			data[0].Values[i] = p.limit
		}
	}
	opts.Families = []copula.Family{must(copula.LookupFamily(kinds.Name(p.truth.Copula())))}
	for _, m := range p.truth.Margins() {
		opts.Margins = append(opts.Margins, []margin.Spec{{Family: m.Family()}})
	}
	return must(joint.Fit(context.Background(), data, opts))
}

// capitalCovered returns how often the intervals of the 99% VaR and TVaR hold the truth.
func (s study) capitalCovered(p portfolio, count int) []float64 {
	opts := risk.Options{Levels: []float64{0.99}, Workers: 1}
	want := must(risk.Compute(context.Background(), p.truth, opts)).Levels[0]
	return s.means(count, func(seed uint64) []float64 {
		got := must(risk.Assess(context.Background(), p.fit(1000, seed), opts)).Levels[0]
		return []float64{covers(got.VaR, want.VaR.Value), covers(got.TVaR, want.TVaR.Value)}
	})
}

// covers is 1 if the figure's interval holds the truth. An infinite figure has none.
func covers(f risk.Figure, truth float64) float64 {
	return indicator(f.Interval != nil && f.Interval.Lower <= truth && truth <= f.Interval.Upper)
}

func capital(s study) {
	count := s.samples(200)
	s.heading(fmt.Sprintf("Share of %d samples of 1,000 whose 95%% interval holds the true figure at 99%%, with the families named", count), "Truth", "VaR", "TVaR")
	for _, p := range portfolios() {
		if labels := []string{p.name}; s.wants(labels) {
			s.row(labels, "%.3f", s.capitalCovered(p, count)...)
		}
	}
}
