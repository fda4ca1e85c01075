package ranked

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
)

// longTie is the size from which variates are better drawn a vector at a time.
const longTie = 32

// Complete sets dst to a permutation of 0 to n − 1 that puts each row at a
// uniformly random place of its extent.
func (c *Column) Complete(dst []int32, rng *random.Stream, work *Workspace) {
	n := len(c.level)
	switch {
	case c.Plain():
		copy(dst, c.level)
	case c.censored != nil:
		c.completeCensored(dst, rng, work)
	case c.latent != nil:
		work.slots = scratch.Resize(work.slots, n)
		fillIdentity(work.slots)
		for _, tie := range c.ties {
			if slots := work.slots[tie.lo:tie.hi]; len(slots) < longTie {
				rng.Shuffle(slots)
			} else {
				rng.QuickShuffle(slots)
			}
		}
		gather(dst, work.slots, c.latent)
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

// Completions are several sets of ranks of one sample. Over the sets, each tied row
// visits evenly spread places of its tie, so their mean has far less noise than that of
// independent ones. The zero value is ready, for one goroutine.
type Completions struct {
	Sets     [][][]int32 // by set and column
	Distinct bool        // every column is a permutation
	cycles   []cycle     // by column
	work     Workspace
}

// A cycle moves each rank to the next of its orbit, within its tie.
type cycle struct {
	next    []int32
	ties    []span // that it was made for
	flipped bool
}

// Fill makes count sets, as Sample.Ranks makes one. All samples must have one size, and count must not change.
func (c *Completions) Fill(s *Sample, count int, rng *random.Stream) {
	for len(c.Sets) < count {
		c.Sets = append(c.Sets, scratch.Grid[int32](s.Dim(), s.Len()))
	}
	c.Distinct, c.cycles = s.Ranks(c.Sets[0], rng, &c.work), scratch.Resize(c.cycles, s.Dim())
	for j := 0; j < s.Dim() && count > 1; j++ {
		column := &s.columns[j]
		cyclic := c.Distinct && column.tied && column.censored == nil
		if cyclic {
			c.cycles[j].plan(column, count, s.seed, j)
		}
		for k := 1; k < count; k++ {
			switch {
			case cyclic:
				gather(c.Sets[k][j], c.cycles[j].next, c.Sets[k-1][j])
			case column.censored != nil:
				column.Complete(c.Sets[k][j], rng, &c.work)
			default:
				copy(c.Sets[k][j], c.Sets[0][j])
			}
		}
	}
}

// plan deals the ranks of each tie out to orbits of the given length, each in a random
// order. The orbits depend on the ties and the seed alone, so all replicates share them.
func (t *cycle) plan(c *Column, length int, seed uint64, column int) {
	if len(t.ties) == len(c.ties) && len(c.ties) > 0 && &t.ties[0] == &c.ties[0] && t.flipped == c.flipped {
		return
	}
	t.next, t.ties, t.flipped = scratch.Resize(t.next, len(c.level)), c.ties, c.flipped
	fillIdentity(t.next)
	rng, orbit, top := random.New(seed, random.Tours, column), make([]int32, 0, length), int32(len(c.level)-1)
	for _, tie := range c.ties {
		if c.flipped {
			tie = span{top + 1 - tie.hi, top + 1 - tie.lo}
		}
		orbits := (tie.hi-tie.lo-1)/int32(length) + 1
		for first := range orbits {
			orbit = orbit[:0]
			for rank := tie.lo + first; rank < tie.hi; rank += orbits {
				orbit = append(orbit, rank)
			}
			rng.Shuffle(orbit)
			for k, rank := range orbit {
				t.next[rank] = orbit[(k+1)%len(orbit)]
			}
		}
	}
}
