package likelihood

import (
	"fmt"
	"slices"
)

// A Shape says what is known of one coordinate of a row, before any rotation.
type Shape int

// The shapes.
const (
	Point    Shape = exactCell // u itself
	Between  Shape = twoEnded  // two ends
	FromZero Shape = oneEnded  // an upper end
)

// Ends are the nodes that hold log u at a coordinate's ends. Lower serves Between only.
type Ends struct{ Lower, Upper int32 }

// NewBoxes returns empty rows of d coordinates whose u come from parametric margins
// fitted to n rows. Their likelihood sums log-probabilities, and log-densities in
// the points, with no division by the boxes' volumes.
func NewBoxes(n, d int) *Rows {
	return &Rows{sampleRows: n, groups: make([]*group, (d+1)*(maxSides+1))}
}

// AddBox adds a row that occurs weight times, and returns the nodes of its coordinates.
func (r *Rows) AddBox(shapes []Shape, weight float64) ([]Ends, error) {
	var counts [oneEnded + 1]int
	order, ends := make([]int, len(shapes)), make([]Ends, len(shapes))
	for j, shape := range shapes {
		order[j] = j
		counts[shape]++
	}
	exact, sides := counts[Point], counts[Between]
	if sides > maxSides {
		return nil, fmt.Errorf("a row has %d censored or zero values that must be differenced, and the likelihood keeps its digits for at most %d", sides, maxSides)
	}
	g := r.group(exact, sides, len(shapes))
	slices.SortStableFunc(order, func(a, b int) int { return int(shapes[a] - shapes[b]) })
	for k, j := range order {
		ends[j].Upper = r.node(0)
		g.near[k] = append(g.near[k], ends[j].Upper)
		switch shapes[j] {
		case Point:
			r.uses[ends[j].Upper] = weight
		case Between:
			ends[j].Lower = r.node(0)
			g.far[k-exact] = append(g.far[k-exact], ends[j].Lower)
		}
	}
	g.weight = append(g.weight, weight)
	return ends, nil
}

// LogU returns log u by node, for the caller to set before each evaluation.
func (r *Rows) LogU() []float64 { return r.logU }
