package dominance

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	stripBits = 14
	stripSize = 1 << stripBits
	// Each worker first loads all the rows to the left of its own, so many gain nothing.
	maxPlaneWorkers    = 4
	minPlaneWorkerRows = 1 << 16
	// Adding one in this many of all rows costs more than rebuilding the counting tree.
	rebuildShare = 16
)

// planePoint is a row's two ranks. The sweep replaces x by the row's count.
type planePoint struct{ x, y int32 }

// plane counts in two columns, by sweeping along x with a set of the y ranks passed. Rows are
// first dealt into strips of x, so that every step either streams or stays in cache.
type plane struct {
	points  []planePoint
	ends    []int32 // where each strip ends in points
	workers []planeWorker
}

type planeWorker struct {
	passed    rankSet
	ys, below []int32 // in x order
	next      []int32 // the next position for each x rank of the strip
	pairs     Pairs   // without Discordant and Total
	tiedBoth  int64
	discard   [512]int32
}

func (p *plane) count(counts, x, y []int32, workers int) {
	workers = p.sweep(counts, x, y, workers)
	if workers == 1 {
		p.collect(counts)
		return
	}
	parts := workers
	parallel.Run(parts, func(part int) {
		p.collect(counts[share(len(counts), part, parts):share(len(counts), part+1, parts)])
	})
}

// collect replaces places in points by the counts found there.
func (p *plane) collect(places []int32) {
	points := p.points
	for row, place := range places {
		places[row] = points[place].x
	}
}

func (p *plane) pairs(x, y []int32, workers int) Pairs {
	n := int64(len(x))
	total := Pairs{Total: n * (n - 1) / 2}
	var tiedBoth int64
	workers = p.sweep(nil, x, y, workers)
	for i := range workers {
		w := &p.workers[i]
		total.Concordant += w.pairs.Concordant
		total.TiedX += w.pairs.TiedX
		total.TiedY += w.pairs.TiedY
		tiedBoth += w.tiedBoth
	}
	total.Discordant = total.Total - total.Concordant - total.TiedX - total.TiedY + tiedBoth
	return total
}

// sweep leaves each row's count in points, at places[row] unless places is nil.
// It returns the number of workers that took part.
func (p *plane) sweep(places, x, y []int32, workers int) int {
	p.deal(places, x, y)
	parts := max(1, min(workers, maxPlaneWorkers, len(x)/minPlaneWorkerRows))
	p.workers = atLeast(p.workers, parts)
	if parts == 1 {
		p.sweepPart(0, 1)
	} else {
		parallel.Run(parts, func(part int) { p.sweepPart(part, parts) })
	}
	return parts
}

func (p *plane) deal(places, x, y []int32) {
	p.points, p.ends = scratch.Resize(p.points, len(x)), zeroed(p.ends, len(x)>>stripBits+1)
	points, next := p.points, p.ends
	for _, rank := range x {
		next[rank>>stripBits]++
	}
	countsToStarts(next)
	for row, rank := range x {
		place := next[rank>>stripBits]
		next[rank>>stripBits] = place + 1
		points[place] = planePoint{rank, y[row]}
		if places != nil {
			places[row] = place
		}
	}
}

func (p *plane) sweepPart(part, parts int) {
	n, w := len(p.points), &p.workers[part]
	w.reserve(n)
	w.passed.allowTies()
	w.next = scratch.Resize(w.next, min(n, stripSize))
	w.pairs, w.tiedBoth = Pairs{}, 0

	first, last := share(len(p.ends), part, parts), share(len(p.ends), part+1, parts)
	var start int32
	if first > 0 {
		start = p.ends[first-1]
		w.load(p.points[:start])
	}
	tiedBefore := w.passed.tied
	for _, end := range p.ends[first:last] {
		w.sweepStrip(p.points[start:end], start)
		start = end
	}
	w.pairs.TiedY = w.passed.tied - tiedBefore
}

func (w *planeWorker) reserve(n int) {
	w.ys, w.below = scratch.Resize(w.ys, n), scratch.Resize(w.below, n) // ties can put every row in one strip
	w.passed.reset(n)
}

// load passes points without counting for them.
func (w *planeWorker) load(points []planePoint) {
	for batch := range slices.Chunk(points, stripSize) {
		w.passed.stage(w.below, w.ysOf(batch))
	}
	w.passed.rebuild()
}

func (w *planeWorker) ysOf(points []planePoint) []int32 {
	ys := w.ys[:len(points)]
	for i := range points {
		ys[i] = points[i].y // not the whole point: another worker may be writing its x
	}
	return ys
}

// sweepStrip counts for a strip that has start rows to its left, which is thus its least x rank.
func (w *planeWorker) sweepStrip(points []planePoint, start int32) {
	ys, below, next := w.ys[:len(points)], w.below[:len(points)], w.next[:min(len(points), stripSize)]
	for i := range next {
		next[i] = int32(i)
	}
	for i := range points {
		point := &points[i]
		position := next[point.x-start]
		next[point.x-start] = position + 1
		ys[position], point.x = point.y, position
	}
	done := 0
	for position := 0; position < len(next); position++ {
		if end := int(next[position]); end > position+1 {
			if done < position {
				w.passed.add(below[done:position], ys[done:position])
			}
			w.sweepTied(below[position:end], ys[position:end])
			position, done = end-1, end
		}
	}
	w.passed.add(below[done:], ys[done:])
	var concordant int64
	for i := range points {
		count := below[points[i].x]
		points[i].x = count
		concordant += int64(count)
	}
	w.pairs.Concordant += concordant
}

// sweepTied passes rows that share an x rank, and so must not count each other.
func (w *planeWorker) sweepTied(below, ys []int32) {
	rows := int64(len(ys))
	w.pairs.TiedX += rows * (rows - 1) / 2
	tiedWithEarlier := w.passed.tied + w.passed.query(below, ys)
	if len(ys) > w.passed.size/rebuildShare {
		for batch := range slices.Chunk(ys, len(w.discard)) {
			w.passed.stage(w.discard[:], batch)
		}
		w.passed.rebuild()
	} else {
		for batch := range slices.Chunk(ys, len(w.discard)) {
			w.passed.add(w.discard[:], batch)
		}
	}
	w.tiedBoth += w.passed.tied - tiedWithEarlier
}
