package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/ellipticalfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	ellipticalRows = 500
	ellipticalDF   = 5
	// ellipticalReplicates is one less than a multiple of 20, so that 5% is a possible p-value.
	ellipticalReplicates = 99
)

// ellipticalCorrelations are those of four columns: strong, weak and negative ones.
var ellipticalCorrelations = []float64{0.8, 0.5, -0.2, 0.4, 0, 0.3}

// ellipticalModel returns the study's model, which is Gaussian if df is infinite.
func ellipticalModel(df float64) *elliptical.Copula {
	if math.IsInf(df, 1) {
		return must(elliptical.New(elliptical.Gaussian, ellipticalCorrelations, 4))
	}
	return must(elliptical.New(elliptical.T, append(slices.Clone(ellipticalCorrelations), df), 4))
}

func fitElliptical(draw source, t treatment, family string, method modelfit.Method, seed uint64) modelfit.Fit {
	sample := (*ranked.Sample)(observe(draw, ellipticalRows, t, seed))
	return must(ellipticalfit.Estimator(sample, family, method).Fit(context.Background(), 1))
}

func (s study) ellipticalBias() {
	count := s.samples(200)
	s.heading(fmt.Sprintf("Errors of the six correlations over %d samples (n = %d)", count, ellipticalRows),
		"Data", "Family", "Method", "Largest bias", "Largest RMSE", "Mean of 1/df")
	for _, t := range []treatment{untied, someZeros, censored, manyZeros} {
		for _, truth := range []*elliptical.Copula{ellipticalModel(math.Inf(1)), ellipticalModel(ellipticalDF)} {
			for _, method := range []modelfit.Method{modelfit.InverseTau, modelfit.PseudoLikelihood} {
				labels := []string{t.name, truth.Name(), string(method)}
				if !s.wants(append([]string{"bias"}, labels...)) {
					continue
				}
				m := s.means(count, func(seed uint64) (values []float64) {
					c := fitElliptical(from(truth), t, truth.Name(), method, seed).Model().(*elliptical.Copula)
					for k, rho := range ellipticalCorrelations {
						miss := c.Params()[k] - rho
						values = append(values, miss, miss*miss)
					}
					return append(values, 1/c.DF())
				})
				var bias, square float64
				for k := range ellipticalCorrelations {
					bias, square = max(bias, math.Abs(m[2*k])), max(square, m[2*k+1])
				}
				s.row(labels, "%.3f", bias, math.Sqrt(square), m[len(m)-1])
			}
		}
	}
}

var ellipticalChecks = []string{"Radial", "Symmetry", "Independence", "Direction", "Combined"}

// An ellipticalCase is data and the family that it is tested as.
type ellipticalCase struct {
	name, tested string
	draw         source
	treatment    treatment
}

// ellipticalRejections prints how often each check rejects each case at 5%.
func (s study) ellipticalRejections(table, what string, count int, cases []ellipticalCase) {
	s.heading(fmt.Sprintf("Share of %d samples in which %s is rejected at 5%% (n = %d, %d replicates)", count, what, ellipticalRows, ellipticalReplicates),
		append([]string{"Model", "Data", "Tested as"}, ellipticalChecks...)...)
	for _, c := range cases {
		labels := []string{c.name, c.treatment.name, c.tested}
		if !s.wants(append([]string{table}, labels...)) {
			continue
		}
		s.row(labels, "%.3f", s.means(count, func(seed uint64) (rejected []float64) {
			fit := fitElliptical(c.draw, c.treatment, c.tested, modelfit.PseudoLikelihood, seed)
			tests := must(fit.Test(context.Background(), resample.Options{Replicates: ellipticalReplicates, Seed: seed, Workers: 1}))
			rejected = lists.Map(tests.Checks, func(check modelfit.Check) float64 { return indicator(check.P <= 0.05) })
			return append(rejected, indicator(tests.Combined.P <= 0.05))
		})...)
	}
}

func ellipticals(s study) {
	s.ellipticalBias()
	heavy, normal := from(ellipticalModel(ellipticalDF)), from(ellipticalModel(math.Inf(1)))
	s.ellipticalRejections("size", "a true model", s.samples(500), []ellipticalCase{
		{"t, df = 5", elliptical.T, heavy, untied},
		{"t, df = 5", elliptical.T, heavy, someZeros},
		{"t, df = 5", elliptical.T, heavy, censored},
		{"Gaussian", elliptical.Gaussian, normal, untied},
	})
	gumbel := from(atTau("gumbel", 0.3, 4))
	s.ellipticalRejections("power", "a false model", s.samples(100), []ellipticalCase{
		{"t, df = 10", elliptical.Gaussian, from(ellipticalModel(10)), untied},
		{"Gumbel, τ = 0.3", elliptical.T, gumbel, untied},
		{"Gumbel, τ = 0.3", elliptical.T, gumbel, someZeros},
		{"Clayton, τ = 0.3, d = 2", elliptical.T, from(atTau("clayton", 0.3, 2)), untied},
		{"Frank, τ = 0.5, d = 2", elliptical.T, from(atTau("frank", 0.5, 2)), untied},
		{"Khoudraji–Gumbel(4; 0.4, 0.95), d = 2", elliptical.T, khoudraji(atTau("gumbel", 0.75, 2), 0.4, 0.95), untied},
		{"A t pair (df = 2) beside a Gaussian pair", elliptical.T, sideBySide(student(0.3, 2), gaussian(0.4)), untied},
	})
}

// sideBySide joins independent samples of two sources.
func sideBySide(left, right source) source {
	return func(n int, seed uint64) *mat.Dense {
		var both mat.Dense
		both.Augment(left(n, seed), right(n, rand.New(rand.NewPCG(seed, 3)).Uint64()))
		return &both
	}
}
