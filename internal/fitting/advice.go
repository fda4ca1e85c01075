package fitting

import (
	"fmt"

	"github.com/fitcop/fitcop/internal/exchange"
	"github.com/fitcop/fitcop/internal/ranked"
)

// DataWarnings returns what holds for the fit of any family to the sample.
func DataWarnings(s *ranked.Sample, workers int) []string {
	var warnings []string
	coarseness := s.Coarseness()
	if !s.Incomplete() && coarseness.Square > 0.005 {
		warnings = append(warnings, "the data is heavily tied, and this rule for ties biases the fit and the tests; the rule adjust corrects for them")
	}
	if coarseness.Largest >= 0.8 {
		warnings = append(warnings, fmt.Sprintf(
			"ties leave the parameters poorly determined: on average %.0f%% of a column's rows share one value or are censored, "+
				"so τ is mostly the family's guess about what they hide; mind the standard error, and compare families", 100*coarseness.Largest))
	}
	for _, warning := range []string{exchange.Warning(s, workers), s.CountWarning()} {
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}
