package dominance

import "math/bits"

const (
	maxInsertionItems = 24
	maxDigitBits      = 11
	digitMask         = 1<<maxDigitBits - 1
)

// radixSorter sorts keys that fit in cache. It moves items: words with an index into the keys
// in the low half and a short code of that key in the high half.
type radixSorter struct {
	items, spare []uint64
	low, high    [1 << maxDigitBits]int32
}

func (r *radixSorter) reserve(n int) {
	r.items, r.spare = resized(r.items, n), resized(r.spare, n)
}

// sorted returns the items of keys in stable ascending order, valid until the next call.
func (r *radixSorter) sorted(keys []int64) []uint64 {
	r.reserve(len(keys))
	items := r.items[:len(keys)]
	extent := emptyKeyRange()
	for i, key := range keys {
		items[i] = uint64(i)
		extent = extent.including(key)
	}
	r.sort(items, keys, extent)
	return items
}

// sort orders items by a code with some hundred values an item, then each run of equal codes by a
// finer one. Every level uses up a dozen or more of the 64 key bits, so the time is linear.
func (r *radixSorter) sort(items []uint64, keys []int64, extent keyRange) {
	if extent.low == extent.high {
		return
	}
	if len(items) <= maxInsertionItems {
		insertionSort(items, keys)
		return
	}
	digitBits := min(bits.Len(uint(len(items)))/2+5, maxDigitBits)
	r.encode(items, keys, extent.scale(2*digitBits), uint(digitBits))
	spare := r.spare[:len(items)]
	distribute(spare, items, &r.low, 32)
	distribute(items, spare, &r.high, 32+maxDigitBits)
	for run, rest := nextRun(items); len(run) > 0; run, rest = nextRun(rest) {
		if len(run) <= maxInsertionItems {
			insertionSort(run, keys)
		} else {
			r.sort(run, keys, rangeOf(run, keys))
		}
	}
}

// encode gives each item its two digits and finds where each digit's items start.
func (r *radixSorter) encode(items []uint64, keys []int64, scale keyScale, digitBits uint) {
	digits := uint64(1) << digitBits
	clear(r.low[:digits])
	clear(r.high[:digits])
	for i, item := range items {
		code := scale.code(keys[uint32(item)])
		low, high := code&(digits-1)&digitMask, code>>(digitBits&63)&digitMask
		r.low[low]++
		r.high[high]++
		items[i] = (high<<maxDigitBits|low)<<32 | uint64(uint32(item))
	}
	countsToStarts(r.low[:digits])
	countsToStarts(r.high[:digits])
}

func distribute(to, from []uint64, next *[1 << maxDigitBits]int32, shift uint) {
	for _, item := range from {
		digit := item >> shift & digitMask
		place := next[digit]
		next[digit] = place + 1
		to[place] = item
	}
}

// nextRun returns the first run of two or more items with one code, and the items after it.
func nextRun(items []uint64) (run, rest []uint64) {
	for i := 1; i < len(items); i++ {
		if code := items[i] >> 32; code == items[i-1]>>32 {
			end := i + 1
			for end < len(items) && items[end]>>32 == code {
				end++
			}
			return items[i-1 : end], items[end:]
		}
	}
	return nil, nil
}

func rangeOf(items []uint64, keys []int64) keyRange {
	extent := emptyKeyRange()
	for _, item := range items {
		extent = extent.including(keys[uint32(item)])
	}
	return extent
}

func insertionSort(items []uint64, keys []int64) {
	for i := 1; i < len(items); i++ {
		item, place := items[i], i
		key := keys[uint32(item)]
		for ; place > 0 && keys[uint32(items[place-1])] > key; place-- {
			items[place] = items[place-1]
		}
		items[place] = item
	}
}
