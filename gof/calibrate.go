package gof

import (
	"errors"
	"math"
	"slices"
)

const numTests = 4

// calibrate turns statistics into p-values. Element 0 of each slice is the
// data's, and the others are the replicates'.
func calibrate(values [numTests][]float64) (Result, error) {
	total := len(values[0])
	smallest, logProduct := slices.Repeat([]float64{1}, total), make([]float64, total)
	var outcomes [numTests]Outcome
	for test, statistic := range values {
		if slices.ContainsFunc(statistic, math.IsNaN) {
			return Result{}, errors.New("the generator gave NaN during the bootstrap")
		}
		sorted := slices.Sorted(slices.Values(statistic))
		for row, value := range statistic {
			below, _ := slices.BinarySearch(sorted, value)
			p := float64(total-below) / float64(total)
			smallest[row] = min(smallest[row], p)
			logProduct[row] += math.Log(p)
			if row == 0 {
				outcomes[test] = Outcome{value, p}
			}
		}
	}
	// Up to four samples share each smallest p-value; the product of all four
	// orders them, or the test would be needlessly cautious.
	extreme := 0
	for row, p := range smallest {
		if p < smallest[0] || p == smallest[0] && logProduct[row] <= logProduct[0] {
			extreme++
		}
	}
	return Result{
		Replicates: total - 1,
		Kendall:    outcomes[0], Radial: outcomes[1], Simplex: outcomes[2], Independence: outcomes[3],
		Combined: Outcome{smallest[0], float64(extreme) / float64(total)},
	}, nil
}
