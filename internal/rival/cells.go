package rival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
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

// count adds the rows of two columns to a table. A column holds steps·rank − 1,
// where steps is 1 or 2.
func (g *grid) count(table []float64, first, second []int32, steps int) {
	bands, band, stride := g.bands(), g.band[2-steps:], 2/steps
	second = second[:len(first)]
	for i, node := range first {
		table[int(band[int(node)*stride])*bands+int(band[int(second[i])*stride])]++
	}
}
