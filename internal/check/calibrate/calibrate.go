// Package calibrate turns the statistics of a sample and of its bootstrap replicates into
// p-values. The sample is row 0 throughout, and is treated as one more replicate.
package calibrate

import (
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// Level is the size of every test.
const Level = 0.05

// An Outcome is a statistic and its p-value, (1 + exceedances)/(replicates + 1).
type Outcome struct{ Statistic, P float64 }

// A Result holds some tests and their combination.
type Result struct {
	Outcomes []Outcome
	// Deciding is the test with the smallest p-value over its share of the level.
	Deciding int
	// Combined calibrates that ratio. Its statistic is the deciding test's p-value.
	Combined Outcome
}

// Combine calibrates the tests whose statistics are values[test][row], large if the model
// fails. shares are their parts of the combined test's level.
func Combine(values [][]float64, shares []float64) (Result, error) {
	total := len(values[0])
	smallest, logProduct := slices.Repeat([]float64{math.Inf(1)}, total), make([]float64, total)
	r := Result{Outcomes: make([]Outcome, len(values))}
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
				weighted *= tailFactor(sorted)
			}
			if row == 0 {
				r.Outcomes[test] = Outcome{Statistic: value, P: p}
				if weighted < smallest[0] {
					r.Deciding = test
				}
			}
			smallest[row] = min(smallest[row], weighted)
			logProduct[row] += math.Log(p)
		}
	}
	// Several samples may share each smallest p-value; the product of all the p-values
	// orders them, or the test would be needlessly cautious.
	extreme := 0
	for row, p := range smallest {
		if p < smallest[0] || p == smallest[0] && logProduct[row] <= logProduct[0] {
			extreme++
		}
	}
	r.Combined = Outcome{r.Outcomes[r.Deciding].P, float64(extreme) / float64(total)}
	return r, nil
}

// tailValues is how many values give the scale of a statistic's upper tail: few enough
// to lie in the tail of 100 replicates.
const tailValues = 10

// tailFactor returns the factor, at most 1, by which the p-value of the largest of some
// sorted values would shrink with endless replicates, if their tail were exponential.
//
// Ranks cannot tell a value far beyond all others from one just beyond them. Without this,
// a test with a small share could never reject with few replicates, however plain the fault.
// The data and the replicates are treated alike, so the level does not rest on the guess.
func tailFactor(sorted []float64) float64 {
	last := len(sorted) - 1
	tail := sorted[max(last-tailValues-1, 0):last]
	excess := lists.Sum(tail, func(value float64) float64 { return value - tail[0] })
	if !(excess > 0) {
		return 1
	}
	scale := excess / float64(len(tail)-1)
	// The second largest has twice the p-value of the largest.
	return min(2*math.Exp((sorted[last-1]-sorted[last])/scale), 1)
}
