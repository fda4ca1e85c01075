package dominance

import (
	"math"
	"math/bits"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	maxInsertionItems = 24
	maxDigitBits      = 11
	digitMask         = 1<<maxDigitBits - 1
	// networkBatch is how many items the sorting network holds in registers.
	networkBatch = 128
	// Beyond maxNetworkItems, the network's log² n passes cost more than the radix passes.
	maxNetworkItems = 1 << 15
)

// radixSorter sorts keys that fit in cache. It moves items: words with an index into the keys
// in the low half and a short code of that key in the high half.
type radixSorter struct {
	items, spare []uint64
	low, high    [1 << maxDigitBits]int32
}

func (r *radixSorter) reserve(n int) {
	r.items, r.spare = scratch.Resize(r.items, n+networkBatch), scratch.Resize(r.spare, n)
}

// sorted returns the items of keys in stable ascending order, valid until the next call.
// Unless mayTie is set, the keys are distinct.
func (r *radixSorter) sorted(keys []int64) (items []uint64, mayTie bool) {
	r.reserve(len(keys))
	items = r.items[:len(keys)]
	if networkSorts(len(keys)) {
		return items, r.sortByLeadingBits(keys)
	}
	extent := emptyKeyRange()
	for i, key := range keys {
		items[i] = uint64(i)
		extent = extent.including(key)
	}
	r.sort(items, keys, extent)
	return items, true
}

// sortByLeadingBits sorts with an item's index in place of the last bits of its key, and then each
// run that only those bits could tell apart. It reports whether there was one.
func (r *radixSorter) sortByLeadingBits(keys []int64) (runs bool) {
	const indexMask = maxNetworkItems - 1
	items, padded := r.items[:len(keys)], r.items[:(len(keys)+networkBatch-1)/networkBatch*networkBatch]
	for i := startPacking(items, keys, indexMask); i < len(keys); i++ {
		items[i] = uint64(keys[i])&^indexMask | uint64(i)
	}
	for i := len(keys); i < len(padded); i++ {
		padded[i] = math.MaxInt64
	}
	sortByNetwork(padded)
	for start := startStripping(items, indexMask); start < len(items); {
		first, end := items[start], start+1
		items[start] = first & indexMask
		for ; end < len(items) && items[end]^first <= indexMask; end++ {
			items[end] &= indexMask
		}
		if end > start+1 {
			r.sortRun(items[start:end], keys)
			runs = true
		}
		start = end
	}
	return runs
}

// sort orders items by a code with some hundred values an item, then each run of equal codes by a
// finer one. Every level uses up about a dozen of the 64 key bits, so the time is linear.
func (r *radixSorter) sort(items []uint64, keys []int64, extent keyRange) {
	if extent.low == extent.high {
		return
	}
	if len(items) <= maxInsertionItems {
		insertionSort(items, keys)
		return
	}
	if r.sortAroundMajority(items, keys) {
		return
	}
	digitBits := min((bits.Len(uint(len(items)))+7)/2, maxDigitBits)
	encode(items, keys, extent.scale(2*digitBits))
	r.countDigits(items, uint(digitBits))
	spare := r.spare[:len(items)]
	distribute(spare, items, &r.low, 32, 1<<digitBits-1)
	distribute(items, spare, &r.high, 32+uint(digitBits), digitMask)
	for run, rest := nextRun(items); len(run) > 0; run, rest = nextRun(rest) {
		r.sortRun(run, keys)
	}
}

// sortAroundMajority sorts items if it finds that most share one key. Radix passes are at their
// slowest then, with every item waiting on the same counter.
func (r *radixSorter) sortAroundMajority(items []uint64, keys []int64) bool {
	n := len(items)
	common := keys[uint32(items[n/2])]
	if common != keys[uint32(items[n/4])] && common != keys[uint32(items[n-1-n/4])] {
		return false
	}
	var less, equal int
	for _, item := range items {
		if key := keys[uint32(item)]; key == common {
			equal++
		} else if key < common {
			less++
		}
	}
	if equal <= n/2 {
		return false
	}
	spare := r.spare[:n]
	copy(spare, items)
	nextLess, nextEqual, nextGreater := 0, less, less+equal
	for _, item := range spare {
		switch key := keys[uint32(item)]; {
		case key == common:
			items[nextEqual] = item
			nextEqual++
		case key < common:
			items[nextLess] = item
			nextLess++
		default:
			items[nextGreater] = item
			nextGreater++
		}
	}
	r.sortRun(items[:less], keys)
	r.sortRun(items[less+equal:], keys)
	return true
}

func (r *radixSorter) sortRun(items []uint64, keys []int64) {
	if len(items) <= maxInsertionItems {
		insertionSort(items, keys)
	} else {
		r.sort(items, keys, rangeOf(items, keys))
	}
}

// The passes are kept out of line: inlined together they run out of registers.
//
//go:noinline
func encode(items []uint64, keys []int64, scale keyScale) {
	for i, item := range items {
		index := uint64(uint32(item))
		items[i] = scale.code(keys[index])<<32 | index
	}
}

// countDigits finds where the items of each low and each high digit start.
func (r *radixSorter) countDigits(items []uint64, digitBits uint) {
	digits := uint64(1) << digitBits
	clear(r.low[:digits])
	clear(r.high[:digits])
	for _, item := range items {
		code := item >> 32
		r.low[code&(digits-1)&digitMask]++
		r.high[code>>(digitBits&63)&digitMask]++
	}
	var lowStart, highStart int32
	for digit := range min(digits, digitMask+1) {
		r.low[digit], lowStart = lowStart, lowStart+r.low[digit]
		r.high[digit], highStart = highStart, highStart+r.high[digit]
	}
}

//go:noinline
func distribute(to, from []uint64, next *[1 << maxDigitBits]int32, shift uint, mask uint64) {
	mask &= digitMask
	for _, item := range from {
		digit := item >> (shift & 63) & mask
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
