// Package score takes the scores of fitted parameters out of a test's contrasts. To first
// order, refitting the parameters then leaves the contrasts as they are.
package score

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Basis spans scores by functions of some cells, orthonormal under the cells' weights.
type Basis struct {
	weights, weighted []float64
	units             [][]float64
}

// NewBasis returns an empty basis. The weights are the cells' probabilities or expected counts.
func NewBasis(weights []float64) *Basis {
	return &Basis{weights: weights, weighted: make([]float64, len(weights))}
}

// Add takes over a score, unless no more than leastVariance of it lies outside the span.
func (b *Basis) Add(score []float64, leastVariance float64) {
	if variance := b.Residual(score); variance > leastVariance {
		vmath.Affine(score, score, 1/math.Sqrt(variance), 0)
		b.units = append(b.units, score)
	}
}

// Residual takes its projection on the span off f, and returns the variance of the rest.
func (b *Basis) Residual(f []float64) float64 {
	for _, unit := range b.units {
		vmath.AddScaled(f, f, -b.Inner(f, unit), unit)
	}
	return b.Inner(f, f)
}

// Inner returns Σ weight·f·g over the cells.
func (b *Basis) Inner(f, g []float64) float64 {
	vmath.Mul(b.weighted, f, b.weights)
	return vmath.Dot(b.weighted, g)
}
