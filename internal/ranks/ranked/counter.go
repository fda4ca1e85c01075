package ranked

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
)

// Counting is quadratic from four columns on. Above maxExactRows, the rows are
// therefore dealt at random into blocks of at most blockRows, and each row is
// compared with its own block only.
const (
	maxExactRows = 50_000
	blockRows    = 32_768
)

func blockCount(n, d int, exact bool) int {
	if exact || d < 4 || n <= maxExactRows {
		return 1
	}
	return (n + blockRows - 1) / blockRows
}

// CountError returns 0 if the W_i are exact, and otherwise a bound on the
// standard error of each: a share of b − 1 random rows, so 1/(2√(b − 1)).
func (s *Sample) CountError() float64 {
	blocks := blockCount(s.Len(), s.Dim(), s.exact)
	if blocks == 1 {
		return 0
	}
	return 0.5 / math.Sqrt(float64(s.Len()/blocks-1))
}

// CountMessage says that K_n is an estimate, or is zero if it is exact.
func (s *Sample) CountMessage() message.Message {
	if s.CountError() == 0 {
		return message.Message{}
	}
	return message.New("K_n is estimated, as there are over %d rows and 3 columns: each W_i has a standard error of at most %.4f; %v counts in full",
		maxExactRows, s.CountError(), message.Exact)
}

// A Counter counts the rows below each row. It belongs to one goroutine.
type Counter struct {
	exact   bool
	seed    uint64
	whole   dominance.Counter
	dealt   []int32 // the rows, block after block
	workers []*blockCounter
}

type blockCounter struct {
	sorter  dominance.Sorter
	counter dominance.Counter
	values  []float64
	ranks   [][]int32
	counts  []int32
}

// NewCounter returns a Counter for s and for samples simulated like it, so that
// a bootstrap repeats whatever is done to the data.
func (s *Sample) NewCounter() *Counter { return &Counter{exact: s.exact, seed: s.seed} }

// maxPooledRows keeps large scratch memory from outliving its use.
const maxPooledRows = 100_000

// For small samples, fresh scratch memory costs as much as a fifth of the work.
var (
	counters = sync.Pool{New: func() any { return new(Counter) }}
	rankers  = sync.Pool{New: func() any { return new(ranker) }}
)

// Count counts the sample once, with ties not below each other. A sample with
// empty cells is completed at random instead.
func (s *Sample) Count(workers int) []int32 {
	c, counts := counters.Get().(*Counter), make([]int32, s.Len())
	c.exact, c.seed, c.dealt = s.exact, s.seed, nil
	if s.HasMissing() {
		ranks := scratch.Grid[int32](s.Dim(), s.Len())
		c.Count(counts, ranks, s.Ranks(ranks, random.New(s.seed, random.TieBreaking, 0), new(Workspace)), workers)
	} else {
		c.Count(counts, s.Observed(), s.Plain(), workers)
	}
	if s.Len() <= maxPooledRows {
		counters.Put(c)
	}
	return counts
}

// Count sets counts[i] to n − 1 times W_i. distinct says that no column has ties.
func (c *Counter) Count(counts []int32, ranks [][]int32, distinct bool, workers int) {
	n := len(counts)
	blocks := blockCount(n, len(ranks), c.exact)
	if blocks == 1 {
		c.whole.CountEither(counts, ranks, distinct, workers)
		return
	}
	if len(c.dealt) != n {
		c.dealt = lists.Indices[int32](n)
		random.New(c.seed, random.Blocks, 0).Shuffle(c.dealt)
	}
	for len(c.workers) < min(workers, blocks) {
		c.workers = append(c.workers, new(blockCounter))
	}
	if workers > 1 {
		parallel.Each(blocks, workers, func(worker, b int) {
			c.workers[worker].count(counts, ranks, c.dealt[b*n/blocks:(b+1)*n/blocks], distinct)
		})
		return
	}
	for b := range blocks {
		c.workers[0].count(counts, ranks, c.dealt[b*n/blocks:(b+1)*n/blocks], distinct)
	}
}

func (b *blockCounter) count(counts []int32, ranks [][]int32, rows []int32, distinct bool) {
	b.values, b.counts, b.ranks = scratch.Resize(b.values, len(rows)), scratch.Resize(b.counts, len(rows)), scratch.Resize(b.ranks, len(ranks))
	for j, column := range ranks {
		for i, row := range rows {
			b.values[i] = float64(column[row])
		}
		b.ranks[j] = scratch.Resize(b.ranks[j], len(rows))
		b.sorter.Ranks(b.ranks[j], b.values)
	}
	b.counter.CountEither(b.counts, b.ranks, distinct, 1)
	scale := float64(len(counts)-1) / float64(len(rows)-1)
	for i, row := range rows {
		counts[row] = int32(float64(b.counts[i])*scale + 0.5)
	}
}
