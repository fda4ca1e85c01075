package kendall

import (
	"errors"
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Empirical is K_n, the distribution function of
//
//	W_i = #{j : X_j < X_i in every column} / (n − 1).
type Empirical struct {
	atMost     []int32 // atMost[c] rows have a count of c or less
	countError float64
}

// Options steer Estimate. The zero value is ready.
type Options struct {
	Workers int // 0 means all cores
}

// Estimate returns K_n. Tied values do not count as below each other, unless
// the sample's rule is pseudoobs.Random. The work is O(n log n) at d = 2,
// O(n log² n) at d = 3, and O(d·n²/64) above, up to the size at which the W_i
// are estimated (see pseudoobs.Options.Exact).
//
// If the sample is nil or empty, the result's At returns an error.
func Estimate(sample *pseudoobs.Sample, opts Options) *Empirical {
	if isEmpty(sample) {
		return &Empirical{}
	}
	s := (*ranked.Sample)(sample)
	atMost := make([]int32, s.Len())
	for _, c := range s.Count(parallel.Workers(opts.Workers)) {
		atMost[c]++
	}
	for c := 1; c < len(atMost); c++ {
		atMost[c] += atMost[c-1]
	}
	return &Empirical{atMost, s.CountError()}
}

// ErrorBound returns 0 if K_n is exact. Otherwise it bounds the standard error of
// each W_i, and so the expected area between this K_n and the exact one. It is +Inf
// if there was no sample.
func (k *Empirical) ErrorBound() float64 {
	if k.isEmpty() {
		return math.Inf(1)
	}
	return k.countError
}

func (k *Empirical) isEmpty() bool { return k == nil || len(k.atMost) == 0 }

func isEmpty(sample *pseudoobs.Sample) bool {
	return sample == nil || (*ranked.Sample)(sample).Dim() == 0
}

// At returns K_n(w), for 0 ≤ w ≤ 1.
func (k *Empirical) At(w float64) (float64, error) {
	if k.isEmpty() {
		return 0, errors.New("the empirical Kendall function has no sample; pseudoobs.New makes one")
	}
	if err := checkUnit("level", w); err != nil {
		return 0, err
	}
	n := len(k.atMost)
	beyond := sort.Search(n, func(c int) bool { return float64(c)/float64(n-1) > w })
	return float64(k.atMost[beyond-1]) / float64(n), nil
}

// Tau returns Kendall's τ-b between each two columns, as the rows of a
// symmetric matrix, in O(n log n) a pair. With missing values a pair has the
// rows in which both are there, and its τ is NaN if those do not vary. Workers of 0 means all cores. A nil or
// empty sample has no columns, so its matrix has no rows.
func Tau(sample *pseudoobs.Sample, workers int) [][]float64 {
	if isEmpty(sample) {
		return nil
	}
	s := (*ranked.Sample)(sample)
	tau := scratch.Grid[float64](s.Dim(), s.Dim())
	for a := range tau {
		tau[a][a] = 1
	}
	s.EachPair(workers, func(a, b int, counts ranked.Pairs) { tau[a][b], tau[b][a] = counts.TauB(), counts.TauB() })
	return tau
}
