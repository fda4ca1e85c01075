package radius

import "slices"

// cellsPerKnot makes most cells of a guide free of knots, even where knots crowd.
const cellsPerKnot = 8

// A guide finds a value's place among ascending knots, mostly without a search. It cuts
// their range into equal cells, and knows the knots in each.
type guide struct {
	knots          []float64
	start, perUnit float64
	before         []int32 // the number of knots in the cells before each
}

func newGuide(knots []float64) guide {
	cells := cellsPerKnot * len(knots)
	g := guide{knots: knots, before: make([]int32, cells+2)}
	if len(knots) > 0 {
		g.start, g.perUnit = knots[0], float64(cells)/(knots[len(knots)-1]-knots[0])
	}
	for _, knot := range knots {
		g.before[g.cell(knot)+1]++
	}
	for c := range cells + 1 {
		g.before[c+1] += g.before[c]
	}
	return g
}

func (g *guide) cell(v float64) int {
	place, last := (v-g.start)*g.perUnit, len(g.before)-2
	switch {
	case place >= float64(last):
		return last
	case place > 0:
		return int(place)
	}
	return 0
}

// countBelow sets dst to the number of knots below each value.
func (g *guide) countBelow(dst []int32, values []float64) {
	for i, v := range values {
		c := g.cell(v)
		count, end := g.before[c], g.before[c+1]
		if end-count > 1 {
			more, _ := slices.BinarySearch(g.knots[count:end], v)
			count += int32(more)
		} else if int(count) < len(g.knots) { // a knot of a later cell is not below v
			var more int32
			if g.knots[count] < v {
				more = 1
			}
			count += more
		}
		dst[i] = count
	}
}
