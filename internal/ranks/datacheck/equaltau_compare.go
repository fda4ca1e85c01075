package datacheck

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/num/dominance"
)

// A pair is two columns of the sample.
type pair struct {
	a, b      int
	deviation float64 // of its τ-a from the mean of all pairs
	slack     float64 // the deviation that ties and discreteness can explain
}

// A scorer finds, for each row, the rows concordant with it less the discordant
// ones. Its sums are integers, so they do not depend on how pairs are shared out.
type scorer struct {
	counter        dominance.Counter
	counts, scores []int32
	rowSums        []int64
	squares        int64
}

func (s *scorer) score(x, y *column) (total int64) {
	if x.above == nil {
		s.counter.CountDistinct(s.counts, [][]int32{x.below, y.below}, 1)
		for i, count := range s.counts {
			s.scores[i] = 4*count - 2*x.below[i] - 2*y.below[i] + int32(len(s.counts)-1)
		}
	} else {
		clear(s.scores)
		s.addQuadrant(x.below, y.below, 1)
		s.addQuadrant(x.above, y.above, 1)
		s.addQuadrant(x.below, y.above, -1)
		s.addQuadrant(x.above, y.below, -1)
	}
	for i, score := range s.scores {
		total += int64(score)
		s.rowSums[i] += int64(score)
		s.squares += int64(score) * int64(score)
	}
	return total
}

func (s *scorer) addQuadrant(x, y []int32, sign int32) {
	s.counter.Count(s.counts, [][]int32{x, y}, 1)
	for i, count := range s.counts {
		s.scores[i] += sign * count
	}
}

// tauDeviations returns all pairs and the jackknife standard error of a deviation,
//
//	se² = 4(n − 1)/(n − 2)² · Var_i(h_i − h̄_i),   n ≥ 3,
//
// where h_i is row i's score over n − 1, and h̄_i its mean over the pairs. The
// variance is pooled, since exchangeable columns give all pairs the same.
func tauDeviations(columns []column, workers int) (pairs []pair, standardError float64) {
	members := lists.Pairs(len(columns))
	rows, totals := len(columns[0].below), make([]int64, len(members))
	scorers := make([]scorer, min(workers, len(members)))
	for w := range scorers {
		scorers[w] = scorer{counts: make([]int32, rows), scores: make([]int32, rows), rowSums: make([]int64, rows)}
	}
	parallel.Each(len(members), len(scorers), func(worker, k int) {
		totals[k] = scorers[worker].score(&columns[members[k][0]], &columns[members[k][1]])
	})
	all := &scorers[0]
	for w := 1; w < len(scorers); w++ {
		other := &scorers[w]
		all.squares += other.squares
		for i, sum := range other.rowSums {
			all.rowSums[i] += sum
		}
	}

	n, count := float64(rows), float64(len(members))
	residual, grandTotal := float64(all.squares), 0.0
	for _, sum := range all.rowSums {
		residual -= float64(sum) * float64(sum) / count
		grandTotal += float64(sum)
	}
	meanMisordered := lists.Sum(columns, func(c column) float64 { return c.misordered / float64(len(columns)) })
	for k, m := range members {
		a, b, excess := columns[m[0]], columns[m[1]], float64(totals[k])-grandTotal/count
		residual -= excess * excess / n
		// Near τ = 1 a few discordant pairs of rows decide, so one is forgiven.
		slack := max(a.misordered+b.misordered, 2*meanMisordered) + 4/(n*(n-1))
		pairs = append(pairs, pair{a.index, b.index, excess / (n * (n - 1)), slack})
	}
	return pairs, 2 / (n - 2) * math.Sqrt(max(residual, 0)/(count*n*(n-1)))
}
