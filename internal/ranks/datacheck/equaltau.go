package datacheck

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	equalTauLevel = 0.01 // strict, since every fit of three columns or more is checked unasked
	leastTauRows  = 10   // below it the normal law says nothing
	namedPairs    = 3    // on each side
)

// equalTauWarning names the pairs of columns whose τ differ by more than chance
// allows at the 1% level. An Archimedean copula gives all pairs the same.
//
// Each pair's τ is compared with the mean of all, by Bonferroni's rule. Tied or
// censored columns are first coarsened alike. Since one coarse column then blunts
// the whole test, the finely ranked columns are also tested among themselves.
func equalTauWarning(s *ranked.Sample, workers int) string {
	if s.Dim() < 3 || s.Len() < leastTauRows {
		return ""
	}
	v, workers := newTauSample(s), parallel.Workers(workers)
	groups := [][]int{lists.Indices[int](s.Dim())}
	if fine := v.fineColumns(); len(fine) >= 3 && len(fine) < s.Dim() {
		groups = [][]int{fine, lists.Indices[int](s.Dim())}
	}
	for _, columns := range groups {
		pairs, standardError := tauDeviations(v.coarsen(columns), workers)
		size := equalTauLevel / float64(len(groups))
		if high, low := outliers(pairs, standardError, size, v.rows); high != nil {
			return fmt.Sprintf("the pairwise τ differ by more than chance allows, but an Archimedean copula gives all pairs the same: "+
				"high for %s; low for %s", describePairs(s, high, workers), describePairs(s, low, workers))
		}
	}
	return ""
}

// outliers returns nothing unless a pair is significant. Otherwise it returns the
// extreme pair on each side, and the next few if they are significant.
func outliers(pairs []pair, standardError, size float64, rows int) (high, low []pair) {
	critical := -distuv.StudentsT{Sigma: 1, Nu: float64(rows - 1)}.Quantile(size / float64(2*len(pairs)))
	significant := func(p pair) bool { return math.Abs(p.deviation)-p.slack > critical*standardError }
	if !slices.ContainsFunc(pairs, significant) {
		return nil, nil
	}
	side := func(sign float64) (named []pair) {
		slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(sign*q.deviation, sign*p.deviation) })
		for i, p := range pairs {
			if i == 0 || len(named) < namedPairs && sign*p.deviation > 0 && significant(p) {
				named = append(named, p)
			}
		}
		return named
	}
	return side(1), side(-1)
}

// describePairs gives τ-b on all rows, so that it agrees with what is printed elsewhere.
func describePairs(s *ranked.Sample, pairs []pair, workers int) string {
	var counter dominance.Counter
	ranks, parts := s.Observed(), make([]string, len(pairs))
	for i, p := range pairs {
		tau := s.PairsOf(ranks, p.a, p.b, &counter, workers).TauB()
		parts[i] = fmt.Sprintf("%s–%s (%.3f)", s.Name(p.a), s.Name(p.b), tau)
	}
	return strings.Join(parts, ", ")
}
