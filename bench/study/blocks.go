package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/pseudoobs"
)

// The part blocks has 10 blocks of 8,200 rows. Few replicates make it affordable, and are the harder case.
const blockedRows, blockedReplicates = 82_000, 59

var roundedZeros = treatment{"40% zeros, the rest rounded", func(u float64, _ *rand.Rand) (float64, bool) {
	return math.Ceil(max(-50*math.Log((1-u)/0.6), 0)), false
}}

// blocks is size and coverage where the replicates are smaller than the sample.
func blocks(s study) {
	count := s.samples(400)
	s.heading(fmt.Sprintf("Size at 5%%, and coverage of the 95%% interval of τ, in %d samples (n = %d, %d replicates)", count, blockedRows, blockedReplicates),
		"Data", "d", "Truth", "Fitted", "Kendall", "Radial", "Simplex", "Independence", "Rival", "Combined", "Coverage")
	for _, cell := range []struct {
		treatment
		truth  *copula.Copula
		fitted string
	}{
		{untied, atTau("gumbel", 0.5, 2), "gumbel"}, {untied, atTau("gumbel", 0.005, 2), "gumbel"}, {untied, atTau("gumbel", 0.5, 2), "bb1"},
		{fiveLevels, atTau("clayton", 0.5, 2), "clayton"}, {manyZeros, atTau("gumbel", 0.5, 2), "gumbel"},
		{roundedZeros, atTau("frank", 0.3, 2), "frank"}, {censored, atTau("clayton", 0.3, 2), "clayton"}, {someZeros, atTau("gumbel", 0.3, 3), "gumbel"},
	} {
		tau := cell.truth.Tau()
		labels := []string{cell.name, strconv.Itoa(cell.truth.Dim()), fmt.Sprintf("%s, τ = %.3g", cell.truth.Family().Name(), tau), cell.fitted}
		s.rowOfMeans(labels, count, func(seed uint64) []float64 {
			sample := observe(from(cell.truth), blockedRows, cell.treatment, seed)
			r := testOf(sample, fit(sample, family(cell.fitted), estimate.Options{}), blockedReplicates, seed)
			return append(rejectedBy(r), holds(r.Uncertainty.TauInterval, tau))
		})
	}
	s.rowOfMeans([]string{untied.name, "2", "gaussian, τ = 0.5", elliptical.Gaussian, "", "", "", "", ""}, count, func(seed uint64) []float64 {
		sample := observe(gaussian(0.5), blockedRows, untied, seed)
		r := testOf(sample, must(estimate.FitOther(context.Background(), sample, estimate.Other{Name: elliptical.Gaussian}, estimate.Options{Workers: 1})), blockedReplicates, seed)
		return []float64{indicator(r.Combined.P <= 0.05), holds(r.Uncertainty.TauInterval, 0.5)}
	})
}

// blockPower compares the power with that of replicates of full size, against a fault that is small enough to be missed.
func blockPower(s study) {
	count := s.samples(100)
	s.heading(fmt.Sprintf("Share of %d samples of bb1(0.015, 2) in which Gumbel is rejected at 5%% (n = %d, %d replicates)", count, blockedRows, blockedReplicates),
		append([]string{"Replicates"}, testNames...)...)
	truth := must(copula.New("bb1", []float64{0.015, 2}, 2))
	for _, exact := range []bool{false, true} {
		s.row([]string{map[bool]string{false: "of a block's size", true: "of full size"}[exact]}, "%.3f", s.means(count, func(seed uint64) []float64 {
			sample := must(pseudoobs.New(from(truth)(blockedRows, seed), pseudoobs.Options{Exact: exact, Seed: seed, Workers: 1}))
			return rejectedBy(testOf(sample, fit(sample, family("gumbel"), estimate.Options{}), blockedReplicates, seed))
		})...)
	}
}
