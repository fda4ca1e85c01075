package ranked

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Column is one ranked variable. Its fields are on the data's own scale; its
// methods answer on the flipped scale if it is flipped.
type Column struct {
	// level, from 0 to n, orders the rows as their values do. Without censoring
	// it is the number of rows strictly below.
	level    []int32
	censored []bool // nil if no row is
	// below[l] is n times the probability of the levels under l, with n + 2
	// entries. A plain column has none.
	below  []float64
	ties   []span  // the ranks that each tied value covers, without censoring
	events []int32 // with censoring: the uncensored rows at each level
	latent []int32 // of a replica's ties: the ranks that they hide
	tied   bool
	// hasMissing says that some cells are empty. Those count as censored at level 0, below
	// every value, so that all the margin is open to them.
	hasMissing bool
	flipped    bool
}

type span struct{ lo, hi int32 }

// A Workspace is scratch memory for one goroutine. The zero value is ready.
type Workspace struct {
	sorter             dominance.Sorter
	order, slots, next []int32
	keys               []float64
}

// Plain reports whether the column has neither ties nor censoring.
func (c *Column) Plain() bool { return !c.tied && c.censored == nil }

// Level returns a number from 0 to n that rows with the same value share.
func (c *Column) Level(i int) int { return int(c.level[i]) }

// Censored reports whether row i is only known to exceed its value.
func (c *Column) Censored(i int) bool { return c.censored != nil && c.censored[i] }

// Missing reports whether the cell of row i is empty. It is then Censored too.
func (c *Column) Missing(i int) bool { return c.hasMissing && c.level[i] == 0 }

// hasLimits reports whether a value that is not missing is censored.
func (c *Column) hasLimits() bool {
	for i, censored := range c.censored {
		if censored && !c.Missing(i) {
			return true
		}
	}
	return false
}

// rank sets the levels and flags of so many rows, from values as Input describes them.
func (c *Column) rank(rows int, values []float64, stride int, censored []bool, sorter *dominance.Sorter) {
	c.level, c.hasMissing = make([]int32, rows), stride == 1 && !vmath.Within(values, math.Inf(-1), math.Inf(1))
	if slices.Contains(censored, true) {
		c.censored = slices.Clone(censored)
	}
	if !c.hasMissing {
		c.tied = sorter.RanksStrided(c.level, values, stride)
		return
	}
	present := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	levels := make([]int32, len(present))
	c.tied = sorter.Ranks(levels, present)
	if c.censored == nil {
		c.censored = make([]bool, len(values))
	}
	for i, value := range values {
		if math.IsNaN(value) {
			c.censored[i] = true
		} else {
			c.level[i], levels = 1+levels[0], levels[1:]
		}
	}
}

// Repeated reports whether uncensored row i shares its value with another.
func (c *Column) Repeated(i int) bool {
	if c.censored != nil {
		return c.events[c.level[i]] > 1
	}
	lo, hi := c.extent(i)
	return hi-lo > 1
}

// tally computes the margin from the levels.
func (c *Column) tally() {
	if c.censored != nil {
		c.tallyCensored()
		return
	}
	if c.Plain() {
		return
	}
	n := len(c.level)
	c.below = scratch.Resize(c.below, n+2)
	seen := newLevelSet(n)
	for _, level := range c.level {
		seen.add(level)
	}
	// Each level is the number of rows below it, so it ends where the next one starts.
	seen.add(int32(n))
	c.ties, c.below[0], c.below[n+1] = c.ties[:0], 0, float64(n)
	var level int32
	for end := range seen.ascending {
		if end > level+1 {
			c.ties = append(c.ties, span{level, end})
		}
		for ; level < end; level++ {
			c.below[level+1] = float64(end)
		}
	}
}

// extent returns the part of [0, n] that row i covers, on the data's scale.
func (c *Column) extent(i int) (lo, hi float64) {
	level := c.level[i]
	switch {
	case c.Plain():
		return float64(level), float64(level + 1)
	case c.Censored(i):
		return c.below[level+1], float64(len(c.level))
	}
	return c.below[level], c.below[level+1]
}

// Extent returns the part of [0, n] in which n·U lies for row i.
func (c *Column) Extent(i int) (lo, hi float64) {
	lo, hi = c.extent(i)
	if n := float64(len(c.level)); c.flipped {
		return n - hi, n - lo
	}
	return lo, hi
}

// Rank returns the rank of row i, from 1 to n: the lowest or highest of its
// ties under Min and Max, and their average otherwise.
func (c *Column) Rank(i int, rule Rule) float64 { return c.RankAmong(len(c.level), i, rule) }

// RankAmong is Rank on the scale from 1 to count.
func (c *Column) RankAmong(count, i int, rule Rule) float64 {
	lo, hi := c.extent(i)
	scale := float64(count) / float64(len(c.level))
	lo, hi = lo*scale, hi*scale
	rank := (lo + 1 + hi) / 2
	switch {
	case c.Censored(i):
	case rule == Min:
		rank = lo + 1
	case rule == Max:
		rank = hi
	}
	if c.flipped {
		return float64(count+1) - rank
	}
	return rank
}

// Strict sets dst to the number of rows strictly below each. The column is not
// censored.
func (c *Column) Strict(dst []int32) {
	if !c.flipped {
		copy(dst, c.level)
		return
	}
	if c.Plain() {
		mirror(dst, c.level)
		return
	}
	for i := range dst {
		lo, _ := c.Extent(i)
		dst[i] = int32(lo)
	}
}

// mirror sets dst to the reverse of the order that a permutation gives.
func mirror(dst, ranks []int32) {
	top := int32(len(ranks) - 1)
	for i, rank := range ranks {
		dst[i] = top - rank
	}
}
