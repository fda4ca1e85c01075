package gof

import (
	"math"

	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A group is a run of moments that count together. Their bootstrap mean is
// taken off, and they are scaled by their bootstrap spread.
type group struct {
	start, size int
	// joint removes from each moment what the earlier ones explain of it, which
	// makes the sum of squares a Mahalanobis distance. It suits small groups.
	joint bool
}

// statistics returns Σ Q/√k over the groups for each row of moments, where Q is
// the sum of a group's k squared standardised moments. Dividing by √k gives
// each group about the same variance.
func statistics(moments [][]float64, groups []group) []float64 {
	total := len(moments)
	values := make([]float64, total)
	for _, g := range groups {
		scores := scratch.Grid[float64](g.size, total)
		for k, score := range scores {
			for row := range score {
				score[row] = moments[row][g.start+k]
			}
			vmath.Affine(score, score, 1, -vmath.Sum(score)/float64(total))
			variance := vmath.Dot(score, score) / float64(total)
			if g.joint {
				for _, earlier := range scores[:k] {
					vmath.AddScaled(score, score, -vmath.Dot(score, earlier)/float64(total), earlier)
				}
			}
			// The ridge keeps a moment that hardly varies from deciding the test.
			const ridge, tiny = 0.01, 1e-20
			spread := math.Sqrt(vmath.Dot(score, score)/float64(total) + ridge*variance + tiny)
			vmath.Affine(score, score, 1/spread, 0)
			for row, z := range score {
				values[row] += z * z / math.Sqrt(float64(g.size))
			}
		}
	}
	return values
}
