//go:build !purego

package dominance

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

//go:noescape
func sortBatchesAVX512(items []uint64)

//go:noescape
func mergeBatchesAVX512(items []uint64)

//go:noescape
func exchangeAVX512(lower, upper []uint64)

//go:noescape
func exchangeMirroredAVX512(lower, upper []uint64)

// networkSorts reports whether sortByNetwork is the way to sort n items.
func networkSorts(n int) bool {
	return cpu.X86.HasAVX512F && n > maxInsertionItems && n <= maxNetworkItems
}

// sortByNetwork sorts whole batches of items, as signed numbers, by bitonic merges. Every exchange
// puts the greater item last, so those with items beyond the end can be left out.
func sortByNetwork(items []uint64) {
	if len(items) <= networkBatch {
		sortBatchesAVX512(items)
		return
	}
	lower, upper := halves(items)
	sortByNetwork(lower)
	sortByNetwork(upper)
	exchangeMirroredAVX512(lower[len(lower)-len(upper):], upper)
	mergeBitonic(lower)
	mergeBitonic(upper)
}

// mergeBitonic sorts a bitonic sequence. Going depth first keeps most passes in the nearest cache.
func mergeBitonic(items []uint64) {
	if len(items) <= networkBatch {
		mergeBatchesAVX512(items)
		return
	}
	lower, upper := halves(items)
	exchangeAVX512(lower, upper)
	mergeBitonic(lower)
	mergeBitonic(upper)
}

// halves cuts items where it would if their number were rounded up to a power of two.
func halves(items []uint64) (lower, upper []uint64) {
	middle := 1 << (bits.Len(uint(len(items)-1)) - 1)
	return items[:middle], items[middle:]
}
