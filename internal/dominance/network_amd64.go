//go:build !purego

package dominance

import "golang.org/x/sys/cpu"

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
	sortBatchesAVX512(items)
	for run := networkBatch; run < len(items); run *= 2 {
		for middle := run; middle < len(items); middle += 2 * run {
			end := min(middle+run, len(items))
			exchangeMirroredAVX512(items[2*middle-end:middle], items[middle:end])
			mergeBitonic(items[middle-run:middle], run/2)
			mergeBitonic(items[middle:end], run/2)
		}
	}
}

// mergeBitonic sorts a bitonic sequence of 2·distance items, of which the greatest may be absent.
func mergeBitonic(items []uint64, distance int) {
	for ; distance >= networkBatch; distance /= 2 {
		for middle := distance; middle < len(items); middle += 2 * distance {
			exchangeAVX512(items[middle-distance:middle], items[middle:min(middle+distance, len(items))])
		}
	}
	mergeBatchesAVX512(items)
}
