//go:build !amd64 || purego

package dominance

func intersect(out, subsets []bitBlock, picks *tilePicks) { intersectGo(out, subsets, picks) }

func addSizes(counts []int32, subsets []bitBlock) { addSizesGo(counts, subsets) }

func nestSubsets(subsets []bitBlock, members []uint16) { nestSubsetsGo(subsets, members) }

func pickSubsets(picks, ranks []int32, index rankIndex, first int32) {
	pickSubsetsGo(picks, ranks, index, first)
}

func (*bitsets) countTileFused(*bitsetWorker, int, int, int) bool { return false }

func (p *smallPlane) sweepCleared(ranks []int32) { p.sweepGo(ranks) }

// Comparing all pairs, searching trees and sorting by a network only pay on wide registers.
type (
	direct struct{}
	forest struct{}
)

func (*bitsets) clearForest() bool { return false }

func (*bitsets) plant(*bitsetWorker, int, []int32) {}

func (*bitsets) countSearched(*bitsetWorker, int, int) {}

func (*direct) count([]int32, [][]int32) bool { return false }

func networkSorts(int) bool { return false }

func sortByNetwork([]uint64) {}

func startKeys([]int64, []float64) int { return 0 }

func startCells([]int32, []float64, keyRange, keyScale) int { return 0 }

func startPacking([]uint64, []int64, uint64) int { return 0 }

func startStripping([]uint64, uint64) int { return 0 }
