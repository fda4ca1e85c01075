package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
)

// errors returns the mean and the root mean square of the error in τ.
func (s study) errors(truth *copula.Copula, t treatment, method estimate.Method, count int) []float64 {
	tau := truth.Tau()
	m := s.means(count, func(seed uint64) []float64 {
		miss := fit(observe(from(truth), 1000, t, seed), truth.Family(), estimate.Options{Method: method}).Copula.Tau() - tau
		return []float64{miss, miss * miss}
	})
	return []float64{m[0], math.Sqrt(m[1])}
}

func bias(s study) {
	count := s.samples(100)
	s.heading(fmt.Sprintf("Bias (and root mean square error) of τ over %d samples (n = 1000, τ = 0.5)", count),
		"Data", "d", "Clayton, kendall", "Clayton, mpl", "Gumbel, kendall", "Gumbel, mpl")
	for _, t := range []treatment{untied, fiveLevels, someZeros, manyZeros, censored, capped} {
		for _, d := range []int{2, 4} {
			cells := []string{t.name, strconv.Itoa(d)}
			for _, name := range []string{"clayton", "gumbel"} {
				for _, method := range []estimate.Method{estimate.Kendall, estimate.PseudoLikelihood} {
					e := s.errors(atTau(name, 0.5, d), t, method, count)
					cells = append(cells, fmt.Sprintf("%+.3f (%.3f)", e[0], e[1]))
				}
			}
			s.row(cells, "")
		}
	}
}

func holds(interval [2]float64, value float64) float64 {
	return indicator(interval[0] <= value && value <= interval[1])
}

// covered returns how often the intervals of θ and of τ hold the truth.
func (s study) covered(truth *copula.Copula, t treatment, method estimate.Method, count int) []float64 {
	theta, tau := truth.Params()[0], truth.Tau()
	return s.means(count, func(seed uint64) []float64 {
		u := fit(observe(from(truth), 500, t, seed), truth.Family(), estimate.Options{Method: method, Replicates: replicates, Seed: seed}).Uncertainty
		return []float64{holds(u.ParamInterval[0], theta), holds(u.TauInterval, tau)}
	})
}

func coverage(s study) {
	count := s.samples(500)
	s.heading(fmt.Sprintf("Share of %d samples whose 95%% interval holds θ (n = 500, d = 2, τ = 0.5, %d replicates)", count, replicates),
		"Data", "Clayton, kendall", "Clayton, mpl", "Gumbel, kendall", "Gumbel, mpl")
	for _, t := range []treatment{untied, fiveLevels, someZeros, censored} {
		var shares []float64
		for _, name := range []string{"clayton", "gumbel"} {
			for _, method := range []estimate.Method{estimate.Kendall, estimate.PseudoLikelihood} {
				shares = append(shares, s.covered(atTau(name, 0.5, 2), t, method, count)[0])
			}
		}
		s.row([]string{t.name}, "%.3f", shares...)
	}
}
