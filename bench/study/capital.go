package main

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// A portfolio is a true model, and how its amounts are observed and fitted.
type portfolio struct {
	name  string
	truth *joint.Model
	limit float64 // censors the first line in every other row; 0 for none
	open  bool    // the families are chosen from the data, as the command risk does
	n     int
}

func law(family string, params ...float64) *margin.Margin { return must(margin.New(family, params...)) }

func portfolios() []portfolio {
	join := func(c *copula.Copula, margins ...*margin.Margin) *joint.Model { return must(joint.New(c, margins)) }
	claims := join(atTau("gumbel", 0.3, 2), law("lognormal", 9, 1.6), law("lomax", 2.2, 15000))
	heavy := join(atTau("clayton-180", 0.5, 2), law("lomax", 1.6, 1000), law("loglogistic", 1.8, 800))
	zeros := join(atTau("frank", 0.4, 2), must(law("weibull", 0.7, 10).WithZeros(0.6)), must(law("lognormal", 1, 1).WithZeros(0.3)))
	three := join(atTau("joe", 0.3, 3), law("gamma", 2, 1), law("lognormal", 0, 1), law("lomax", 3, 4))
	return []portfolio{
		{"lognormal and lomax, gumbel", claims, 0, false, 1000}, {"the same, half under a limit at 92%", claims, 75000, false, 1000},
		{"lomax and loglogistic, clayton-180", heavy, 0, false, 1000}, {"60% and 30% zeros, frank", zeros, 0, false, 1000}, {"three lines, joe", three, 0, false, 1000},
		{"lognormal and lomax, gumbel", claims, 0, true, 1000}, {"lomax and loglogistic, clayton-180", heavy, 0, true, 1000},
		{"lognormal and lomax, gumbel", claims, 0, true, 100}, {"lognormal and lomax, gumbel", claims, 0, true, 40},
	}
}

func (p portfolio) fit(n int, seed uint64) *joint.Result {
	x := must(p.truth.Sample(context.Background(), n, joint.SampleOptions{Seed: seed, Workers: 1}))
	data, opts := make([]margin.Sample, p.truth.Dim()), joint.Options{Test: 3, Replicates: 99, Seed: seed, Workers: 1}
	for j := range data {
		data[j].Values = mat.Col(nil, j, x)
	}
	for i := 0; i < n && p.limit > 0; i++ {
		censored := i%2 == 0 && data[0].Values[i] > p.limit
		if data[0].Censored = append(data[0].Censored, censored); censored {
			data[0].Values[i] = p.limit
		}
	}
	if !p.open {
		opts.Test, opts.Families = 0, []copula.Family{p.truth.Copula().(*copula.Copula).Family()}
		for _, m := range p.truth.Margins() {
			opts.Margins = append(opts.Margins, []margin.Spec{{Family: m.Family()}})
		}
	}
	return must(joint.Fit(context.Background(), data, opts))
}

// capitalCovered returns how often the interval of the 99% VaR holds the truth, how often
// it or the span does, and the same for the TVaR.
func (s study) capitalCovered(p portfolio, count int) []float64 {
	opts := risk.Options{Levels: []float64{0.99}, Workers: 1}
	want := must(risk.Compute(context.Background(), p.truth, opts)).Levels[0]
	return s.means(count, func(seed uint64) (held []float64) {
		got := must(risk.Assess(context.Background(), p.fit(p.n, seed), opts)).Levels[0]
		for _, pair := range [][2]risk.Figure{{got.VaR, want.VaR}, {got.TVaR, want.TVaR}} {
			f, truth, interval := pair[0], pair[1].Value, risk.Range{Lower: math.Inf(1), Upper: math.Inf(1)}
			if f.Interval != nil {
				interval = *f.Interval
			}
			held = append(held, holds([2]float64{interval.Lower, interval.Upper}, truth),
				holds([2]float64{min(interval.Lower, f.Span.Lower), max(interval.Upper, f.Span.Upper)}, truth))
		}
		return held
	})
}

func capital(s study) {
	count := s.samples(300)
	s.heading(fmt.Sprintf("Share of %d samples whose 95%% interval holds the true figure at 99%% (99 replicates)", count),
		"Truth", "Families", "n", "VaR", "with the span", "TVaR", "with the span")
	for _, p := range portfolios() {
		if labels := []string{p.name, map[bool]string{false: "known", true: "chosen"}[p.open], strconv.Itoa(p.n)}; s.wants(labels) {
			s.row(labels, "%.3f", s.capitalCovered(p, count)...)
		}
	}
}
