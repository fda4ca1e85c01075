package dominance

import (
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
)

// maxGridRows keeps the table of cells, which grows as n², smaller than a column.
const maxGridRows = 1 << 27

// grid counts the concordant pairs of two permutations. It cuts both axes into bands that
// smallPlane can sweep. Pairs that share a band are counted by its sweep, and the others from the
// sizes of the cells. Bands are independent, so workers share them evenly.
type grid struct {
	bands   int
	byX     []int32 // the y ranks in the order of x, without ties, unless they came so
	dealt   []int32 // y band after y band, the ranks within it in the order of x
	cells   []int32 // for each x band, its rows in each y band
	starts  []int32 // where those go in dealt
	workers []gridWorker
}

type gridWorker struct {
	plane                smallPlane
	next, places, sorted []int32
	counted              int64
}

// pairs serves two permutations, and rows that are sorted by x and then y. It reports whether these were such.
func (g *grid) pairs(x, y []int32, workers int) (p Pairs, ok bool) {
	n := int64(len(x))
	if n > maxGridRows {
		return Pairs{}, false
	}
	g.bands = (len(x) + maxSmallPlaneRows - 1) / maxSmallPlaneRows
	workers = max(1, min(workers, g.bands/2))
	g.workers = atLeast(g.workers, workers)
	p.Total = n * (n - 1) / 2
	// A rank counts the rows strictly below, so the ranks sum to the untied pairs.
	p.TiedY = p.Total - g.sumBands(workers, y, (*grid).untied)
	tiedBoth, sorted := int64(0), g.sumBands(workers, x, (*grid).disordered) == 0
	if !sorted {
		p.TiedX = p.Total - g.sumBands(workers, x, (*grid).untied)
		tiedBoth, sorted = tiesIfSorted(x, y)
	}
	if !sorted && p.TiedX+p.TiedY > 0 {
		return Pairs{}, false
	}
	if !sorted {
		g.byX = scatter(g.byX, x, y)
		y = g.byX
	} else if p.TiedY > 0 { // ties broken in the order of the rows add no discordant pair
		g.byX, g.dealt = scratch.Resize(g.byX, len(y)), zeroed(g.dealt, len(y))
		for i, rank := range y {
			g.byX[i] = takeRank(g.dealt, rank)
		}
		y = g.byX
	}
	p.Discordant = p.Total - g.ascending(y, workers)
	p.Concordant = p.Total - p.Discordant - p.TiedX - p.TiedY + tiedBoth
	return p, true
}

// tiesIfSorted returns the pairs of equal rows, if the rows are sorted by x and then y.
func tiesIfSorted(x, y []int32) (pairs int64, sorted bool) {
	previous, copies := int64(-1), int64(0)
	y = y[:len(x)]
	for i, rank := range x {
		row := int64(rank)<<32 | int64(y[i])
		if row < previous {
			return 0, false
		}
		if copies++; row != previous {
			copies = 0
		}
		pairs, previous = pairs+copies, row
	}
	return pairs, true
}

// ascending returns the pairs of a permutation whose lesser rank comes first.
func (g *grid) ascending(y []int32, workers int) int64 {
	n := len(y)
	if g.bands <= 1 {
		g.dealt = append(g.dealt[:0], y...)
		return g.workers[0].plane.sweepSum(g.dealt)
	}
	g.dealt, g.cells = scratch.Resize(g.dealt, n), zeroed(g.cells, g.bands*g.bands)
	total := g.sumBands(workers, y, (*grid).measure)
	total += g.acrossBands()
	total += g.sumBands(workers, y, (*grid).deal)
	return total + g.sumBands(workers, g.dealt, (*grid).sweep)
}

// A bandPass does its work on the ranks of one band, and returns what it counts.
type bandPass func(g *grid, w *gridWorker, band int, ranks []int32) int64

func (*grid) untied(_ *gridWorker, _ int, ranks []int32) int64 { return sum(ranks) }

// disordered returns 0 if each rank is the number of its row, and otherwise 1.
func (*grid) disordered(_ *gridWorker, band int, ranks []int32) int64 {
	first := band * maxSmallPlaneRows
	for i, rank := range ranks {
		if int(rank) != first+i {
			return 1
		}
	}
	return 0
}

func (g *grid) measure(_ *gridWorker, band int, ranks []int32) int64 {
	sizes := g.cells[band*g.bands:][:g.bands]
	for _, rank := range ranks {
		sizes[rank>>farShift]++
	}
	return 0
}

func (*grid) sweep(w *gridWorker, _ int, ranks []int32) int64 { return w.plane.sweepSum(ranks) }

func (g *grid) sumBands(workers int, ranks []int32, pass bandPass) (total int64) {
	if workers == 1 {
		g.sumShare(0, 1, ranks, pass)
	} else {
		parallel.Run(workers, func(worker int) { g.sumShare(worker, workers, ranks, pass) })
	}
	for worker := range workers {
		total += g.workers[worker].counted
	}
	return total
}

func (g *grid) sumShare(worker, workers int, ranks []int32, pass bandPass) {
	w := &g.workers[worker]
	w.counted = 0
	for band := share(g.bands, worker, workers); band < share(g.bands, worker+1, workers); band++ {
		w.counted += pass(g, w, band, ranks[band*maxSmallPlaneRows:min((band+1)*maxSmallPlaneRows, len(ranks))])
	}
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
func (p *smallPlane) sweepSum(ranks []int32) int64 {
	p.sweep(ranks)
	return sum(ranks)
}

func sum(counts []int32) (total int64) {
	for ; len(counts) >= 8; counts = counts[8:] { // in pairs, which cannot overflow, as no count is negative
		c := (*[8]int32)(counts)
		total += int64(uint32(c[0]+c[1])) + int64(uint32(c[2]+c[3])) + int64(uint32(c[4]+c[5])) + int64(uint32(c[6]+c[7]))
	}
	for _, count := range counts {
		total += int64(count)
	}
	return total
}
