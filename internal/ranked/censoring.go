package ranked

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
)

// A cutoff is a censoring time, as a place on the margin, with the probability
// that a row's own censoring time is this one or an earlier one.
type cutoff struct{ place, atMost float64 }

// tallyCensored computes the Kaplan–Meier margin: each censored row hands its
// mass to the rows above it. A value censored at x exceeds those observed at x.
// It also estimates the law of the censoring times, with the roles reversed.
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
	c.cutoffs = c.cutoffs[:0]
	atRisk, share, uncensored := float64(n), 1.0, 1.0
	for level, events := range c.events {
		censored := lost[level]
		c.below[level+1] = min(c.below[level]+float64(events)*share, float64(n))
		if atRisk -= float64(events); atRisk == 0 && events > 0 {
			c.below[level+1] = float64(n)
		}
		if censored > 0 {
			uncensored *= 1 - censored/atRisk
			c.cutoffs = append(c.cutoffs, cutoff{c.below[level+1], 1 - uncensored})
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

// scaledCutoffs returns the column's censoring times for a sample of another size.
func (c *Column) scaledCutoffs(scale float64) []cutoff {
	var scaled []cutoff
	for _, cut := range c.cutoffs {
		scaled = append(scaled, cutoff{math.Round(cut.place * scale), cut.atMost})
	}
	return scaled
}

// censor turns the column's ranks into levels and flags. Each row draws its
// censoring time independently of everything else.
func (p *pattern) censor(c *Column, rng *random.Stream) {
	for i, rank := range c.level {
		u := rng.Uniform()
		k := len(p.cutoffs)
		if u <= p.cutoffs[k-1].atMost {
			k = sort.Search(k, func(k int) bool { return p.cutoffs[k].atMost >= u })
		}
		if c.censored[i] = k < len(p.cutoffs) && float64(rank) >= p.cutoffs[k].place; c.censored[i] {
			rank = int32(p.cutoffs[k].place) - 1
		}
		// Level 0 is for a row censored below every value.
		if c.level[i] = 0; rank >= 0 {
			c.level[i] = 1 + p.level[rank]
		}
	}
	c.tally()
}
