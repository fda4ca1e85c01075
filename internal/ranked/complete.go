package ranked

import (
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
)

// Complete sets dst to a permutation of 0 to n − 1 that puts each row at a
// uniformly random place of its extent.
func (c *Column) Complete(dst []int32, rng *random.Stream, work *Workspace) {
	n := len(c.level)
	switch {
	case c.Plain():
		copy(dst, c.level)
	case c.censored != nil:
		c.completeCensored(dst, rng, work)
	default:
		work.slots, work.next = scratch.Resize(work.slots, n), scratch.Resize(work.next, n)
		slots, next := work.slots, work.next
		fillIdentity(slots)
		copy(next, slots)
		for _, tie := range c.ties {
			rng.Shuffle(slots[tie.lo:tie.hi])
		}
		for i, level := range c.level {
			dst[i] = slots[next[level]]
			next[level]++
		}
	}
	if c.flipped {
		mirror(dst, dst)
	}
}
