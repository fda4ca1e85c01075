package datacheck

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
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
	v.ranks = v.complete(s, rng.Choose(v.rows, s.Len()), rng)
	if s.Plain() && s.Rule() != ranked.Random { // that rule hides its ties
		return v
	}
	replica, inOrder := s.Design(v.rows).NewReplica(), lists.Indices[int32](v.rows)
	draws := slices.Repeat([][]float64{lists.Indices[float64](v.rows)}, s.Dim())
	replica.Fill(draws, rng)
	v.pilot = v.complete(&replica.Sample, inOrder, rng)
	replica.Fill(draws, rng)
	v.trial = v.complete(&replica.Sample, inOrder, rng)
	return v
}

// complete ranks the rows, each at a random place of its extent.
func (v *tauSample) complete(s *ranked.Sample, rows []int32, rng *random.Stream) [][]int32 {
	ranks, places, order := scratch.Grid[int32](s.Dim(), v.rows), make([]float64, v.rows), make([]int32, v.rows)
	for j := range ranks {
		for k, row := range rows {
			lo, hi := s.Column(j).Extent(int(row))
			places[k] = lo + (hi-lo)*rng.Uniform()
		}
		v.sorter.Order(order, places)
		for rank, k := range order {
			ranks[j][k] = int32(rank)
		}
	}
	return ranks
}
