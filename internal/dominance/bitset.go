package dominance

import (
	"slices"
	"sync/atomic"

	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/scratch"
)

const (
	subsetsPerColumn = blockRows + 1
	// minBitsetWorkerLoad is the rows² × columns that repay a goroutine.
	minBitsetWorkerLoad = 1 << 24
)

// bitsets counts in any number of columns, a block of rows at a time. In each column the rows of a
// block below a given rank are one of 513 nested subsets, and a row dominates the intersection of
// its subsets. Rows are in the order of the first column, so a block concerns only later rows,
// and for most of those the first column drops out.
type bitsets struct {
	rows, columns int
	order         []int32
	ranks         []int32 // column after column, in that order
	untied        []int32 // ranks with ties broken; empty if there are none
	nextBlock     atomic.Int32
	workers       []bitsetWorker
}

type bitsetWorker struct {
	counts  []int32
	indexes rankIndex  // column after column
	subsets []bitBlock // column after column, then the intersections of one tile
	picks   tilePicks
}

func (b *bitsets) count(counts []int32, ranks [][]int32, distinct bool, workers int) {
	b.arrange(ranks, distinct, counts)
	load := float64(b.rows) * float64(b.rows) * float64(b.columns)
	workers = max(1, min(workers, b.blocks(), int(min(load/minBitsetWorkerLoad, 1<<20))))
	b.workers = atLeast(b.workers, workers)
	b.nextBlock.Store(0)
	if workers == 1 {
		b.work(0)
	} else {
		parallel.Run(workers, b.work)
	}
	clear(counts)
	for worker := range workers {
		for position, count := range b.workers[worker].counts {
			counts[b.order[position]] += count
		}
	}
}

func (b *bitsets) blocks() int { return (b.rows-1)/blockRows + 1 }

func (b *bitsets) column(all []int32, c int) []int32 { return all[c*b.rows : (c+1)*b.rows] }

// arrange copies the ranks into the order of the first column, using taken as scratch.
func (b *bitsets) arrange(ranks [][]int32, distinct bool, taken []int32) {
	b.rows, b.columns = len(ranks[0]), len(ranks)
	b.order, b.ranks = scratch.Resize(b.order, b.rows), scratch.Resize(b.ranks, b.rows*b.columns)
	orderRanks(b.order, ranks[0], taken)
	inOrder := slices.IsSorted(b.order)
	for c, column := range ranks {
		arranged := b.column(b.ranks, c)
		if inOrder {
			copy(arranged, column)
			continue
		}
		for position, row := range b.order {
			arranged[position] = column[row]
		}
	}
	b.untied = b.untied[:0]
	if distinct {
		return
	}
	b.untied = scratch.Resize(b.untied, len(b.ranks))
	for c := range ranks {
		clear(taken)
		untied := b.column(b.untied, c)
		for position, rank := range b.column(b.ranks, c) {
			untied[position] = takeRank(taken, rank)
		}
	}
}

func (b *bitsets) work(worker int) {
	w := &b.workers[worker]
	w.counts = zeroed(w.counts, b.rows)
	w.subsets = scratch.Resize(w.subsets, b.columns*subsetsPerColumn+tileRows)
	for {
		block := int(b.nextBlock.Add(1)) - 1
		if block >= b.blocks() {
			return
		}
		start := block * blockRows
		b.tabulate(w, start, start+min(blockRows, b.rows-start))
		b.countAgainst(w, start)
	}
}

func (b *bitsets) index(w *bitsetWorker, c int) rankIndex {
	words := indexWords(b.rows)
	return w.indexes[c*words : (c+1)*words]
}

// tabulate builds each column's nested subsets of the rows from start to end, and their index.
func (b *bitsets) tabulate(w *bitsetWorker, start, end int) {
	untied := b.untied
	if len(untied) == 0 {
		untied = b.ranks
	}
	w.indexes = zeroed(w.indexes, b.columns*indexWords(b.rows))
	var ascending [blockRows]uint16
	for c := range b.columns {
		index, members := b.index(w, c), b.column(untied, c)[start:end]
		indexMembers(index, &ascending, members)
		nestSubsets(w.subsets[c*subsetsPerColumn:], ascending[:len(members)])
	}
}

// indexMembers fills an empty index with a block's distinct ranks, and ascending with their order.
//
//go:noinline
func indexMembers(index rankIndex, ascending *[blockRows]uint16, ranks []int32) {
	for _, rank := range ranks {
		index.mark(rank, 1)
	}
	index.seal()
	var places [blockRows]int32
	pickSubsets(places[:], ranks, index, 0)
	for member, place := range places[:len(ranks)] {
		ascending[place&(blockRows-1)] = uint16(member)
	}
}

// countAgainst credits every row with those that it dominates in the block at start.
func (b *bitsets) countAgainst(w *bitsetWorker, start int) {
	leading := b.column(b.ranks, 0)
	from, _ := slices.BinarySearch(leading, int32(start+1))
	for from < b.rows {
		to := from + min(tileRows, b.rows-from)
		firstColumn := 0
		if int(leading[from])-start >= blockRows {
			firstColumn = 1
		}
		if !b.countTileFused(w, from, to, firstColumn) {
			b.countTile(w, from, to, firstColumn)
		}
		from = to
	}
}

// countTile intersects a few columns a pass, each pass after the first taking the result so far
// as one of its operands.
func (b *bitsets) countTile(w *bitsetWorker, from, to, c int) {
	resultsAt := b.columns * subsetsPerColumn
	results := w.subsets[resultsAt:][:to-from]
	for operand := 0; ; operand = 1 {
		for ; operand < operands; operand++ {
			if c == b.columns {
				w.picks[operand] = w.picks[operand-1]
				continue
			}
			pickSubsets(w.picks[operand][:], b.column(b.ranks, c)[from:to], b.index(w, c), int32(c*subsetsPerColumn))
			c++
		}
		intersect(results, w.subsets, &w.picks)
		if c == b.columns {
			addSizes(w.counts[from:to], results)
			return
		}
		if allEmpty(results) {
			return
		}
		for row := range results {
			w.picks[0][row] = int32(resultsAt + row)
		}
	}
}
