//go:build !purego

package dominance

import (
	"golang.org/x/sys/cpu"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	directTileRows   = 64
	maxDirectColumns = 8 // a tile of more does not fit in the registers
	// maxDirectRows is where the bitsets repay their tables.
	maxDirectRows = 2048
)

// direct counts a small sample by comparing all pairs, a tile of rows with one other at a time.
// Rows are in the order of the first column, so a tile concerns only earlier rows, and for most
// of those the first column drops out.
type direct struct {
	order   []int32
	columns []uint16 // column after column, padded to whole tiles
	rows    []uint32 // row after row, with each rank in both halves
}

//go:noescape
func compareRowsAVX512(counts *[directTileRows]uint16, tile []uint16, others []uint32, columns, rows, tileStep, rowStep int)

// count reports whether it did the work, which depends on the size and the processor.
func (t *direct) count(counts []int32, ranks [][]int32) bool {
	n, d := len(counts), len(ranks)
	if !cpu.X86.HasAVX512BW || n > maxDirectRows || d > maxDirectColumns {
		return false
	}
	height := (n + directTileRows - 1) / directTileRows * directTileRows
	t.order, t.columns, t.rows = scratch.Resize(t.order, n), scratch.Resize(t.columns, height*d), scratch.Resize(t.rows, n*d)
	orderRanks(t.order, ranks[0], counts)
	for c, column := range ranks {
		arrangeNarrow(t.columns[c*height:], t.rows[c:], d, column, t.order)
	}
	for from := 0; from < n; from += directTileRows {
		to := min(from+directTileRows, n)
		belowAll, belowAny := int(t.columns[from]), int(t.columns[to-1])
		var sums [directTileRows]uint16
		if belowAll > 0 {
			compareRowsAVX512(&sums, t.columns[height+from:], t.rows[1:], d-1, belowAll, 2*height, 4*d)
		}
		if belowAny > belowAll {
			compareRowsAVX512(&sums, t.columns[from:], t.rows[belowAll*d:], d, belowAny-belowAll, 2*height, 4*d)
		}
		for i, row := range t.order[from:to] {
			counts[row] = int32(sums[i])
		}
	}
	return true
}

//go:noinline
func arrangeNarrow(column []uint16, rows []uint32, step int, ranks, order []int32) {
	column = column[:len(order)]
	for position, row := range order {
		rank := uint32(ranks[row])
		column[position], rows[position*step] = uint16(rank), rank<<16|rank
	}
}
