// Package diagnostics computes the coordinates of the pictures of a fit.
//
// What a model expects is simulated: samples are drawn from it, ranked, and tied
// as the data is. So data and model are compared like with like, whatever the
// ties, the rotation or the sample size.
package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// Input is a sample with its fitted models, best first. There is at least one.
type Input struct {
	Sample  *ranked.Sample
	Models  []*copula.Copula
	Seed    uint64
	Workers int
}

// A curveOf computes one curve of a sample that is flipped as the model asks.
type curveOf func(s *ranked.Sample, rng *random.Stream) []float64

// observe returns the data's curve.
func (in Input) observe(model *copula.Copula, curve curveOf) []float64 {
	return curve(in.Sample.Flipped(model.Family().Rotation.Flips), random.New(in.Seed, random.TieBreaking, 0))
}

// simulate returns the curves of count samples of the given size from the model.
func (in Input) simulate(ctx context.Context, model *copula.Copula, count, rows int, curve curveOf) ([][]float64, error) {
	design := in.Sample.Flipped(model.Family().Rotation.Flips).Design(rows)
	sampler := radius.NewSampler(model.Generator())
	workers := parallel.Workers(in.Workers)
	replicas, draws := make([]*ranked.Replica, workers), make([][][]float64, workers)
	curves := make([][]float64, count)
	err := parallel.For(ctx, count, workers, func(worker, i int) {
		if replicas[worker] == nil {
			replicas[worker], draws[worker] = design.NewReplica(), scratch.Grid[float64](design.Dim(), rows)
		}
		rng := random.New(in.Seed, random.Envelope, i)
		sampler.Draw(draws[worker], rng)
		replicas[worker].Fill(draws[worker], rng)
		curves[i] = curve(&replicas[worker].Sample, rng)
	})
	return curves, err
}

func mean(curves [][]float64) []float64 {
	sum := make([]float64, len(curves[0]))
	for _, curve := range curves {
		vmath.AddScaled(sum, sum, 1, curve)
	}
	for i := range sum {
		sum[i] /= float64(len(curves))
	}
	return sum
}

// envelopeCount returns how many samples of n rows to simulate for a band. One
// more is a multiple of 40, which makes the band's level exactly 95%.
func envelopeCount(n int) int { return 40*min(max(5000/n, 1), 5) - 1 }

// envelope returns the pointwise 95% band of the curves.
func envelope(curves [][]float64) (lower, upper []float64) {
	outside := (len(curves)+1)/40 - 1
	values := make([]float64, len(curves))
	for point := range curves[0] {
		for i, curve := range curves {
			values[i] = curve[point]
		}
		slices.Sort(values)
		lower, upper = append(lower, values[outside]), append(upper, values[len(values)-1-outside])
	}
	return lower, upper
}

// positions picks ascending indices below n: all of them if they are few, else
// an even spread with every one of the extremes.
func positions(n int) []int {
	const most = 1500
	var picked []int
	for i := 0; i < n; i += 1 + min(n/most, min(i, n-1-i)/40) {
		picked = append(picked, i)
	}
	return picked
}

// orderStatistics returns the values at the given positions among n, once
// sorted. There may be fewer than n values; the same quantiles are then taken.
func orderStatistics(values []float64, at []int, n int) []float64 {
	slices.Sort(values)
	picked := make([]float64, len(at))
	for k, i := range at {
		picked[k] = values[int(math.Floor((float64(i)+0.5)*float64(len(values))/float64(n)))]
	}
	return picked
}

// label names a model with its parameters.
func label(c *copula.Copula) string {
	var params []string
	for _, p := range c.Params() {
		params = append(params, fmt.Sprintf("%.4g", p))
	}
	if len(params) == 0 {
		return c.Family().Name()
	}
	return c.Family().Name() + " (" + strings.Join(params, ", ") + ")"
}
