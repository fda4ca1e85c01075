// Package verdict says what the tests of a model come to. Every table, sentence and
// picture takes its word from here.
package verdict

import (
	"fmt"

	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/check/calibrate"
)

// Level is the size of the tests.
const Level = calibrate.Level

// leastReplicates is the fewest whose smallest p-value, 1/(replicates + 1), reaches Level.
const leastReplicates = 19

// A Status is the outcome of a model's tests, in the words of a table.
type Status string

// The statuses.
const (
	Untested    Status = "not tested"
	Undecided   Status = "too few replicates"
	NotRejected Status = "not rejected"
	Rejected    Status = "rejected"
)

// Judge returns the status of a model with the combined p-value.
func Judge(p float64, replicates int) Status {
	switch {
	case p <= Level:
		return Rejected
	case replicates < leastReplicates:
		return Undecided
	}
	return NotRejected
}

// Of returns the status that the tests give. They may be nil.
func Of(tests *gof.Result) Status {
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
