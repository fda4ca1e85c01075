package main

import (
	"context"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/selection"
)

// winShares returns how often the true family wins among eight, by BIC and by
// the penalised distance.
func (s study) winShares(truth *copula.Copula, count int) []float64 {
	candidates := lists.Map([]string{"clayton", "gumbel", "frank", "joe", "bb1", "bb6", "bb7", "bb8"}, family)
	return s.means(count, func(seed uint64) (wins []float64) {
		sample := observe(from(truth), 500, untied, seed)
		for _, criterion := range []selection.Criterion{"", selection.Distance} {
			result := must(selection.Select(context.Background(), sample, selection.Options{Families: candidates, Criterion: criterion, Workers: 1}))
			wins = append(wins, indicator(result.Models[0].Copula.Family().Name() == truth.Family().Name()))
		}
		return wins
	})
}

func ranking(s study) {
	count := s.samples(500)
	s.heading(fmt.Sprintf("Share of %d samples in which the true family wins among 8 (n = 500, d = 2, τ = 0.4)", count),
		"Truth", "BIC (default)", "Penalised distance")
	mean := make([]float64, 2)
	for _, name := range []string{"clayton", "gumbel", "frank", "joe"} {
		shares := s.winShares(atTau(name, 0.4, 2), count)
		s.row([]string{name}, "%.3f", shares...)
		mean[0], mean[1] = mean[0]+shares[0]/4, mean[1]+shares[1]/4
	}
	s.row([]string{"mean of these"}, "%.3f", mean...)
	s.row([]string{"bb1 (0.6, 1.3)"}, "%.3f", s.winShares(must(copula.New("bb1", []float64{0.6, 1.3}, 2)), count)...)
}
