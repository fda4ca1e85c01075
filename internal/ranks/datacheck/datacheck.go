// Package datacheck warns of what in a sample undermines the fit of any family: copied
// rows, serial dependence, heavy ties, and pairs of columns with unequal τ.
package datacheck

import (
	"context"
	"fmt"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// heavyTies is the coarseness of 14 equally likely values. Finer ties make
	// little difference between the rules.
	heavyTies = 0.005
	// mostlyHidden is the share of a column in one tie from which the order of
	// about two thirds of the pairs of rows is unknown.
	mostlyHidden = 0.8
)

// Warnings returns what holds for the fit of any Archimedean family to the sample.
func Warnings(ctx context.Context, s *ranked.Sample, workers int) []string {
	warnings := append(ForAnyModel(s), equalTauWarning(s, workers), s.CountMessage().For(ctx))
	return lists.Filter(warnings, func(warning string) bool { return warning != "" })
}

// ForAnyModel is the part of Warnings that holds for trees and elliptical copulas too.
func ForAnyModel(s *ranked.Sample) []string {
	warnings := RowWarnings(s)
	coarseness := s.Coarseness()
	if !s.Incomplete() && coarseness.Square > heavyTies {
		warnings = append(warnings, "the data is heavily tied, and this rule for ties biases the fit and the tests; the rule adjust corrects for them")
	}
	if coarseness.Largest >= mostlyHidden {
		warnings = append(warnings, fmt.Sprintf(
			"ties leave the parameters poorly determined: on average %.0f%% of a column's rows share one value or are censored, "+
				"so τ is mostly the family's guess about what they hide; mind the standard error, and compare families", 100*coarseness.Largest))
	}
	return warnings
}

// RowWarnings is the part of Warnings that doubts that the rows are independent
// draws. Copies of a row often follow it, so they are not called serial dependence too.
func RowWarnings(s *ranked.Sample) []string {
	warning := duplicatesWarning(s)
	if warning == "" {
		warning = serialWarning(s)
	}
	if warning == "" {
		return nil
	}
	return []string{warning}
}
