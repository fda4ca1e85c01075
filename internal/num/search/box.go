package search

import (
	"cmp"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Box holds the ends of each coordinate.
type Box struct{ Lo, Hi []float64 }

// An Optimum is the end of a search.
type Optimum struct {
	At        []float64 // in coordinates
	Value     float64
	Converged bool
}

// Compare orders optima by their values.
func (o Optimum) Compare(other Optimum) int { return cmp.Compare(o.Value, other.Value) }

// Descend returns the local minimum below start.
func (b Box) Descend(obj numeric.Objective, start []float64, tol float64, steps int) Optimum {
	end, minimizer := Optimum{At: slices.Clone(start)}, b.NewMinimizer()
	minimizer.Iterations = steps
	end.Value, end.Converged = minimizer.Minimize(obj, end.At, tol)
	return end
}

// NewMinimizer returns a minimiser for the box, for descents that must not allocate.
func (b Box) NewMinimizer() *numeric.Minimizer { return numeric.NewMinimizer(b.Lo, b.Hi) }

// Clamp returns the point of the box that is nearest to t.
func (b Box) Clamp(t []float64) []float64 {
	nearest := make([]float64, len(t))
	for i := range t {
		nearest[i] = min(max(t[i], b.Lo[i]), b.Hi[i])
	}
	return nearest
}

// Room returns how far coordinate i of t can move down and up.
func (b Box) Room(t []float64, i int) (down, up float64) { return t[i] - b.Lo[i], b.Hi[i] - t[i] }

// Inward returns the step of the given size from t[i] that stays in the box.
func (b Box) Inward(t []float64, i int, size float64) float64 {
	if t[i]+size > b.Hi[i] {
		return -size
	}
	return size
}
