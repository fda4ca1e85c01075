package gof

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/rival"
	"github.com/fitcop/fitcop/internal/vmath"
)

// rivalStatistics returns for each row of moments the largest of the rivals' gains,
// each less its mean over the rows and over its spread. It also names the rival that
// gains most in row 0.
func rivalStatistics(moments [][]float64, g group, rivals []rival.Rival) (values []float64, best string) {
	values, score := slices.Repeat([]float64{math.Inf(-1)}, len(moments)), make([]float64, len(moments))
	most := math.Inf(-1)
	for k, r := range rivals {
		for row := range score {
			score[row] = moments[row][g.start+k]
		}
		centre(score)
		if gain := r.Expected + score[0]; gain > most {
			most, best = gain, r.Name
		}
		spread := math.Sqrt(vmath.Dot(score, score)/float64(len(score)) + tiny)
		for row, excess := range score {
			values[row] = max(values[row], excess/spread)
		}
	}
	return values, best
}
