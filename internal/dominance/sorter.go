package dominance

// maxUnpartitionedRows is the longest column that is sorted in one piece.
const maxUnpartitionedRows = 1 << 15

// Sorter orders and ranks columns in linear time. The zero value is ready, and it allocates
// nothing once it has seen the size. In every method -0 equals +0, and ±Inf are allowed.
type Sorter struct {
	keys      []int64
	values    []int32 // a result for each of keys
	radix     radixSorter
	partition partition
}

// Order fills order with the row indices by ascending x. Equal values stay in row order.
func (s *Sorter) Order(order []int32, x []float64) {
	order = order[:len(x)]
	if len(x) <= maxUnpartitionedRows {
		for position, item := range s.radix.sorted(s.keysOf(x)) {
			order[position] = int32(item)
		}
		return
	}
	s.split(order, x)
	rows := s.values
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
		return s.rankKeys(ranks, s.keysOf(x), 0)
	}
	s.split(ranks, x)
	placed := s.values
	var start int32
	for _, end := range s.partition.ends {
		tied = s.rankKeys(placed[start:end], s.keys[start:end], start) || tied
		start = end
	}
	// Undoing the split reads each bucket in sequence; writing ranks by row would miss the cache.
	for row, place := range ranks {
		ranks[row] = placed[place]
	}
	return tied
}

func (s *Sorter) keysOf(x []float64) []int64 {
	keys := resized(s.keys, len(x))
	for i, value := range x {
		keys[i] = sortKey(value)
	}
	s.keys = keys
	return keys
}

func (s *Sorter) split(places []int32, x []float64) {
	s.keys, s.values = resized(s.keys, len(x)), resized(s.values, len(x))
	// Ties can put every row in one bucket. Pages that stay unused cost nothing.
	s.radix.reserve(len(x))
	s.partition.split(s.keys, places, x)
}

// rankKeys ranks keys among themselves, counting from first.
func (s *Sorter) rankKeys(ranks []int32, keys []int64, first int32) (tied bool) {
	previous := emptyKeyRange().high // below every key
	var rank, lag int32
	for offset, item := range s.radix.sorted(keys) {
		key, position := keys[uint32(item)], first+int32(offset)
		if key != previous {
			rank = position
		}
		ranks[uint32(item)] = rank
		lag |= position - rank
		previous = key
	}
	return lag != 0
}
