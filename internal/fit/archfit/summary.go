package archfit

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A summary turns ranks, and generators, into vectors that a fit brings
// together. It belongs to one goroutine.
type summary interface {
	size() int
	// unit is about the distance that a change of 0.1 in τ makes.
	unit() float64
	// add takes in one set of ranks. distinct says that no column has ties.
	add(ranks [][]int32, distinct bool)
	// finish writes the mean of what was added, and forgets it. It returns the
	// part of the squared distance that no generator can change.
	finish(dst []float64) (floor float64)
	// expect writes what g gives for a large sample.
	expect(dst []float64, g generator.Generator)
}

// A grid reduces D = ∫₀¹ (K_n − K)² dw to a sum of squares whose length does not
// grow with n. On each cell K is taken as the line through its two Gauss points,
// and K_n is projected on such lines exactly. The cells crowd towards 0, where K
// is steepest.
type grid struct {
	edges  []float64
	logW   []float64 // two Gauss points a cell
	weight []float64 // the square roots of their weights
}

// The cells grow as n^0.4, so that the grid's error falls faster than the
// sampling error, n^−0.5. The bounds are reached at about 10³ and 10⁶ rows.
const cellsFactor, cellsPower, leastCells, mostCells = 2, 0.4, 32, 512

func newGrid(n int) *grid {
	cells := int(min(max(cellsFactor*math.Pow(float64(n), cellsPower), leastCells), mostCells))
	g := &grid{edges: make([]float64, cells+1)}
	for c := range g.edges {
		s := float64(c) / float64(cells)
		g.edges[c] = s * s * s * (2 - s)
	}
	for c := range cells {
		middle, half := (g.edges[c]+g.edges[c+1])/2, (g.edges[c+1]-g.edges[c])/2
		g.logW = append(g.logW, math.Log(middle-half/math.Sqrt(3)), math.Log(middle+half/math.Sqrt(3)))
		g.weight = append(g.weight, math.Sqrt(half), math.Sqrt(half))
	}
	return g
}

// kendallSummary is the Kendall function on a grid.
type kendallSummary struct {
	*grid
	workers   int
	counter   *ranked.Counter
	counts    []int32
	histogram []int32 // of counts, over all that was added
	total     int
	atZero    float64 // K_n(0) at the last finish
}

func (k *kendallSummary) size() int { return len(k.logW) }

// kendallUnit is the L² distance between the K of two Gumbel copulas whose τ differ
// by 0.1: 0.1·√∫(w·log w)² dw, rounded up.
const kendallUnit = 0.028

func (k *kendallSummary) unit() float64 { return kendallUnit }

func (k *kendallSummary) add(ranks [][]int32, distinct bool) {
	n := len(ranks[0])
	if k.total == 0 {
		k.counts, k.histogram = scratch.Resize(k.counts, n), scratch.Resize(k.histogram, n)
		clear(k.histogram)
	}
	k.counter.Count(k.counts, ranks, distinct, k.workers)
	for _, c := range k.counts {
		k.histogram[c]++
	}
	k.total += n
}

func (k *kendallSummary) finish(dst []float64) float64 {
	last := len(k.histogram) - 1
	total, step := float64(k.total), 1/float64(last)
	k.total, k.atZero = 0, float64(k.histogram[0])/total
	below, square, count := 0.0, 0.0, 0
	for cell := range len(k.edges) - 1 {
		lo, width := k.edges[cell], k.edges[cell+1]-k.edges[cell]
		// A step at the share s of the cell adds 1 − s to its mean, and
		// 3s(1 − s) to its slope in Legendre's basis.
		mean, slope, perWidth := below, 0.0, 1/width
		for end := min(last, int(math.Ceil(k.edges[cell+1]*float64(last)))); count < end; count++ {
			rows, s := float64(k.histogram[count]), (float64(count)*step-lo)*perWidth
			mean += rows * (1 - s)
			slope += rows * s * (1 - s)
			below += rows
			square += below * below
		}
		dst[2*cell] = (mean - math.Sqrt(3)*slope) / total
		dst[2*cell+1] = (mean + math.Sqrt(3)*slope) / total
	}
	vmath.Mul(dst, dst, k.weight)
	return max(0, square*step/(total*total)-vmath.Dot(dst, dst))
}

func (k *kendallSummary) expect(dst []float64, g generator.Generator) {
	radius.Kendall(g, dst, k.logW)
	vmath.Mul(dst, dst, k.weight)
}
