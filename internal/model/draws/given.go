package draws

import (
	"fmt"
	"maps"
	"slices"
)

// A ColumnError is a fault in a given column. A model knows only its position, counted
// from 0, and a caller who knows its name can say more.
type ColumnError struct {
	Column int
	Fault  string // completes "column 2"
}

func (e ColumnError) Error() string { return fmt.Sprintf("column %d %s", e.Column+1, e.Fault) }

// CheckGiven returns the given columns in order, if they are quantiles and leave one of d to draw.
func CheckGiven(given map[int]float64, d int) (columns []int, err error) {
	columns = slices.Sorted(maps.Keys(given))
	for _, j := range columns {
		if j < 0 || j >= d {
			return nil, ColumnError{j, fmt.Sprintf("is given, but the copula has dimension %d", d)}
		}
		if u := given[j]; !(u > 0 && u < 1) {
			return nil, ColumnError{j, fmt.Sprintf("is given as %v, which is not strictly between 0 and 1", u)}
		}
	}
	if len(given) == d {
		return nil, fmt.Errorf("all %d columns are given, so none is left to draw", d)
	}
	return columns, nil
}
