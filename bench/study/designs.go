package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A rowDesign says how a whole row of uniforms is observed.
type rowDesign struct {
	name string
	// limits sets the limit of each cell: +Inf for none, and NaN for an empty cell.
	limits func(row []float64, rng *rand.Rand)
}

// randomLimit censors the given share of a uniform column.
func randomLimit(share, u float64) float64 { return math.Pow(u, share/(1-share)) }

func oneLimit(name string, draw func(rng *rand.Rand) float64) rowDesign {
	return rowDesign{name, func(row []float64, rng *rand.Rand) {
		vmath.Fill(row, draw(rng))
	}}
}

func sharedTime(share float64) rowDesign {
	return oneLimit(fmt.Sprintf("one time, %.0f%%", 100*share), func(rng *rand.Rand) float64 { return randomLimit(share, rng.Float64()) })
}

func sharedLimits(share float64) rowDesign {
	return oneLimit(fmt.Sprintf("one of 3 limits, %.0f%%", 100*share), func(rng *rand.Rand) float64 { return 1 - share + 0.2*float64(rng.IntN(3)-1) })
}

var (
	emptyCells = rowDesign{"25% of cells empty", func(row []float64, rng *rand.Rand) {
		for j := range row {
			if row[j] = math.Inf(1); rng.Float64() < 0.25 {
				row[j] = math.NaN()
			}
		}
	}}
	// Joint lives have one end of observation, but are of somewhat different ages.
	relatedTimes = rowDesign{"correlated times, 50%", func(row []float64, rng *rand.Rand) {
		const correlation = 0.8
		common := math.Sqrt(correlation) * rng.NormFloat64()
		for j := range row {
			row[j] = distuv.UnitNormal.CDF(common + math.Sqrt(1-correlation)*rng.NormFloat64())
		}
	}}
	pairedTimes = rowDesign{"a time for each two columns, 50%", func(row []float64, rng *rand.Rand) {
		for j := 0; j < len(row); j += 2 {
			row[j] = rng.Float64()
			row[j+1] = row[j] * row[j]
		}
	}}
)

// observeRows draws n rows, records them under the design, and ranks those that keep two values.
func observeRows(draw source, n int, design rowDesign, seed uint64) *pseudoobs.Sample {
	u, rng := draw(n, seed), rand.New(rand.NewPCG(seed, 1))
	_, d := u.Dims()
	limits, flags := make([]float64, d), map[int][]bool{}
	var cells []float64
	for i := range n {
		design.limits(limits, rng)
		present := d - lists.Count(limits, math.IsNaN)
		for j := 0; j < d && present >= 2; j++ {
			cells, flags[j] = append(cells, min(u.At(i, j), limits[j])), append(flags[j], u.At(i, j) > limits[j])
		}
	}
	return must(pseudoobs.New(mat.NewDense(len(cells)/d, d, cells), pseudoobs.Options{Censored: flags, KeepMissing: true, Seed: seed, Workers: 1}))
}

// designs takes its samples from Clayton's and Gumbel's family in turn.
func designs(s study) {
	const n, tau = 200, 0.5
	count := s.samples(1000)
	s.heading(fmt.Sprintf("Bias of τ, coverage of its 95%% interval, and size of the combined test at 5%%, in %d samples (n = %d, τ = 0.5, %d replicates)", count, n, replicates),
		"Data", "d", "Method", "Bias", "Coverage", "Size")
	row := func(design rowDesign, d int, method estimate.Method) {
		s.rowOfMeans([]string{design.name, strconv.Itoa(d), string(method)}, count, func(seed uint64) []float64 {
			truth := atTau([]string{"clayton", "gumbel"}[seed%2], tau, d)
			sample := observeRows(from(truth), n, design, seed)
			fitted := fit(sample, truth.Family(), estimate.Options{Method: method})
			tests := testOf(sample, fitted, replicates, seed)
			return []float64{fitted.Copula.Tau() - tau, holds(tests.Uncertainty.TauInterval, tau), indicator(tests.Combined.P <= 0.05)}
		})
	}
	for _, design := range []rowDesign{sharedTime(0.3), sharedTime(0.5), sharedLimits(0.3), sharedLimits(0.5), emptyCells} {
		row(design, 2, estimate.Kendall)
		row(design, 4, estimate.Kendall)
	}
	row(relatedTimes, 2, estimate.Kendall)
	row(pairedTimes, 4, estimate.Kendall)
	row(sharedTime(0.5), 2, estimate.PseudoLikelihood)
	row(sharedTime(0.5), 2, estimate.InverseTau)
	row(emptyCells, 4, estimate.PseudoLikelihood)
}
