package rival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	// mostBands makes a table 8 kB. Power hardly depends on it: 20 did as well at n = 150.
	mostBands = 32
	// The first and the last band hold one rank, or this share of them if that is more,
	// so that large samples do not spend their bands on a few rows.
	leastOuterShare = 1e-3
)

// A grid cuts each margin into bands of whole ranks, and so the unit square into
// cells. The bands are about even in normal scores, which crowds them into the
// tails, and symmetric, so that flipping a column only reverses them.
//
// A table holds a number for each cell, row by row.
type grid struct {
	edges []float64 // from 0 to 1
	band  []uint8   // of the ranks 1/2, 1, 3/2, …, n
}

func newGrid(n int) *grid {
	reach := distuv.UnitNormal.Quantile(max(1/float64(n), leastOuterShare))
	cuts := []int{0, n}
	for k := range mostBands / 2 {
		cut := int(math.Round(float64(n) * distuv.UnitNormal.CDF(reach*float64(k)/float64(mostBands/2-1))))
		cuts = append(cuts, cut, n-cut)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	g := &grid{edges: make([]float64, len(cuts)), band: make([]uint8, 2*n)}
	for b, cut := range cuts[1:] {
		g.edges[b+1] = float64(cut) / float64(n)
		for half := 2 * cuts[b]; half < 2*cut; half++ {
			g.band[half] = uint8(b)
		}
	}
	return g
}

func (g *grid) bands() int { return len(g.edges) - 1 }

func (g *grid) cells() int { return g.bands() * g.bands() }

func (g *grid) width(band int) float64 { return g.edges[band+1] - g.edges[band] }

// tabulate returns the table of f, which takes the bands of the two columns.
func (g *grid) tabulate(f func(a, b int) float64) []float64 {
	table := make([]float64, 0, g.cells())
	for a := range g.bands() {
		for b := range g.bands() {
			table = append(table, f(a, b))
		}
	}
	return table
}

// flipped returns the table of a copula with either column, or both, turned round.
func (g *grid) flipped(table []float64, first, second bool) []float64 {
	bands := g.bands()
	return g.tabulate(func(a, b int) float64 {
		if first {
			a = bands - 1 - a
		}
		if second {
			b = bands - 1 - b
		}
		return table[a*bands+b]
	})
}

// tallyStride is a power of two with room for the extra band in the middle of an odd number of rows.
const tallyStride = 2 * mostBands

// A Tally counts rows in the cells of a grid. The zero value is ready, for one goroutine.
type Tally struct {
	cells [tallyStride * tallyStride]int32
	bands int
	ofRow [][]uint16 // the band, by column
}

// count adds the rows of each pair of columns. A column holds steps·rank − 1, where steps is 1 or 2.
func (g *grid) count(t *Tally, columns [][]int32, pairs [][2]int, steps int) {
	band, shift := g.band[2-steps:], uint(2-steps)&1
	if t.bands = g.bands(); t.ofRow == nil {
		t.ofRow = scratch.Grid[uint16](len(columns), len(columns[0]))
	}
	for j, nodes := range columns {
		own := t.ofRow[j][:len(nodes)]
		for i, node := range nodes {
			own[i] = uint16(band[node<<shift])
		}
	}
	for _, pair := range pairs {
		t.addPair(t.ofRow[pair[0]], t.ofRow[pair[1]])
	}
}

// addPair makes the cells of four rows at once, in the quarters of a word.
func (t *Tally) addPair(first, second []uint16) {
	const last = uint64(len(t.cells) - 1)
	for ; len(first) >= 4 && len(second) >= 4; first, second = first[4:], second[4:] {
		cells := quarters(first)*tallyStride + quarters(second)
		t.cells[cells&last]++
		t.cells[cells>>16&last]++
		t.cells[cells>>32&last]++
		t.cells[cells>>48&last]++
	}
	for i, a := range first {
		t.cells[a*tallyStride+second[i]]++
	}
}

func quarters(v []uint16) uint64 {
	return uint64(v[0]) | uint64(v[1])<<16 | uint64(v[2])<<32 | uint64(v[3])<<48
}

// Empty moves the counts to a table, and starts afresh.
func (t *Tally) Empty(table []float64) {
	for a := range t.bands {
		for b := range t.bands {
			table[a*t.bands+b] = float64(t.cells[a*tallyStride+b])
		}
	}
	clear(t.cells[:t.bands*tallyStride])
}
