package dominance

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	cellBits       = 16
	rangeSamples   = 2048
	minBucketRows  = 2048
	maxFullBuckets = 512  // more write streams than this overflow the TLB
	pieceRows      = 1024 // rows that go through several passes while they are in cache
)

// partition deals a long column into buckets of adjacent values that each fit in cache.
type partition struct {
	cells  []int32   // the size of each cell of the key range, then its bucket
	ends   []int32   // where each bucket ends
	values []float64 // of one piece
	keys   []int64
}

// split fills keys bucket by bucket, in row order within each, and places[i] with where row i went.
// It reads every stride-th value of x.
func (p *partition) split(keys []int64, places []int32, x []float64, stride int) {
	p.assignCells(places, x, stride)
	p.mergeCells(int32(max(minBucketRows, len(places)/maxFullBuckets)))
	countsToStarts(p.ends)
	p.keys = scratch.Resize(p.keys, pieceRows)
	for from := 0; from < len(places); from += pieceRows {
		piece := places[from:min(from+pieceRows, len(places))]
		fillKeys(p.keys, p.read(x[from*stride:], stride, len(piece)))
		for i, cell := range piece { // a pass of its own, so that no store waits for this table
			piece[i] = p.cells[cell]
		}
		deal(keys, piece, p.ends, p.keys)
	}
}

// read returns count values of x, stride apart. They are valid until the next call.
func (p *partition) read(x []float64, stride, count int) []float64 {
	if stride == 1 {
		return x[:count]
	}
	p.values = scratch.Resize(p.values, count)
	vmath.Strided(p.values, x, stride)
	return p.values
}

// deal moves each key to the next place of its bucket, and replaces the bucket by that place.
//
//go:noinline
func deal(dealt []int64, buckets, next []int32, keys []int64) {
	keys = keys[:len(buckets)]
	for i, bucket := range buckets {
		place := next[bucket]
		next[bucket] = place + 1
		dealt[place], buckets[i] = keys[i], place
	}
}

// assignCells takes the range from a sample, which saves a pass and keeps rare outliers from
// squeezing everything else into a few cells.
func (p *partition) assignCells(cellOf []int32, x []float64, stride int) {
	extent := emptyKeyRange()
	for i := range rangeSamples {
		extent = extent.including(sortKey(x[stride*share(len(cellOf), i, rangeSamples)]))
	}
	scale := extent.scale(cellBits)
	p.cells = zeroed(p.cells, 1<<cellBits)
	sizes := (*[1 << cellBits]int32)(p.cells)
	for from := 0; from < len(cellOf); from += pieceRows {
		piece := cellOf[from:min(from+pieceRows, len(cellOf))]
		values := p.read(x[from*stride:], stride, len(piece))
		for i := startCells(piece, values, extent, scale); i < len(values); i++ {
			piece[i] = int32(scale.code(max(min(sortKey(values[i]), extent.high), extent.low)))
		}
		for _, cell := range piece {
			sizes[uint16(cell)]++
		}
	}
}

// mergeCells joins adjacent cells into buckets of up to target rows; a larger cell stands alone.
func (p *partition) mergeCells(target int32) {
	// Any two adjacent buckets hold more than target rows between them.
	p.ends = scratch.Resize(p.ends, 2*maxFullBuckets+2)[:0]
	var rows int32
	for cell, size := range p.cells {
		if size > 0 && rows > 0 && rows+size > target {
			p.ends = append(p.ends, rows)
			rows = 0
		}
		rows += size
		p.cells[cell] = int32(len(p.ends))
	}
	p.ends = append(p.ends, rows)
}
