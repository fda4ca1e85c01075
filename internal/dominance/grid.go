package dominance

import "github.com/fitcop/fitcop/internal/scratch"

// maxGridRows keeps the table of cells, which grows as n², smaller than a column.
const maxGridRows = 1 << 27

// grid counts the concordant pairs of two permutations. It cuts both axes into bands that
// smallPlane can sweep. Pairs that share a band are counted by its sweep, and the others from the
// sizes of the cells. Bands are independent, so workers share them evenly.
type grid struct {
	bands   int
	byX     []int32 // the y ranks in the order of x, unless they came so
	dealt   []int32 // y band after y band, the ranks within it in the order of x
	cells   []int32 // for each x band, its rows in each y band
	starts  []int32 // where those go in dealt
	workers []gridWorker
}

type gridWorker struct {
	plane      smallPlane
	next, places, sorted []int32
	concordant int64
}

func (g *grid) concordant(x, y []int32, workers int) int64 {
	n := len(x)
	g.bands = (n + maxSmallPlaneRows - 1) / maxSmallPlaneRows
	workers = max(1, min(workers, g.bands/2))
	g.workers = atLeast(g.workers, workers)
	if g.bands <= 1 {
		g.byX = scatter(g.byX, x, y)
		return g.workers[0].plane.sweepSum(g.byX)
	}
	if !isIdentity(x) {
		g.byX = scatter(g.byX, x, y)
		y = g.byX
	}
	g.dealt, g.cells = scratch.Resize(g.dealt, n), zeroed(g.cells, g.bands*g.bands)
	total := g.sumBands(workers, func(_ *gridWorker, band int) int64 {
		sizes := g.cells[band*g.bands:][:g.bands]
		for _, rank := range bandOf(y, band) {
			sizes[rank>>farShift]++
		}
		return 0
	})
	total += g.acrossBands()
	total += g.sumBands(workers, func(w *gridWorker, band int) int64 { return g.deal(w, band, bandOf(y, band)) })
	return total + g.sumBands(workers, func(w *gridWorker, band int) int64 { return w.plane.sweepSum(bandOf(g.dealt, band)) })
}

func bandOf(ranks []int32, band int) []int32 {
	return ranks[band*maxSmallPlaneRows : min((band+1)*maxSmallPlaneRows, len(ranks))]
}

func (g *grid) sumBands(workers int, count func(w *gridWorker, band int) int64) (total int64) {
	inParallel(workers, func(worker int) {
		w := &g.workers[worker]
		w.concordant = 0
		for band := share(g.bands, worker, workers); band < share(g.bands, worker+1, workers); band++ {
			w.concordant += count(w, band)
		}
	})
	for worker := range workers {
		total += g.workers[worker].concordant
	}
	return total
}

// acrossBands fills starts, and returns the concordant pairs that share no band, less the pairs
// that share a cell, all of which deal takes for concordant.
func (g *grid) acrossBands() (pairs int64) {
	g.starts = scratch.Resize(g.starts, len(g.cells))
	for xBand := range g.bands {
		var lowerLeft int64
		for yBand := range g.bands {
			cell, first := xBand*g.bands+yBand, int32(yBand*maxSmallPlaneRows)
			if g.starts[cell] = first; xBand > 0 {
				g.starts[cell] = g.starts[cell-g.bands] + g.cells[cell-g.bands]
			}
			size := int64(g.cells[cell])
			pairs += size*lowerLeft - size*(size-1)/2
			lowerLeft += int64(g.starts[cell] - first)
		}
	}
	return pairs
}

// deal moves the ranks of an x band to their y bands, and returns its pairs whose y bands ascend
// or are equal.
func (g *grid) deal(w *gridWorker, band int, ranks []int32) int64 {
	sizes := g.cells[band*g.bands:][:g.bands]
	w.next = append(w.next[:0], sizes...)
	countsToStarts(w.next)
	w.places, w.sorted = scratch.Resize(w.places, len(ranks)), scratch.Resize(w.sorted, maxSmallPlaneRows)
	places, sorted := w.places, (*[maxSmallPlaneRows]int32)(w.sorted)
	placeByBand(places, sorted, w.next, ranks)
	for yBand, end := range w.next {
		copy(g.dealt[g.starts[band*g.bands+yBand]:], sorted[end-sizes[yBand]:end])
	}
	return w.plane.sweepSum(places)
}

//go:noinline
func placeByBand(places []int32, sorted *[maxSmallPlaneRows]int32, next, ranks []int32) {
	const within = maxSmallPlaneRows - 1
	places = places[:len(ranks)]
	for i, rank := range ranks {
		place := next[rank>>farShift]
		next[rank>>farShift] = place + 1
		places[i], sorted[place&within] = place, rank&within
	}
}

// sweepSum returns the ascending pairs of ranks, which it overwrites.
func (p *smallPlane) sweepSum(ranks []int32) (pairs int64) {
	p.sweep(ranks)
	for _, count := range ranks {
		pairs += int64(count)
	}
	return pairs
}

func isIdentity(ranks []int32) bool {
	for i, rank := range ranks {
		if int(rank) != i {
			return false
		}
	}
	return true
}
