package dominance

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

// maxUnpartitionedRows is the longest column that is sorted in one piece.
const maxUnpartitionedRows = 1 << 15

// maxReservedRows is the largest bucket that there is room for before one is seen.
const maxReservedRows = 1 << 17

// With more than one stray in strayShare keys, setting them aside gains little.
const strayShare = 8

// Sorter orders and ranks columns in linear time. The zero value is ready, and a method
// allocates nothing once it has seen the size (and, beyond maxReservedRows, as large a tie).
// Throughout, -0 equals +0, and ±Inf are allowed.
type Sorter struct {
	keys      []int64
	rows      []int32 // the row of each of keys, once they are split
	strays    []int64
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
	s.split(order, x, 1)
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
	return s.RanksStrided(ranks[:len(x)], x, 1)
}

// RanksStrided is Ranks for every stride-th value of x, one for each of ranks. It reads a long
// column twice, and makes no copy of it.
func (s *Sorter) RanksStrided(ranks []int32, x []float64, stride int) (tied bool) {
	if len(ranks) <= maxUnpartitionedRows {
		return fillRanks(ranks, &s.radix, s.keysOf(s.partition.read(x, stride, len(ranks))), 0)
	}
	s.split(ranks, x, stride)
	placed := s.keys // ranks overwrite the keys, since fresh memory is dearer than the sort
	var start int32
	for _, end := range s.partition.ends {
		keys := placed[start:end]
		tied = s.rankLongTie(keys, int64(start)) || fillRanks(keys, &s.radix, keys, int64(start)) || tied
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
	fillKeys(s.keys, x)
	return s.keys
}

func (s *Sorter) split(places []int32, x []float64, stride int) {
	s.keys = scratch.Resize(s.keys, len(places))
	s.partition.split(s.keys, places, x, stride)
	// Ties can put every row in one bucket, but clearing room for that costs a fifth of a long sort.
	room := min(len(places), maxReservedRows)
	s.radix.reserve(room)
	s.strays = scratch.Resize(s.strays, room/strayShare)
}

// rankLongTie is fillRanks in place for a long bucket that is all one value but for a few strays,
// as that of a column's zeros is. It reports whether the bucket was such.
func (s *Sorter) rankLongTie(keys []int64, first int64) bool {
	if len(keys) <= 2*minBucketRows {
		return false
	}
	common, rank := keys[len(keys)/2], first
	s.strays = s.strays[:0]
	for _, key := range keys {
		if key == common {
			continue
		}
		if len(s.strays) == len(keys)/strayShare {
			return false
		}
		if s.strays = append(s.strays, key); key < common {
			rank++
		}
	}
	strays, copies := s.strays, int64(len(keys)-len(s.strays))
	fillRanks(strays, &s.radix, strays, first)
	for i, key := range keys {
		if keys[i] = rank; key != common {
			if keys[i], strays = strays[0], strays[1:]; key > common {
				keys[i] += copies
			}
		}
	}
	return true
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
