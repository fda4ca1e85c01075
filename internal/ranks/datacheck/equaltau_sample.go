package datacheck

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Large problems are tested on a subsample, of about maxWork/pairs rows.
const (
	maxWork             = 4_000_000
	leastRows, mostRows = 200, 10000
)

// A tauSample is the rows under test, with ties and censoring completed at random.
type tauSample struct {
	rows  int
	ranks [][]int32
	// pilot and trial say, for each column, where completion puts the true ranks
	// 0 to rows − 1. One chooses a coarsening and the other judges it. They are nil
	// if nothing needs completing.
	pilot, trial [][]int32
	sorter       dominance.Sorter
	counter      dominance.Counter
}

func newTauSample(s *ranked.Sample) *tauSample {
	pairs := s.Dim() * (s.Dim() - 1) / 2
	v := &tauSample{rows: min(s.Len(), max(maxWork/pairs, leastRows), mostRows)}
	rng := random.New(s.Seed(), random.TieBreaking, -1)
	v.ranks = v.complete(s, chooseRows(v.rows, s.Len(), rng), rng)
	if s.Plain() && s.Rule() != ranked.Random { // that rule hides its ties
		return v
	}
	replica, inOrder := s.Design(v.rows).NewReplica(), chooseRows(v.rows, v.rows, rng)
	rising := make([]float64, v.rows)
	for i := range rising {
		rising[i] = float64(i)
	}
	draws := slices.Repeat([][]float64{rising}, s.Dim())
	replica.Fill(draws, rng)
	v.pilot = v.complete(&replica.Sample, inOrder, rng)
	replica.Fill(draws, rng)
	v.trial = v.complete(&replica.Sample, inOrder, rng)
	return v
}

// chooseRows returns count of the numbers below n, ascending, all sets being
// equally likely.
func chooseRows(count, n int, rng *random.Stream) []int {
	rows := make([]int, 0, count)
	for i := 0; len(rows) < count; i++ {
		if wanted := count - len(rows); wanted == n-i || rng.Uniform()*float64(n-i) < float64(wanted) {
			rows = append(rows, i)
		}
	}
	return rows
}

// complete ranks the rows, each at a random place of its extent.
func (v *tauSample) complete(s *ranked.Sample, rows []int, rng *random.Stream) [][]int32 {
	ranks, places, order := scratch.Grid[int32](s.Dim(), v.rows), make([]float64, v.rows), make([]int32, v.rows)
	for j := range ranks {
		for k, row := range rows {
			lo, hi := s.Column(j).Extent(row)
			places[k] = lo + (hi-lo)*rng.Uniform()
		}
		v.sorter.Order(order, places)
		for rank, k := range order {
			ranks[j][k] = int32(rank)
		}
	}
	return ranks
}

func (v *tauSample) allColumns() []int {
	columns := make([]int, len(v.ranks))
	for j := range columns {
		columns[j] = j
	}
	return columns
}
