package search

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// maxStarts is the number of valleys that a global search descends: one
	// for each edge of a family with two parameters, and one inside.
	maxStarts = 5
	// outermost keeps the lattice off an infinite end, at about τ = 0.99.
	outermost = 0.96
	// sameValley is the relative error of a descent: a later valley must win by more.
	sameValley = 1e-10
)

// latticeSides has the points along each axis, by the number of parameters. It keeps
// a scan of up to four parameters to about 250 points.
var latticeSides = [...]int{1, 25, 11, 6, 4}

// Global scans the whole space on a lattice, descends from the lattice's
// best valleys, and returns the lowest point found.
func (s *Space) Global(obj numeric.Objective, tol float64) Optimum {
	p := len(s.axes)
	side := latticeSides[min(p, len(latticeSides)-1)]
	points := make([]Optimum, int(math.Pow(float64(side), float64(p))+0.5))
	for index := range points {
		t := make([]float64, p)
		for i, rest := 0, index; i < p; i, rest = i+1, rest/side {
			q := float64(rest%side) / float64(side-1)
			if s.axes[i].noMax {
				q = min(q, outermost)
			}
			if s.axes[i].noMin {
				q = max(q, 1-outermost)
			}
			t[i] = s.coord(i, s.axes[i].quantile(q))
		}
		t = s.Clamp(t)
		points[index] = Optimum{At: t, Value: obj.Value(t)}
	}
	best := Optimum{At: points[0].At, Value: math.Inf(1)}
	for _, start := range valleys(points, side, p) {
		if end := s.Descend(obj, start.At, tol, numeric.DefaultIterations); end.Value < best.Value-sameValley*math.Abs(end.Value) {
			best = end
		}
	}
	return best
}

// valleys returns the lowest lattice points that no neighbour undercuts. A
// point on an edge is compared along the edge only, since families nest there.
func valleys(points []Optimum, side, p int) []Optimum {
	var found []Optimum
	for index, point := range points {
		lowest := !math.IsInf(point.Value, 1)
		for i, stride := 0, 1; i < p; i, stride = i+1, stride*side {
			position := index / stride % side
			if p > 1 && (position == 0 || position == side-1) {
				continue
			}
			lowest = lowest && (position == 0 || points[index-stride].Value >= point.Value) &&
				(position == side-1 || points[index+stride].Value >= point.Value)
		}
		if lowest {
			found = append(found, point)
		}
	}
	slices.SortStableFunc(found, Optimum.Compare)
	return found[:min(len(found), maxStarts)]
}
