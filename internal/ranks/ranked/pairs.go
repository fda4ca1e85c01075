package ranked

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
)

// Pairs counts the pairs of rows for two columns.
type Pairs dominance.Pairs

// maxRememberedColumns keeps the counts that a sample remembers under a megabyte.
const maxRememberedColumns = 128

type rememberedPairs struct {
	once   sync.Once
	counts Pairs
}

// TauB returns Kendall's τ-b. It is NaN if a column has one value in all the rows counted.
func (p Pairs) TauB() float64 {
	return float64(p.Concordant-p.Discordant) / math.Sqrt(float64(p.Total-p.TiedX)*float64(p.Total-p.TiedY))
}

// Observed returns the number of rows strictly below each value, which the
// caller must not change. A censored column is completed at random instead.
// The numbers in empty cells mean nothing.
func (s *Sample) Observed() [][]int32 {
	ranks := make([][]int32, s.Dim())
	rng := random.New(s.seed, random.TieBreaking, 0)
	var work Workspace
	for j := range s.columns {
		c := &s.columns[j]
		switch {
		case c.hasMissing && !c.flipped && !c.hasLimits():
			ranks[j] = c.level
		case c.censored != nil:
			ranks[j] = make([]int32, s.Len())
			c.Complete(ranks[j], rng, &work)
		case c.flipped:
			ranks[j] = make([]int32, s.Len())
			c.Strict(ranks[j])
		default:
			ranks[j] = c.level
		}
	}
	return ranks
}

// Pairs returns the counts for columns a < b at [a][b].
func (s *Sample) Pairs(workers int) [][]Pairs {
	pairs := scratch.Grid[Pairs](s.Dim(), s.Dim())
	s.EachPair(workers, func(a, b int, counts Pairs) { pairs[a][b] = counts })
	return pairs
}

// EachPair hands the counts for all columns a < b to take, from several goroutines.
func (s *Sample) EachPair(workers int, take func(a, b int, counts Pairs)) {
	ranks := s.Observed()
	d := len(ranks)
	workers = parallel.Workers(workers)
	outer := min(workers, d-1)
	counters := make([]dominance.Counter, outer)
	parallel.Each(d-1, outer, func(worker, a int) {
		for b := a + 1; b < d; b++ {
			take(a, b, s.PairsOf(ranks, a, b, &counters[worker], workers/outer))
		}
	})
}

// PairsOf returns the counts for columns a and b of the Observed ranks, over the
// rows that have both.
func (s *Sample) PairsOf(ranks [][]int32, a, b int, counter *dominance.Counter, workers int) Pairs {
	if s.pairs == nil {
		return s.countPairs(ranks, a, b, counter, workers)
	}
	known := &s.pairs[a*s.Dim()+b]
	known.once.Do(func() { known.counts = s.countPairs(ranks, a, b, counter, workers) })
	return known.counts
}

func (s *Sample) countPairs(ranks [][]int32, a, b int, counter *dominance.Counter, workers int) Pairs {
	first, second := &s.columns[a], &s.columns[b]
	if !first.hasMissing && !second.hasMissing {
		return Pairs(counter.Pairs(ranks[a], ranks[b], workers))
	}
	var x, y []float64
	for i := range ranks[a] {
		if !first.Missing(i) && !second.Missing(i) {
			x, y = append(x, float64(ranks[a][i])), append(y, float64(ranks[b][i]))
		}
	}
	if len(x) < 2 {
		return Pairs{}
	}
	var sorter dominance.Sorter
	both := scratch.Grid[int32](2, len(x))
	sorter.Ranks(both[0], x)
	sorter.Ranks(both[1], y)
	return Pairs(counter.Pairs(both[0], both[1], workers))
}

// NearPairs returns the pairs of d columns that are at most maxGap apart on a
// circle. Each column is in as many as any other, and they do not grow as d².
func NearPairs(d, maxGap int) [][2]int {
	var pairs [][2]int
	for gap := 1; gap <= min(d/2, maxGap); gap++ {
		for j := 0; j < d && (2*gap < d || j < gap); j++ {
			pairs = append(pairs, [2]int{j, (j + gap) % d})
		}
	}
	return pairs
}
