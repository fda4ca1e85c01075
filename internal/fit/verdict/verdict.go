// Package verdict says what the tests of a model come to. Every table, sentence and
// picture takes its word from here.
package verdict

import (
	"fmt"

	"github.com/fitcop/fitcop/gof"
)

// Level is the size of the tests.
const Level = 0.05

// leastReplicates is the fewest whose smallest p-value, 1/(replicates + 1), reaches Level.
const leastReplicates = 19

// A Standing is the outcome of a model's tests, in the words of a table.
type Standing string

// The standings.
const (
	Untested    Standing = "not tested"
	Undecided   Standing = "too few replicates"
	NotRejected Standing = "not rejected"
	Rejected    Standing = "rejected"
)

// Judge returns the standing of a model with the combined p-value.
func Judge(p float64, replicates int) Standing {
	switch {
	case p <= Level:
		return Rejected
	case replicates < leastReplicates:
		return Undecided
	}
	return NotRejected
}

// Of returns the standing that the tests give. They may be nil.
func Of(tests *gof.Result) Standing {
	if tests == nil {
		return Untested
	}
	return Judge(tests.Combined.P, tests.Replicates)
}

// Sentence says what the tests, which may be nil, found of a subject such as "The model".
func Sentence(subject string, tests *gof.Result) string {
	switch Of(tests) {
	case Untested:
		return subject + " was not tested."
	case Undecided:
		return fmt.Sprintf("With %d replicates no test can reject it at the 5%% level; use at least %d.", tests.Replicates, leastReplicates)
	case NotRejected:
		return fmt.Sprintf("%s is not rejected at the 5%% level (combined p = %.3g).", subject, tests.Combined.P)
	default:
		return fmt.Sprintf("%s is rejected at the 5%% level (combined p = %.3g): %s.", subject, tests.Combined.P, diagnosis(tests))
	}
}
