package copula

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// A Model is a copula of any kind, Archimedean or not. It is immutable and safe
// for concurrent use. Its methods are those that Copula describes.
type Model interface {
	Dim() int
	Sample(ctx context.Context, n int, opts SampleOptions) (*mat.Dense, error)
	LogDensity(points mat.Matrix) ([]float64, error)
	Pair(a, b int) (Dependence, error)
}

var _ Model = (*Copula)(nil)

// Dependence holds Kendall's τ and the coefficients of tail dependence of two columns.
type Dependence struct{ Tau, TailLower, TailUpper float64 }

// Pair returns the dependence of two different columns, counted from 0. All pairs
// of an Archimedean copula have the same.
func (c *Copula) Pair(a, b int) (Dependence, error) {
	if a == b || min(a, b) < 0 || max(a, b) >= c.Dim() {
		return Dependence{}, fmt.Errorf("a pair is two different columns from 0 to %d; got %d and %d", c.Dim()-1, a, b)
	}
	lower, upper := c.Tails()
	return Dependence{c.Tau(), lower, upper}, nil
}
