package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/selection"
)

// bounded measures whether a model with a bounded support ranks first among the
// default candidates and its own family, and of its fit by likelihood the error in
// τ and how often the interval covers; then the size of the combined test.
func bounded(truth *copula.Copula, n int) func(seed uint64) []float64 {
	bases, tau := generator.Standard(), truth.Tau()
	if truth.Family().Name() != "clayton" {
		bases = append(bases, truth.Family().Base)
	}
	return func(seed uint64) []float64 {
		sample := observe(from(truth), n, untied, seed)
		ranked := must(selection.Select(context.Background(), sample, selection.Options{Families: selection.Candidates(sample, bases), Workers: 1}))
		mpl := fit(sample, truth.Family(), estimate.Options{Method: estimate.PseudoLikelihood})
		tests, byKendall := testOf(sample, mpl, replicates, seed), testOf(sample, fit(sample, truth.Family(), estimate.Options{}), replicates, seed)
		return []float64{
			indicator(ranked.Models[0].Copula.Family().Name() == truth.Family().Name()),
			mpl.Copula.Tau() - tau, holds(tests.Uncertainty.ParamInterval[0], truth.Params()[0]),
			indicator(tests.Combined.P <= 0.05), indicator(byKendall.Combined.P <= 0.05),
		}
	}
}

func support(s study) {
	const n = 300
	count := s.samples(500)
	s.heading(fmt.Sprintf("Models with a bounded support, in %d samples (n = %d, %d replicates)", count, n, replicates),
		"Truth", "d", "Ranks first", "Bias of τ, mpl", "Coverage, mpl", "Size, mpl", "Size, kendall")
	for _, c := range []struct {
		family string
		param  float64
		d      int
	}{{"clayton", -0.5, 2}, {"clayton", -0.7, 2}, {"clayton", -0.9, 2}, {"clayton", -0.3, 3}, {"pareto-simplex", 1, 2}} {
		truth := must(copula.New(c.family, []float64{c.param}, c.d))
		s.rowOfMeans([]string{truth.String(), strconv.Itoa(c.d)}, count, bounded(truth, n))
	}
}

func wide(s study) {
	count := s.samples(200)
	s.heading(fmt.Sprintf("Mean τ over %d samples with few rows and many columns", count),
		"Truth", "n", "d", "Selected", "Clayton, mpl", "Gumbel, mpl", "Frank, mpl")
	for _, size := range [][2]int{{10, 30}, {30, 20}, {15, 6}} {
		n, d := size[0], size[1]
		for _, truth := range []*copula.Copula{atTau("independence", 0, d), atTau("gumbel", 0.3, d)} {
			s.rowOfMeans([]string{truth.String(), strconv.Itoa(n), strconv.Itoa(d)}, count, func(seed uint64) []float64 {
				sample := observe(from(truth), n, untied, seed)
				taus := []float64{must(selection.Select(context.Background(), sample, selection.Options{Workers: 1})).Models[0].Copula.Tau()}
				for _, name := range []string{"clayton", "gumbel", "frank"} {
					taus = append(taus, fit(sample, family(name), estimate.Options{Method: estimate.PseudoLikelihood}).Copula.Tau())
				}
				return taus
			})
		}
	}
}
