package ranked

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
)

// minParallelCells is the rows × columns whose moving repays a goroutine.
const minParallelCells = 1 << 15

// sortRows sorts the rows of tallied columns by their levels and flags, and returns where each
// went. Beyond the cache the cost is that of the passes that jump about, so they are few,
// and each is a loop of its own whose misses overlap.
func (s *Sample) sortRows(workers int) []int32 {
	n := s.Len()
	if n*s.Dim() < minParallelCells {
		workers = 1
	}
	places, spares := s.sortedPlaces(), make([][]int32, workers)
	parallel.Each(s.Dim(), workers, func(worker, j int) {
		c := &s.columns[j]
		if c.censored != nil {
			flags := make([]bool, n)
			scatter(flags, c.censored, places)
			c.censored = flags
		} else if j == 0 {
			c.sortLevels()
			return
		}
		sorted := scratch.Resize(spares[worker], n)
		scatter(sorted, c.level, places)
		c.level, spares[worker] = sorted, c.level
	})
	return places
}

// sortLevels puts the levels of an uncensored column in ascending order.
func (c *Column) sortLevels() {
	if c.Plain() { // its levels are the places of the rows, and must stay
		c.level = make([]int32, len(c.level))
	}
	fillIdentity(c.level)
	for _, tie := range c.ties {
		for i := tie.lo; i < tie.hi; i++ {
			c.level[i] = tie.lo
		}
	}
}

// sortedPlaces returns where each row goes. That may be the first column's own levels.
func (s *Sample) sortedPlaces() []int32 {
	n, last := s.Len(), slices.IndexFunc(s.columns, func(c Column) bool { return c.Plain() })
	if last == 0 {
		return s.columns[0].level
	}
	if last < 0 { // otherwise it leaves no tie for later columns to break
		last = s.Dim() - 1
	}
	places := slices.Clone(s.columns[last].keys())
	s.columns[last].placeStably(places)
	moved := make([]int32, n)
	for j := last - 1; j >= 0; j-- {
		scatter(moved, s.columns[j].keys(), places)
		s.columns[j].placeStably(moved)
		gather(places, moved, places)
	}
	return places
}

// keys returns numbers that order the rows by level, censored rows after the others. They may be
// the levels themselves.
func (c *Column) keys() []int32 {
	if c.censored == nil {
		return c.level
	}
	keys := make([]int32, len(c.level))
	for i, level := range c.level {
		if keys[i] = 2 * level; c.censored[i] {
			keys[i]++
		}
	}
	return keys
}

// placeStably replaces the column's keys, in any order, by their places in a stable sort.
func (c *Column) placeStably(keys []int32) {
	if c.censored != nil {
		next := make([]int32, 2*len(keys)+3)
		for _, key := range keys {
			next[key+1]++
		}
		for key := 1; key < len(next); key++ {
			next[key] += next[key-1]
		}
		for i, key := range keys {
			keys[i] = next[key]
			next[key]++
		}
		return
	}
	if c.Plain() {
		return
	}
	tied, taken := newLevelSet(len(keys)), make([]int32, c.ties[len(c.ties)-1].lo+2)
	for _, tie := range c.ties {
		tied.add(tie.lo)
	}
	for i, level := range keys {
		isTied := tied.count(level)
		copies := &taken[(level+1)&-isTied] // untied rows all read the first, which stays 0 and in cache
		keys[i] += *copies
		*copies += isTied
	}
}

func scatter[T int32 | bool](dst, src []T, places []int32) {
	for i, place := range places {
		dst[place] = src[i]
	}
}

func inverse(places []int32) []int32 {
	order := make([]int32, len(places))
	for i, place := range places {
		order[place] = int32(i)
	}
	return order
}
