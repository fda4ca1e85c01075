// Package tilted draws weighted, quasi-random points from a copula, with many of them where
// some coordinate, or all, are near 1. The mean of weight·f(point) is unbiased for E f(U).
package tilted

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/tree"
)

const (
	// power makes a tail probability v⁴ for a uniform v. A quarter of such draws lie beyond
	// 99.5% and 3% beyond 99.9999%, and no weight exceeds 4.
	power = 4
	// Parts is the number of equal parts in which strata are measured.
	Parts = 8
	// LastLogit bounds the size of a logit, a little before e^(−z) underflows.
	LastLogit = 600
)

// A Sampler draws from a mixture. It is safe for concurrent use.
type Sampler interface {
	// Strata returns how many of the Parts of the draws each part of the mixture must get.
	Strata() []int
	// Run returns the draws of a stratum. Runs with different indices are independent.
	Run(stratum int, seed uint64, index int) Run
}

// A Run sets the columns z to the logits log(u/(1 − u)) of its draws from number first on, and
// weight to the copula's density over the whole mixture's.
type Run func(ctx context.Context, z [][]float64, weight []float64, first int) error

// New returns the best Sampler that the model allows. emphasis is positive, sums to 1, and says
// how often each column should be the extreme one.
func New(ctx context.Context, model copula.Model, emphasis []float64) (Sampler, error) {
	switch m := model.(type) {
	case *copula.Copula:
		return newRadial(ctx, m, emphasis)
	case *tree.Tree:
		return newBranches((*kendalltree.Tree)(m), emphasis), nil
	case *elliptical.Copula:
		return newConditioned(m, emphasis), nil
	case Transformer:
		return newCube(m, emphasis), nil
	}
	return plain{model}, nil
}

// A picker chooses among columns by one uniform variate.
type picker struct{ chances, ends []float64 }

func newPicker(chances []float64) picker {
	p, sum := picker{chances: chances}, 0.0
	for _, chance := range chances {
		sum += chance
		p.ends = append(p.ends, sum)
	}
	return p
}

// pick returns a column, and a tilted tail probability. That comes from what the choice leaves
// of the variate, so evenly spread variates give each column evenly spread depths.
func (p picker) pick(v float64) (column int, tail float64) {
	column, _ = slices.BinarySearch(p.ends[:len(p.ends)-1], v)
	return column, tilt(min(max((p.ends[column]-v)/p.chances[column], 0x1p-53), 1-0x1p-53))
}

// tilt returns v^power.
func tilt(v float64) float64 { return (v * v) * (v * v) }

// addTiltDensity adds chance times the density of a tilted tail probability p, which is
// p^(1/power − 1)/power, to dst. It overwrites logP.
func addTiltDensity(dst []float64, chance float64, logP []float64) {
	vmath.Clamp(logP, logP, -LastLogit, 0)
	vmath.Affine(logP, logP, 1.0/power-1, -math.Log(power))
	vmath.Exp(logP, logP)
	vmath.AddScaled(dst, dst, chance, logP)
}

// toLogits replaces log u by the logit of u, or of 1 − u if flip is set.
func toLogits(logU, spare []float64, flip bool) {
	vmath.Log1mExp(spare, logU)
	vmath.AddScaled(logU, logU, -1, spare)
	if flip {
		vmath.Affine(logU, logU, -1, 0)
	}
	vmath.Clamp(logU, logU, -LastLogit, LastLogit)
}
