package kinds

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// The default leaves the Costly kinds out where they would take minutes.
const (
	// A correlation matrix grows as d², and the search for a tree faster still.
	mostColumnsForOthers = 30
	// A row with a tied, censored or empty cell is simulated many times over. This many
	// cells in such rows take some ten seconds, and most of a gigabyte.
	mostBoxedCells = 250_000
	// Two columns have no tree, and need few simulations while their cells show this share of
	// the information. That holds up to 82% zeros in both.
	leastShown = 0.1
)

// tooCostly says why the default leaves the Costly kinds out, or is empty.
func tooCostly(s *ranked.Sample) string {
	if s.Dim() > mostColumnsForOthers {
		return fmt.Sprintf("there are over %d columns", mostColumnsForOthers)
	}
	left := mostBoxedCells / s.Dim()
	if s.Len() <= left || !s.Incomplete() || s.Dim() == 2 && informativeShare(s, 0)*informativeShare(s, 1) >= leastShown {
		return ""
	}
	for i := range s.Len() {
		for j := range s.Dim() {
			if lo, hi := likelihood.Span(s, i, j); lo < hi {
				left--
				break
			}
		}
	}
	if left < 0 {
		return fmt.Sprintf("over %d rows have ties, censoring or empty cells, which makes them slow", mostBoxedCells/s.Dim())
	}
	return ""
}

// informativeShare returns the mean share of its margin that a cell of column j rules out.
func informativeShare(s *ranked.Sample, j int) float64 {
	covered := 0.0
	for i := range s.Len() {
		lo, hi := likelihood.Span(s, i, j)
		covered += hi - lo
	}
	return 1 - covered/float64(s.Len())
}

// Defaults returns the default candidates that are neither Archimedean nor among the named,
// and a warning if any is left out for its cost.
func Defaults(s *ranked.Sample, named []string) (names []string, warning string) {
	var leftOut []string
	reason := tooCostly(s)
	for _, kind := range table[1:] {
		switch {
		case slices.Contains(named, kind.Name):
		case kind.Costly && reason != "":
			leftOut = append(leftOut, kind.Name)
		case kind.Default(s):
			names = append(names, kind.Name)
		}
	}
	switch last := len(leftOut) - 1; {
	case last == 0:
		warning = leftOut[0] + " was not tried, as " + reason + "; name it to fit it"
	case last > 0:
		warning = strings.Join(leftOut[:last], ", ") + " and " + leftOut[last] + " were not tried, as " + reason + "; name them to fit them"
	}
	return names, warning
}
