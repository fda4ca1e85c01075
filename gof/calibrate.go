package gof

import (
	"errors"
	"math"
	"slices"
)

const numTests = 5

// shares are the tests' parts of the combined test's level, in the order of calibrate.
// They were chosen on the tuning half of bench/study's grid. The rival test is the
// strongest against a neighbouring family, and the simplex test is the one that sees
// asymmetry, to which all rivals are blind.
var shares = [numTests]float64{1, 1, 3, 1, 10}

// calibrate turns statistics into p-values. Element 0 of each slice is the
// data's, and the others are the replicates'.
func calibrate(values [numTests][]float64) (Result, error) {
	total := len(values[0])
	smallest, logProduct := slices.Repeat([]float64{math.Inf(1)}, total), make([]float64, total)
	var outcomes [numTests]Outcome
	deciding := 0
	for test, statistic := range values {
		if slices.ContainsFunc(statistic, math.IsNaN) {
			return Result{}, errors.New("the generator gave NaN during the bootstrap")
		}
		sorted := slices.Sorted(slices.Values(statistic))
		for row, value := range statistic {
			below, _ := slices.BinarySearch(sorted, value)
			p := float64(total-below) / float64(total)
			weighted := p / shares[test]
			if below == total-1 {
				weighted *= remoteness(sorted)
			}
			if row == 0 {
				outcomes[test] = Outcome{value, p}
				if weighted < smallest[0] {
					deciding = test
				}
			}
			smallest[row] = min(smallest[row], weighted)
			logProduct[row] += math.Log(p)
		}
	}
	// Several samples may share each smallest p-value; the product of all five
	// orders them, or the test would be needlessly cautious.
	extreme := 0
	for row, p := range smallest {
		if p < smallest[0] || p == smallest[0] && logProduct[row] <= logProduct[0] {
			extreme++
		}
	}
	return Result{
		Replicates: total - 1,
		Kendall:    outcomes[0], Radial: outcomes[1], Simplex: outcomes[2], Independence: outcomes[3], Rival: outcomes[4],
		Combined: Outcome{outcomes[deciding].P, float64(extreme) / float64(total)},
	}, nil
}

// tailValues is how many values give the scale of a statistic's upper tail: few enough
// to lie in the tail of 100 replicates.
const tailValues = 10

// remoteness returns the factor, at most 1, by which the p-value of the largest of some
// sorted values would shrink with endless replicates, if their tail were exponential.
//
// Ranks cannot tell a value far beyond all others from one just beyond them. Without this,
// a test with a small share could never reject with few replicates, however plain the fault.
// The data and the replicates are treated alike, so the level does not rest on the guess.
func remoteness(sorted []float64) float64 {
	last := len(sorted) - 1
	tail, excess := sorted[max(last-tailValues-1, 0):last], 0.0
	for _, value := range tail {
		excess += value - tail[0]
	}
	if !(excess > 0) {
		return 1
	}
	scale := excess / float64(len(tail)-1)
	// The second largest has twice the p-value of the largest.
	return min(2*math.Exp((sorted[last-1]-sorted[last])/scale), 1)
}
