package calibrate

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Group is a run of moments with a weight for each.
type Group struct {
	Start   int
	Weights []float64
	// Joint removes from each moment what the earlier ones explain of it, so that
	// nothing counts twice. It suits small groups.
	Joint bool
}

// Of returns the group's part of one sample's moments.
func (g Group) Of(moments []float64) []float64 { return moments[g.Start : g.Start+len(g.Weights)] }

// A moment that hardly varies, or only by rounding, must not decide a test.
const ridge, tiny = 0.01, 1e-16

// SumOfSquares returns Σ weight·z² over the groups for each row of moments, where
// z is a moment less its mean over the rows, over its standard deviation.
func SumOfSquares(moments [][]float64, groups []Group) []float64 {
	total := float64(len(moments))
	values := make([]float64, len(moments))
	for _, g := range groups {
		scores := scratch.Grid[float64](len(g.Weights), len(moments))
		for k, score := range scores {
			Centred(score, moments, g.Start+k)
			variance := vmath.Dot(score, score) / total
			if g.Joint {
				for _, earlier := range scores[:k] {
					vmath.AddScaled(score, score, -vmath.Dot(score, earlier)/total, earlier)
				}
			}
			vmath.Affine(score, score, 1/math.Sqrt(vmath.Dot(score, score)/total+ridge*variance+tiny), 0)
			for row, z := range score {
				values[row] += g.Weights[k] * z * z
			}
		}
	}
	return values
}

// LargestScores returns the largest z of the group for each row of moments, or 0 if it is empty.
func LargestScores(moments [][]float64, g Group) []float64 {
	if len(g.Weights) == 0 {
		return make([]float64, len(moments))
	}
	values, score := slices.Repeat([]float64{math.Inf(-1)}, len(moments)), make([]float64, len(moments))
	for k := range g.Weights {
		Centred(score, moments, g.Start+k)
		sd := math.Sqrt(vmath.Dot(score, score)/float64(len(score)) + tiny)
		for row, value := range score {
			values[row] = max(values[row], value/sd)
		}
	}
	return values
}

// Centre takes their mean off the values.
func Centre(values []float64) {
	vmath.Affine(values, values, 1, -vmath.Sum(values)/float64(len(values)))
}

// Centred sets dst to moment k of each row, less its mean over the rows.
func Centred(dst []float64, moments [][]float64, k int) {
	for row := range dst {
		dst[row] = moments[row][k]
	}
	Centre(dst)
}
