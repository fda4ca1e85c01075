package dominance

import (
	"math"

	"github.com/fitcop/fitcop/internal/scratch"
)

// maxUnpartitionedRows is the longest column that is sorted in one piece.
const maxUnpartitionedRows = 1 << 15

// Sorter orders and ranks columns in linear time. The zero value is ready, and a method
// allocates nothing once it has seen the size. Throughout, -0 equals +0, and ±Inf are allowed.
type Sorter struct {
	keys      []int64
	rows      []int32 // the row of each of keys, once they are split
	radix     radixSorter
	partition partition
}

// Order fills order with the row indices by ascending x. Equal values stay in row order.
func (s *Sorter) Order(order []int32, x []float64) {
	order = order[:len(x)]
	if len(x) <= maxUnpartitionedRows {
		items, _ := s.radix.sorted(s.keysOf(x))
		for position, item := range items {
			order[position] = int32(item)
		}
		return
	}
	s.split(order, x)
	s.rows = scratch.Resize(s.rows, len(x))
	rows := s.rows
	for row, place := range order {
		rows[place] = int32(row)
	}
	var start int32
	for _, end := range s.partition.ends {
		bucketOrder, bucketRows := order[start:end], rows[start:end]
		items, _ := s.radix.sorted(s.keys[start:end])
		for position, item := range items {
			bucketOrder[position] = bucketRows[uint32(item)]
		}
		start = end
	}
}

// Ranks fills ranks[i] with the number of values strictly below x[i],
// and reports whether any two values are equal.
func (s *Sorter) Ranks(ranks []int32, x []float64) (tied bool) {
	ranks = ranks[:len(x)]
	if len(x) <= maxUnpartitionedRows {
		return fillRanks(ranks, &s.radix, s.keysOf(x), 0)
	}
	s.split(ranks, x)
	placed := s.keys // ranks overwrite the keys, since fresh memory is dearer than the sort
	var start int32
	for _, end := range s.partition.ends {
		keys := placed[start:end]
		tied = fillRanks(keys, &s.radix, keys, int64(start)) || tied
		start = end
	}
	// Undoing the split reads each bucket in sequence; writing ranks by row would miss the cache.
	for row, place := range ranks {
		ranks[row] = int32(placed[place])
	}
	return tied
}

func (s *Sorter) keysOf(x []float64) []int64 {
	s.keys = scratch.Resize(s.keys, len(x))
	keys := s.keys[:len(x)]
	for i, value := range x {
		keys[i] = sortKey(value)
	}
	return keys
}

func (s *Sorter) split(places []int32, x []float64) {
	s.keys = scratch.Resize(s.keys, len(x))
	// Ties can put every row in one bucket. Pages that stay unused cost nothing.
	s.radix.reserve(len(x))
	s.partition.split(s.keys, places, x)
}

// fillRanks ranks keys, counting from first. ranks may be keys itself.
func fillRanks[T int32 | int64](ranks []T, sorter *radixSorter, keys []int64, first T) (tied bool) {
	items, mayTie := sorter.sorted(keys)
	if !mayTie {
		for offset, item := range items {
			ranks[uint32(item)] = first + T(offset)
		}
		return false
	}
	previous := int64(math.MinInt64) // below every key
	var rank, lag T
	for offset, item := range items {
		key, position := keys[uint32(item)], first+T(offset)
		if key != previous {
			rank = position
		}
		ranks[uint32(item)] = rank
		lag |= position - rank
		previous = key
	}
	return lag != 0
}
