package dominance

import "github.com/fitcop/fitcop/internal/scratch"

const (
	cellBits       = 16
	rangeSamples   = 2048
	minBucketRows  = 2048
	maxFullBuckets = 512 // more write streams than this overflow the TLB
)

// partition deals a long column into buckets of adjacent values that each fit in cache.
type partition struct {
	cells []int32 // the size of each cell of the key range, then its bucket
	ends  []int32 // where each bucket ends
}

// split fills keys bucket by bucket, in row order within each, and places[i] with where row i went.
func (p *partition) split(keys []int64, places []int32, x []float64) {
	places = places[:len(x)]
	p.assignCells(places, x)
	p.mergeCells(int32(max(minBucketRows, len(x)/maxFullBuckets)))
	countsToStarts(p.ends)
	for i, cell := range places { // a pass of its own, so that no store waits for this table
		places[i] = p.cells[cell]
	}
	deal(keys, places, p.ends, x)
}

// deal moves each value's key to the next place of its bucket, and replaces the bucket by that place.
//
//go:noinline
func deal(keys []int64, buckets, next []int32, x []float64) {
	buckets = buckets[:len(x)]
	for i, value := range x {
		place := next[buckets[i]]
		next[buckets[i]] = place + 1
		keys[place], buckets[i] = sortKey(value), place
	}
}

// assignCells takes the range from a sample, which saves a pass and keeps rare outliers from
// squeezing everything else into a few cells.
func (p *partition) assignCells(cellOf []int32, x []float64) {
	extent := emptyKeyRange()
	for i := range rangeSamples {
		extent = extent.including(sortKey(x[share(len(x), i, rangeSamples)]))
	}
	scale := extent.scale(cellBits)
	p.cells = zeroed(p.cells, 1<<cellBits)
	sizes := p.cells
	for i := startCells(cellOf, x, extent, scale); i < len(x); i++ {
		cellOf[i] = int32(scale.code(max(min(sortKey(x[i]), extent.high), extent.low)))
	}
	for _, cell := range cellOf {
		sizes[cell]++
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
