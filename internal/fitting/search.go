package fitting

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/numeric"
)

const (
	// fitTolerance is the last step of a fit, in coordinates.
	fitTolerance = 1e-7
	// likelihoodTolerance may be longer, as a Newton step squares the error.
	likelihoodTolerance = 1e-4
	// refitTolerance serves replicates. The error left is far below the last
	// step, and further still below their spread.
	refitTolerance = 1e-3
	// maxStarts is the number of valleys that a global search descends.
	maxStarts = 5
)

// An optimum is the end of a search.
type optimum struct {
	t         []float64
	value     float64
	converged bool
}

func (o optimum) compare(other optimum) int { return cmp.Compare(o.value, other.value) }

// searchGlobally scans the whole space on a lattice, descends from the lattice's
// best valleys, and returns the lowest point found.
func (s *space) searchGlobally(obj numeric.Objective, tol float64) optimum {
	p := len(s.axes)
	side := []int{1, 25, 11, 6, 4}[min(p, 4)]
	points := make([]optimum, int(math.Pow(float64(side), float64(p))+0.5))
	for index := range points {
		t := make([]float64, p)
		for i, rest := 0, index; i < p; i, rest = i+1, rest/side {
			q := float64(rest%side) / float64(side-1)
			if s.axes[i].noMax {
				q = min(q, 0.96)
			}
			if s.axes[i].noMin {
				q = max(q, 0.04)
			}
			t[i] = s.coord(i, s.axes[i].spread(q))
		}
		points[index] = optimum{t: t, value: obj.Value(t)}
	}
	best := optimum{t: points[0].t, value: math.Inf(1)}
	for _, start := range valleys(points, side, p) {
		// A later valley must win by more than the search's own error.
		if end := s.descend(obj, start.t, tol, numeric.DefaultIterations); end.value < best.value-1e-10*math.Abs(end.value) {
			best = end
		}
	}
	return best
}

// valleys returns the lowest lattice points that no neighbour undercuts. A
// point on an edge is compared along the edge only, since families nest there.
func valleys(points []optimum, side, p int) []optimum {
	var found []optimum
	for index, point := range points {
		lowest := !math.IsInf(point.value, 1)
		for i, stride := 0, 1; i < p; i, stride = i+1, stride*side {
			position := index / stride % side
			if p > 1 && (position == 0 || position == side-1) {
				continue
			}
			lowest = lowest && (position == 0 || points[index-stride].value >= point.value) &&
				(position == side-1 || points[index+stride].value >= point.value)
		}
		if lowest {
			found = append(found, point)
		}
	}
	slices.SortStableFunc(found, optimum.compare)
	return found[:min(len(found), maxStarts)]
}

// descend returns the local minimum below start.
func (s *space) descend(obj numeric.Objective, start []float64, tol float64, steps int) optimum {
	end, minimizer := optimum{t: slices.Clone(start)}, numeric.NewMinimizer(s.lo, s.hi)
	minimizer.Iterations = steps
	end.value, end.converged = minimizer.Minimize(obj, end.t, tol)
	return end
}
