package main

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A treatment says what is recorded of a uniform value, in every column.
type treatment struct {
	name   string
	record func(u float64, rng *rand.Rand) (value float64, censored bool)
}

var (
	untied     = treatment{"no ties", func(u float64, _ *rand.Rand) (float64, bool) { return u, false }}
	fiveLevels = treatment{"5 levels", func(u float64, _ *rand.Rand) (float64, bool) { return math.Floor(5 * u), false }}
	someZeros  = treatment{"30% zeros", func(u float64, _ *rand.Rand) (float64, bool) { return max(u-0.3, 0), false }}
	manyZeros  = treatment{"70% zeros", func(u float64, _ *rand.Rand) (float64, bool) { return max(u-0.7, 0), false }}
	capped     = treatment{"30% capped", func(u float64, _ *rand.Rand) (float64, bool) { return min(u, 0.7), u > 0.7 }}
	censored   = treatment{"30% censored", func(u float64, rng *rand.Rand) (float64, bool) {
		limit := math.Pow(rng.Float64(), 3.0/7) // its mean is 0.7
		return min(u, limit), u > limit
	}}
)

// A source draws n rows of uniforms.
type source func(n int, seed uint64) *mat.Dense

func from(c copula.Model) source {
	return func(n int, seed uint64) *mat.Dense {
		return must(c.Sample(context.Background(), n, copula.SampleOptions{Seed: seed, Workers: 1}))
	}
}

func family(name string) copula.Family { return must(copula.LookupFamily(name)) }

func atTau(name string, tau float64, d int) *copula.Copula { return must(family(name).AtTau(tau, d)) }

// observe draws a sample, treats it and ranks it.
func observe(draw source, n int, t treatment, seed uint64) *pseudoobs.Sample {
	data, rng := draw(n, seed), rand.New(rand.NewPCG(seed, 1))
	_, d := data.Dims()
	flags := map[int][]bool{}
	for j := range d {
		flags[j] = make([]bool, n)
	}
	data.Apply(func(i, j int, u float64) (value float64) {
		value, flags[j][i] = t.record(u, rng)
		return value
	}, data)
	return must(pseudoobs.New(data, pseudoobs.Options{Censored: flags, Seed: seed, Workers: 1}))
}

// rowOfMeans prints the mean over count samples of each number that measure gives, if the row is wanted.
func (s study) rowOfMeans(labels []string, count int, measure func(seed uint64) []float64) {
	if s.wants(labels) {
		s.row(labels, "%.3f", s.means(count, measure)...)
	}
}

func testOf(sample *pseudoobs.Sample, r estimate.Result, replicates int, seed uint64) gof.Result {
	return must(gof.Test(context.Background(), sample, r, gof.Options{Replicates: replicates, Seed: seed, Workers: 1}))
}

func fit(sample *pseudoobs.Sample, f copula.Family, opts estimate.Options) estimate.Result {
	opts.Workers = 1
	results, errs := estimate.FitAll(context.Background(), sample, []copula.Family{f}, opts)
	return must(results[0], errs[0])
}
