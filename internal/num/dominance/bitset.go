package dominance

import (
	"slices"
	"sync/atomic"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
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
	ranks         []int32   // column after column, in that order; empty if the input serves
	arranged      [][]int32 // the columns in that order
	untied        []int32   // ranks with ties broken; empty if there are none
	inOrder       bool      // the rows came so
	forest        forest
	searched      bool // through the forest
	nextBlock     atomic.Int32
	workers       []bitsetWorker
}

type bitsetWorker struct {
	counts    []int32    // padded to a whole tile; scratch until the columns are arranged
	indexes   rankIndex  // column after column
	subsets   []bitBlock // column after column, then the intersections of one tile
	positions []uint16   // of one column's ranks
	picks     tilePicks
}

func (b *bitsets) count(counts []int32, ranks [][]int32, distinct bool, workers int) {
	b.prepare(ranks, distinct, counts)
	load := float64(b.rows) * float64(b.rows) * float64(b.columns)
	workers = max(1, min(workers, b.blocks(), int(min(load/minBitsetWorkerLoad, 1<<20))))
	b.workers = atLeast(b.workers, workers)
	b.nextBlock.Store(0)
	if workers == 1 {
		b.arrange(ranks, 0, 1)
		b.work(0)
	} else {
		parts := workers
		parallel.Run(parts, func(part int) { b.arrange(ranks, part, parts) })
		parallel.Run(workers, b.work)
	}
	clear(b.arranged)
	totals := b.workers[0].counts[:b.rows]
	for worker := 1; worker < workers; worker++ {
		for position, count := range b.workers[worker].counts[:len(totals)] {
			totals[position] += count
		}
	}
	if b.inOrder {
		copy(counts, totals)
		return
	}
	for position, row := range b.order[:len(totals)] {
		counts[row] = totals[position]
	}
}

func (b *bitsets) blocks() int { return (b.rows-1)/blockRows + 1 }

func (b *bitsets) column(all []int32, c int) []int32 { return all[c*b.rows : (c+1)*b.rows] }

// prepare finds the order of the first column, using taken as scratch, and makes room.
func (b *bitsets) prepare(ranks [][]int32, distinct bool, taken []int32) {
	b.rows, b.columns = len(ranks[0]), len(ranks)
	b.order, b.arranged = scratch.Resize(b.order, b.rows), append(b.arranged[:0], ranks...)
	if b.inOrder = slices.IsSorted(ranks[0]); !b.inOrder {
		orderRanks(b.order, ranks[0], taken)
	}
	b.untied = b.untied[:0]
	if !distinct {
		b.untied = scratch.Resize(b.untied, b.rows*b.columns)
	}
	b.ranks, b.searched = b.ranks[:0], b.clearForest()
	if !b.inOrder || !b.searched { // without a forest, the kernels need all columns in one piece
		b.ranks = scratch.Resize(b.ranks, b.rows*b.columns)
	}
}

// arrange copies one part of the columns into that order, and breaks their ties.
func (b *bitsets) arrange(ranks [][]int32, part, parts int) {
	w := &b.workers[part]
	w.counts = scratch.Resize(w.counts, b.rows+tileRows)
	for c := part; c < b.columns; c += parts {
		if len(b.ranks) > 0 {
			b.arranged[c] = b.column(b.ranks, c)
			b.copyInOrder(b.arranged[c], ranks[c])
		}
		arranged := b.arranged[c]
		if len(b.untied) > 0 {
			clear(w.counts)
			untied := b.column(b.untied, c)
			for position, rank := range arranged {
				untied[position] = takeRank(w.counts, rank)
			}
			arranged = untied
		}
		if b.searched {
			b.plant(w, c, arranged)
		}
	}
}

func (b *bitsets) copyInOrder(dst, column []int32) {
	if b.inOrder {
		copy(dst, column)
		return
	}
	for position, row := range b.order {
		dst[position] = column[row]
	}
}

func (b *bitsets) work(worker int) {
	w := &b.workers[worker]
	clear(w.counts)
	w.subsets = scratch.Resize(w.subsets, b.columns*subsetsPerColumn+tileRows)
	for {
		block := int(b.nextBlock.Add(1)) - 1
		if block >= b.blocks() {
			return
		}
		start := block * blockRows
		if end := start + min(blockRows, b.rows-start); b.searched {
			b.countSearched(w, start, end)
		} else {
			b.tabulate(w, start, end)
			b.countAgainst(w, start)
		}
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
	for from := b.firstAbove(start); from < b.rows; {
		to, first := from+min(tileRows, b.rows-from), b.firstColumn(start, from)
		if !b.countTileFused(w, from, to, first) {
			b.countTile(w, from, to, first)
		}
		from = to
	}
}

// firstAbove returns the first row that is above the row at start in the first column.
func (b *bitsets) firstAbove(start int) int {
	from, _ := slices.BinarySearch(b.arranged[0], int32(start+1))
	return from
}

// firstColumn is 1 if the first column puts the rows from from on above all the block at start, and else 0.
func (b *bitsets) firstColumn(start, from int) int {
	return min((int(b.arranged[0][from])-start)/blockRows, 1)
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
