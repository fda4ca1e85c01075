package datacheck

import (
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A column is what the test sees of one of the sample's columns.
type column struct {
	index int
	// below and above count the rows strictly on each side. above is nil if no
	// ranks were joined.
	below, above []int32
	// misordered is about the share of pairs of rows that were ordered by chance. A
	// pair's τ moves by at most about the sum of its columns' shares.
	misordered float64
}

// A binning joins neighbouring ranks. It gives each rank the first of its bin.
type binning []int32

func (b binning) apply(ranks []int32) []int32 {
	return lists.Map(ranks, func(rank int32) int32 { return b[rank] })
}

// maxMisordered keeps what ties can explain near the standard error of τ.
func (v *tauSample) maxMisordered() float64 { return 0.5 / math.Sqrt(float64(v.rows)) }

// misordered returns half the mean squared change that completing column j makes to
// the sign of a pair of binned rows.
func (v *tauSample) misordered(j int, bins binning) float64 {
	p := v.counter.Pairs(bins, bins.apply(v.trial[j]), 1)
	return float64(p.Total-p.TiedX-p.Concordant+p.Discordant) / float64(p.Total)
}

// fineColumns returns the columns that need no coarsening.
func (v *tauSample) fineColumns() []int {
	if v.trial == nil {
		return lists.Indices[int](len(v.ranks))
	}
	apart := cutAt(make([]int, v.rows), 0)
	return slices.DeleteFunc(lists.Indices[int](len(v.ranks)), func(j int) bool { return v.misordered(j, apart) > v.maxMisordered() })
}

// coarsen bins the ranks of the columns alike, which keeps exchangeable columns
// exchangeable, and as finely as maxMisordered allows.
func (v *tauSample) coarsen(indices []int) []column {
	columns := lists.Map(indices, func(j int) column { return column{index: j, below: v.ranks[j]} })
	if v.trial == nil {
		return columns
	}
	crossings := v.crossings(indices)
	tooMany := sort.Search(slices.Max(crossings)+1, func(limit int) bool {
		bins := cutAt(crossings, limit)
		return slices.ContainsFunc(indices, func(j int) bool { return v.misordered(j, bins) > v.maxMisordered() })
	})
	bins := cutAt(crossings, tooMany-1)
	above, joined := bins.above(), tooMany <= slices.Max(crossings)
	for k, j := range indices {
		columns[k].misordered = v.misordered(j, bins)
		if joined {
			columns[k].below, columns[k].above = bins.apply(v.ranks[j]), above.apply(v.ranks[j])
		}
	}
	return columns
}

// crossings returns, for the cut below each rank, the most rows that completion
// carries across it in any of the columns.
func (v *tauSample) crossings(indices []int) []int {
	most, change := make([]int, v.rows), make([]int, v.rows+1)
	for _, j := range indices {
		clear(change)
		for from, to := range v.pilot[j] {
			change[min(from, int(to))+1]++
			change[max(from, int(to))+1]--
		}
		crossing := 0
		for rank := range most {
			crossing += change[rank]
			most[rank] = max(most[rank], crossing)
		}
	}
	return most
}

// cutAt starts a bin wherever at most limit rows cross.
func cutAt(crossings []int, limit int) binning {
	bins := make(binning, len(crossings))
	for rank := 1; rank < len(bins); rank++ {
		if bins[rank] = bins[rank-1]; crossings[rank] <= limit {
			bins[rank] = int32(rank)
		}
	}
	return bins
}

// above gives each rank the number of ranks in higher bins.
func (b binning) above() binning {
	above := make(binning, len(b))
	for rank := len(b) - 2; rank >= 0; rank-- {
		if above[rank] = above[rank+1]; b[rank] != b[rank+1] {
			above[rank] = int32(len(b) - 1 - rank)
		}
	}
	return above
}
