package guess

import (
	"math"
	"slices"
)

// rowsToJudge bounds the rows from which a flag is judged. It gives shares to
// within 1%, and still holds 8 rows of a flag that is set in one of 1,000.
const rowsToJudge = 1 << 13

// judgedStep returns the step that spreads about that many rows over n. It is
// odd, so as not to fall in with rows that alternate.
func judgedStep(n, rows int) int { return n/rows | 1 }

// twoSamples holds the sorted values of the rows that a flag marks, and of the rest.
type twoSamples struct{ marked, rest []float64 }

// splitByFlag looks at every step-th row. mark says whether a row is marked, and whether that is known.
func splitByFlag(values []float64, step int, mark func(i int) (marked, known bool)) twoSamples {
	var d twoSamples
	for i := 0; i < len(values); i += step {
		switch marked, known := mark(i); {
		case !known || math.IsNaN(values[i]):
		case marked:
			d.marked = append(d.marked, values[i])
		default:
			d.rest = append(d.rest, values[i])
		}
	}
	slices.Sort(d.marked)
	slices.Sort(d.rest)
	return d
}

func (d twoSamples) swapped() twoSamples { return twoSamples{d.rest, d.marked} }

// chanceAbove returns the chance that a marked value exceeds another, a tie counting half.
func (d twoSamples) chanceAbove() float64 {
	if len(d.marked) == 0 || len(d.rest) == 0 {
		return 0.5
	}
	twice, below, atMost := 0, 0, 0
	for _, v := range d.marked {
		for below < len(d.rest) && d.rest[below] < v {
			below++
		}
		for atMost < len(d.rest) && d.rest[atMost] <= v {
			atMost++
		}
		twice += below + atMost
	}
	return float64(twice) / float64(2*len(d.marked)*len(d.rest))
}

// distinctAmong counts the different values among count of the sorted ones, evenly spread.
func distinctAmong(sorted []float64, count int) int {
	distinct := 0
	for k := range count {
		if k == 0 || sorted[k*len(sorted)/count] != sorted[(k-1)*len(sorted)/count] {
			distinct++
		}
	}
	return distinct
}

// The marks of values that were cut off at limits.
const (
	fewestCapped = 3    // fewer values coincide by chance
	oneLimit     = 0.9  // this share of them on the largest value makes it a single limit
	heaping      = 3    // otherwise they take this many times fewer different values than the rest,
	topLimit     = 0.1  // and either this share is on the largest value,
	mostlyLarger = 0.75 // or they exceed the rest with this chance
)

// markedAreCapped reports whether the marked values heap on limits at the top, and the rest do not.
func (d twoSamples) markedAreCapped() bool {
	count := min(len(d.marked), len(d.rest))
	if count < fewestCapped {
		return false
	}
	atTop, top := 0.0, d.marked[len(d.marked)-1]
	if first, _ := slices.BinarySearch(d.marked, top); top > d.rest[len(d.rest)-1] {
		atTop = 1 - float64(first)/float64(len(d.marked))
	}
	heaped := heaping*distinctAmong(d.marked, len(d.marked)) <= distinctAmong(d.rest, count)
	return atTop >= oneLimit || heaped && (atTop >= topLimit || d.chanceAbove() >= mostlyLarger)
}
