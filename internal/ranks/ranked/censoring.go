package ranked

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
)

// tallyCensored computes the Kaplan–Meier margin: each censored row hands its
// mass to the rows above it. A value censored at x exceeds those observed at x.
func (c *Column) tallyCensored() {
	n := len(c.level)
	c.below, c.events = scratch.Resize(c.below, n+2), scratch.Resize(c.events, n+1)
	clear(c.below)
	clear(c.events)
	lost := c.below[1:] // each entry is read before it is overwritten
	for i, level := range c.level {
		if c.censored[i] {
			lost[level]++
		} else {
			c.events[level]++
		}
	}
	atRisk, share := float64(n), 1.0
	for level, events := range c.events {
		censored := lost[level]
		c.below[level+1] = min(c.below[level]+float64(events)*share, float64(n))
		if atRisk -= float64(events); atRisk == 0 && events > 0 {
			c.below[level+1] = float64(n)
		}
		if censored > 0 {
			atRisk -= censored
			share = (float64(n) - c.below[level+1]) / max(atRisk, 1)
		}
	}
}

// completeCensored ranks random points of the rows' extents.
func (c *Column) completeCensored(dst []int32, rng *random.Stream, work *Workspace) {
	work.keys, work.order = scratch.Resize(work.keys, len(dst)), scratch.Resize(work.order, len(dst))
	rng.Uniforms(work.keys)
	for i, u := range work.keys {
		lo, hi := c.extent(i)
		work.keys[i] = lo + (hi-lo)*u
	}
	work.sorter.Order(work.order, work.keys)
	for rank, row := range work.order {
		dst[row] = int32(rank)
	}
}
