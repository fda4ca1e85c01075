package rival

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A basis spans the constants and the scores of a model, by tables that are
// orthonormal under its probabilities.
type basis struct {
	masses   []float64
	tables   [][]float64
	weighted []float64
}

func newBasis(masses []float64) *basis {
	return &basis{masses, [][]float64{slices.Repeat([]float64{1}, len(masses))}, make([]float64, len(masses))}
}

// extend adds the score towards a nearby model, unless it is spanned already.
func (b *basis) extend(nearby []float64) {
	score := make([]float64, len(nearby))
	vmath.Div(score, nearby, b.masses)
	if variance := b.reduce(score); variance > leastVariance {
		vmath.Affine(score, score, 1/math.Sqrt(variance), 0)
		b.tables = append(b.tables, score)
	}
}

// reduce takes off a table what the basis spans, and returns the variance of the rest.
func (b *basis) reduce(table []float64) float64 {
	for _, unit := range b.tables {
		vmath.AddScaled(table, table, -b.inner(table, unit), unit)
	}
	return b.inner(table, table)
}

func (b *basis) inner(x, y []float64) float64 {
	vmath.Mul(b.weighted, x, b.masses)
	return vmath.Dot(b.weighted, y)
}
