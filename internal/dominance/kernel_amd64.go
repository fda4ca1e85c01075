//go:build !purego

package dominance

import "golang.org/x/sys/cpu"

// The assembly is written by internal/asmgen; `go generate ./internal/vmath` runs it.

//go:noescape
func intersectAVX2(out, subsets []bitBlock, picks *tilePicks)

//go:noescape
func intersectAVX512(out, subsets []bitBlock, picks *tilePicks)

// intersect is intersectGo, on the widest registers there are.
func intersect(out, subsets []bitBlock, picks *tilePicks) {
	switch {
	case cpu.X86.HasAVX512F:
		intersectAVX512(out, subsets, picks)
	case cpu.X86.HasAVX2:
		intersectAVX2(out, subsets, picks)
	default:
		intersectGo(out, subsets, picks)
	}
}

//go:noescape
func addSizesAVX512(counts []int32, subsets []bitBlock)

func addSizes(counts []int32, subsets []bitBlock) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VPOPCNTDQ {
		addSizesAVX512(counts, subsets[:len(counts)])
	} else {
		addSizesGo(counts, subsets)
	}
}

//go:noescape
func nestSubsetsAVX2(subsets []bitBlock, members []uint16)

func nestSubsets(subsets []bitBlock, members []uint16) {
	if cpu.X86.HasAVX2 {
		subsets[0] = bitBlock{}
		nestSubsetsAVX2(subsets[1:len(members)+1], members)
	} else {
		nestSubsetsGo(subsets, members)
	}
}

//go:noescape
func pickSubsetsBMI2(picks, ranks []int32, index rankIndex, first int32)

func pickSubsets(picks, ranks []int32, index rankIndex, first int32) {
	if cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT {
		pickSubsetsBMI2(picks[:len(ranks)], ranks, index, first)
	} else {
		pickSubsetsGo(picks, ranks, index, first)
	}
}

//go:noescape
func countRowsAVX512(counts, ranks []int32, index rankIndex, subsets []bitBlock, columns, rankStep, indexStep int)

// maxFusedColumns is where stopping at an empty intersection starts to pay.
const maxFusedColumns = 16

// countTileFused is countTile in one pass, where the processor allows. It reports
// whether it did the work.
func (b *bitsets) countTileFused(w *bitsetWorker, from, to, c int) bool {
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512VPOPCNTDQ || !cpu.X86.HasBMI2 || b.columns > maxFusedColumns {
		return false
	}
	countRowsAVX512(w.counts[from:to], b.column(b.ranks, c)[from:to], b.index(w, c), w.subsets[c*subsetsPerColumn:],
		b.columns-c, 4*b.rows, 16*indexWords(b.rows))
	return true
}
