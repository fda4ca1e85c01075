package dominance

// maxBitsetSpaceRows is where, with three columns, halving overtakes the quadratic bitsets.
// That is later with AVX-512 and sooner without vectors.
const maxBitsetSpaceRows = 10_000

// Counter counts dominated rows. The zero value is ready. Results do not depend on workers; with
// one worker it starts no goroutine, and allocates nothing once it has seen the size
// (for Pairs, both with and without ties).
type Counter struct {
	smallPlane smallPlane
	direct     direct
	grid       grid
	plane      plane
	space      space
	bitsets    bitsets
}

// Pairs are the counts behind Kendall's tau-b. TiedX and TiedY both include the pairs tied in x and y.
type Pairs struct{ Concordant, Discordant, TiedX, TiedY, Total int64 }

// Count fills counts[i] with the number of rows ranked strictly below row i in every column.
// There are at least two columns, each as Sorter.Ranks gives it; counts must not be one of them.
func (c *Counter) Count(counts []int32, ranks [][]int32, workers int) {
	c.CountEither(counts, ranks, false, workers)
}

// CountDistinct is Count for columns that are each a permutation of 0..n-1.
func (c *Counter) CountDistinct(counts []int32, ranks [][]int32, workers int) {
	c.CountEither(counts, ranks, true, workers)
}

// Pairs classifies every pair of rows of two columns, each as Sorter.Ranks gives it.
func (c *Counter) Pairs(x, y []int32, workers int) Pairs {
	if pairs, ok := c.grid.pairs(x, y, workers); ok {
		return pairs
	}
	return c.plane.pairs(x, y, workers)
}

// CountEither is CountDistinct if distinct is set, and Count otherwise.
func (c *Counter) CountEither(counts []int32, ranks [][]int32, distinct bool, workers int) {
	n, d := len(ranks[0]), len(ranks)
	counts = counts[:n]
	switch {
	case n == 0:
	case d == 2 && distinct && n <= maxSmallPlaneRows:
		c.smallPlane.count(counts, ranks[0], ranks[1])
	case d == 2:
		c.plane.count(counts, ranks[0], ranks[1], workers)
	case c.direct.count(counts, ranks):
	case d == 3 && n > maxBitsetSpaceRows:
		c.space.count(counts, ranks[0], ranks[1], ranks[2], workers)
	default:
		c.bitsets.count(counts, ranks, distinct, workers)
	}
}
