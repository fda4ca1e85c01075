//go:build !purego

package dominance

import (
	"math"
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

// maxSearchedRows is how many ranks 16 bits hold beside the mark of an empty node.
const maxSearchedRows = math.MaxUint16

// A searchTree holds a block's ranks in one column. Node 1 is the root, the children of node k are
// 2k and 2k + 1, and node 0 has the greatest rank, for which a full tree has no room. A node holds
// maxSearchedRows − 1 less its rank, or 0, so that its mean with a greater rank has the top bit set.
type searchTree [blockRows]uint16

// nodeOfPlace is where a searchTree keeps each rank, from the least up.
var nodeOfPlace = func() (nodes [blockRows]uint16) {
	for place := range uint(blockRows) {
		nodes[place] = uint16(((place+1)%blockRows + blockRows) >> (bits.TrailingZeros(place+1) + 1))
	}
	return nodes
}()

// A sortedBlock is one column of a block of rows.
type sortedBlock struct {
	tree      searchTree
	ascending [blockRows]uint16
}

// forest has the blocks of all columns, column after column. A tree picks the subsets of 32 rows
// at a time, where a rankIndex serves one.
type forest []sortedBlock

//go:noescape
func searchTreeAVX512(picks *uint16, ranks []int32, tree *searchTree)

//go:noescape
func countPickedAVX512(counts []int32, picks []uint16, subsets []bitBlock, columns int)

// clearForest makes room for a forest, and reports whether the size and the processor allow one.
func (b *bitsets) clearForest() bool {
	if !b.fuses() || !cpu.X86.HasAVX512BW || !cpu.X86.HasAVX512VL || !cpu.X86.HasAVX512VBMI2 || b.rows > maxSearchedRows {
		return false
	}
	b.forest = scratch.Resize(b.forest, b.columns*b.blocks())
	return true
}

// plant sorts all blocks of column c at once, by dealing its distinct ranks out in ascending order.
func (b *bitsets) plant(w *bitsetWorker, c int, ranks []int32) {
	w.positions = scratch.Resize(w.positions, len(ranks))
	blocks, positions := b.forest[c*b.blocks():][:b.blocks()], w.positions
	for position, rank := range ranks {
		positions[rank] = uint16(position)
	}
	last := &blocks[len(blocks)-1].tree
	for _, node := range nodeOfPlace[(b.rows-1)%blockRows+1:] {
		last[node] = 0
	}
	dealToBlocks(blocks, positions)
}

//go:noinline
func dealToBlocks(blocks []sortedBlock, positions []uint16) {
	var sizes [maxSearchedRows/blockRows + 1]uint32
	for rank, position := range positions {
		block, size := &blocks[position/blockRows], &sizes[position/blockRows]
		place := *size % blockRows
		*size++
		block.ascending[place], block.tree[nodeOfPlace[place]%blockRows] = position%blockRows, uint16(maxSearchedRows-1-rank)
	}
}

// countSearched is tabulate and countAgainst through the forest.
func (b *bitsets) countSearched(w *bitsetWorker, start, end int) {
	blocks, step := b.forest[start/blockRows:], b.blocks()
	for c := range b.columns {
		nestSubsets(w.subsets[c*subsetsPerColumn:], blocks[c*step].ascending[:end-start])
	}
	var picks [maxFusedColumns * tileRows]uint16
	var padded [tileRows]int32
	for from := b.firstAbove(start); from < b.rows; from += tileRows {
		first := b.firstColumn(start, from)
		for c := first; c < b.columns; c++ {
			ranks := b.arranged[c][from:]
			if len(ranks) < tileRows {
				copy(padded[:], ranks)
				ranks = padded[:]
			}
			searchTreeAVX512(&picks[c*tileRows], ranks, &blocks[c*step].tree)
		}
		rows := min(tileRows, (b.rows-from+groupRows-1)/groupRows*groupRows)
		countPickedAVX512(w.counts[from:][:rows], picks[first*tileRows:], w.subsets[first*subsetsPerColumn:], b.columns-first)
	}
}
