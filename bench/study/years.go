package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// A book of claims is seen for seenYears, and has meanClaims a year. trueYears place its true VaR to about 1%.
const seenYears, meanClaims, trueYears = 10, 100, 400_000

// claimsInYear draws a Poisson count, or a negative binomial one if the size is finite.
func claimsInYear(size float64, rng *rand.Rand) int {
	mean := float64(meanClaims)
	if !math.IsInf(size, 1) {
		mean = distuv.Gamma{Alpha: size, Beta: size / meanClaims, Src: rng}.Rand()
	}
	return int(distuv.Poisson{Lambda: mean, Src: rng}.Rand())
}

// treatyOf returns a layer that two claims a year reach, and one in five years passes.
func treatyOf(t *truth) risk.Treaty {
	round := func(x float64) float64 { return 1000 * math.Round(x/1000) }
	attachment := round(t.quantile(0.98))
	limit := round(t.quantile(0.998)) - attachment
	return risk.Treaty{Layer: risk.Layer{Attachment: attachment, Limit: limit}, Deductible: round(limit / 3), Reinstatements: 2, Rate: 1}
}

// trueYear returns the VaR of the total and the treaty's premium, from plain years.
func trueYear(t *truth, size float64) [2]float64 {
	rng, treaty := rand.New(rand.NewPCG(0, 0)), treatyOf(t)
	totals, ceded, reinstated := make([]float64, trueYears), 0.0, 0.0
	for y := range totals {
		inLayer := 0.0
		for range claimsInYear(size, rng) {
			x := t.quantile(rng.Float64())
			totals[y], inLayer = totals[y]+x, inLayer+min(max(x-treaty.Attachment, 0), treaty.Limit)
		}
		paid := min(max(inLayer-treaty.Deductible, 0), (treaty.Reinstatements+1)*treaty.Limit)
		ceded, reinstated = ceded+paid/trueYears, reinstated+min(paid/treaty.Limit, treaty.Reinstatements)/trueYears
	}
	slices.Sort(totals)
	return [2]float64{stat.Quantile(capitalLevel, stat.Empirical, totals, nil), ceded / (1 + treaty.Rate*reinstated)}
}

// estimatedYear returns the same from dated claims.
func estimatedYear(t *truth, size float64, rng *rand.Rand) [2]risk.Figure {
	var dates []time.Time
	var claims margin.Sample
	for year := range seenYears {
		for range claimsInYear(size, rng) {
			dates, claims.Values = append(dates, time.Date(2010+year, 1, 1+rng.IntN(365), 0, 0, 0, 0, time.UTC)), append(claims.Values, t.record(t.quantile(rng.Float64()), rng))
		}
	}
	ctx := context.Background()
	fit, history := must(joint.Fit(ctx, []margin.Sample{claims}, joint.Options{Capital: true, Workers: 1})), must(frequency.Fit(ctx, dates, frequency.Options{}))
	a := must(risk.Assess(ctx, fit, risk.Options{Levels: []float64{capitalLevel}, History: history, Treaties: []risk.Treaty{treatyOf(t)}, Workers: 1})).Annual
	return [2]risk.Figure{a.Levels[0].VaR, a.Treaties[0].Premium}
}

func years(s study) {
	count := s.samples(50)
	s.heading(fmt.Sprintf("Share of %d samples of %d years whose 95%% interval holds the truth", count, seenYears), "Claims", "Count", "Yearly 99.5% VaR", "Premium")
	for k, t := range reportedTruths() {
		size := []float64{math.Inf(1), 25}[k%2]
		if labels := []string{t.name, []string{"poisson(100)", "negbin(100, 25)"}[k%2]}; s.wants(labels) {
			want := trueYear(t, size)
			s.row(labels, "%.2f", s.means(count, func(seed uint64) (held []float64) {
				for k, f := range estimatedYear(t, size, rand.New(rand.NewPCG(seed, 0))) {
					held = append(held, covers(f, want[k]))
				}
				return held
			})...)
		}
	}
}

// simulatedYears sets the years of simulated claims against those of the deterministic engines.
func simulatedYears(s study) {
	count := s.samples(100)
	s.heading(fmt.Sprintf("Share of %d seeds whose stated error holds the deterministic yearly figure at 99.5%%", count), "Claim", "Count", "VaR", "TVaR", "First share", "Ceded", "Net VaR")
	for _, c := range []struct {
		model  *joint.Model
		claims float64
	}{
		{must(joint.New(atTau("clayton-180", 0.24, 2), []*margin.Margin{law("lomax", 1.6, 1), law("lomax", 1.6, 3)})), 10},
		{must(joint.New(atTau("gumbel", 0.5, 3), []*margin.Margin{law("lognormal", 0, 1), law("lognormal", -0.5, 1.5), law("lomax", 1.8, 1)})), 100},
	} {
		opts := risk.Options{
			Levels: []float64{capitalLevel}, Count: must(frequency.New(frequency.Poisson, c.claims)), Workers: 1,
			Treaties: []risk.Treaty{{Layer: risk.Layer{Attachment: 40, Limit: 40}, Deductible: 20, Reinstatements: math.Inf(1)}},
		}
		figures := func(opts risk.Options) []risk.Figure {
			a := must(risk.Compute(context.Background(), c.model, opts)).Annual
			return []risk.Figure{a.Levels[0].VaR, a.Levels[0].TVaR, a.Levels[0].Euler[0], a.Treaties[0].Ceded, a.Net.Levels[0].VaR}
		}
		want := figures(opts)
		s.row([]string{c.model.Copula().(fmt.Stringer).String(), opts.Count.String()}, "%.2f", s.means(count, func(seed uint64) (held []float64) {
			own := opts
			own.Simulate, own.Seed = true, seed
			for k, f := range figures(own) {
				held = append(held, holds([2]float64{f.Value - f.Error, f.Value + f.Error}, want[k].Value))
			}
			return held
		})...)
	}
}
