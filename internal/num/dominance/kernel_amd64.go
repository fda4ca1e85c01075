//go:build !purego

package dominance

import "golang.org/x/sys/cpu"

// The assembly is written by internal/num/asmgen; `go generate ./internal/num/vmath` runs it.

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

// groupRows is how many rows countRowGroupsAVX512 takes at a time.
const groupRows = 8

//go:noescape
func countRowGroupsAVX512(counts, ranks []int32, index rankIndex, subsets []bitBlock, columns, rankStep, indexStep int)

// maxFusedColumns is where stopping at an empty intersection starts to pay.
const maxFusedColumns = 16

func (b *bitsets) fuses() bool {
	return cpu.X86.HasAVX512F && cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasBMI2 && b.columns <= maxFusedColumns
}

// countTileFused is countTile in one pass, where the processor allows. It reports
// whether it did the work.
func (b *bitsets) countTileFused(w *bitsetWorker, from, to, c int) bool {
	if !b.fuses() {
		return false
	}
	grouped := to - (to-from)%groupRows
	ranks, index, subsets := b.column(b.ranks, c), b.index(w, c), w.subsets[c*subsetsPerColumn:]
	countRowGroupsAVX512(w.counts[from:grouped], ranks[from:grouped], index, subsets, b.columns-c, 4*b.rows, 16*len(index))
	countRowsAVX512(w.counts[grouped:to], ranks[grouped:to], index, subsets, b.columns-c, 4*b.rows, 16*len(index))
	return true
}

//go:noescape
func sweepAVX2(ranks []int32, words *uint64, lower, upper *node, steps *step)

func (p *smallPlane) sweepCleared(ranks []int32) {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT {
		sweepAVX2(ranks, &p.words[0], &p.lower[0], &p.upper, &nearSteps[0])
	} else {
		p.sweepGo(ranks)
	}
}
