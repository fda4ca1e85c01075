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
		for position, item := range s.sortWhole(x) {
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
		for position, item := range s.radix.sorted(s.keys[start:end]) {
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
		items := s.sortWhole(x)
		return fillRanks(ranks, items, s.keys, 0)
	}
	s.split(ranks, x)
	placed := s.keys // ranks overwrite the keys, since fresh memory is dearer than the sort
	var start int32
	for _, end := range s.partition.ends {
		keys := placed[start:end]
		tied = fillRanks(keys, s.radix.sorted(keys), keys, int64(start)) || tied
		start = end
	}
	// Undoing the split reads each bucket in sequence; writing ranks by row would miss the cache.
	for row, place := range ranks {
		ranks[row] = int32(placed[place])
	}
	return tied
}

// sortWhole returns the sorted items of a short column, and leaves its keys in s.keys.
func (s *Sorter) sortWhole(x []float64) []uint64 {
	s.keys = scratch.Resize(s.keys, len(x))
	s.radix.reserve(len(x))
	s.radix.sort(s.radix.items, s.keys, fillKeys(s.keys, s.radix.items, x))
	return s.radix.items
}

func fillKeys(keys []int64, items []uint64, x []float64) keyRange {
	keys, items = keys[:len(x)], items[:len(x)]
	extent := emptyKeyRange()
	for i, value := range x {
		key := sortKey(value)
		keys[i], items[i] = key, uint64(i)
		extent = extent.including(key)
	}
	return extent
}

func (s *Sorter) split(places []int32, x []float64) {
	s.keys = scratch.Resize(s.keys, len(x))
	// Ties can put every row in one bucket. Pages that stay unused cost nothing.
	s.radix.reserve(len(x))
	s.partition.split(s.keys, places, x)
}

// fillRanks ranks keys from their sorted items, counting from first. ranks may be keys itself.
func fillRanks[T int32 | int64](ranks []T, items []uint64, keys []int64, first T) (tied bool) {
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
