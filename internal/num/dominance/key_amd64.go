//go:build !purego

package dominance

import "golang.org/x/sys/cpu"

// These do the whole vectors at the start of a pass, and return how many elements that was.

const wordLanes = 8

func wholeVectors(n int) int {
	if !cpu.X86.HasAVX512F {
		return 0
	}
	return n - n%wordLanes
}

//go:noescape
func fillKeysAVX512(keys []int64, x []float64)

func startKeys(keys []int64, x []float64) int {
	n := wholeVectors(len(x))
	if n > 0 {
		fillKeysAVX512(keys[:n], x[:n])
	}
	return n
}

//go:noescape
func fillCellsAVX512(cells []int32, x []float64, low, high, origin, gap int64, shift uint)

func startCells(cells []int32, x []float64, extent keyRange, scale keyScale) int {
	n := wholeVectors(len(x))
	if n > 0 {
		fillCellsAVX512(cells[:n], x[:n], extent.low, extent.high, scale.origin, scale.gap, scale.shift)
	}
	return n
}

//go:noescape
func packItemsAVX512(items []uint64, keys []int64, mask uint64)

func startPacking(items []uint64, keys []int64, mask uint64) int {
	n := wholeVectors(len(keys))
	if n > 0 {
		packItemsAVX512(items[:n], keys[:n], mask)
	}
	return n
}

//go:noescape
func stripItemsAVX512(items []uint64, mask uint64) int

// startStripping stops before the first run of items that are equal outside the mask.
func startStripping(items []uint64, mask uint64) int {
	if n := wholeVectors(len(items) - 1); n > 0 {
		return stripItemsAVX512(items[:n], mask)
	}
	return 0
}
