package joint

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/fit/kinds"
)

// Exceedance returns P(X_j > above[j] for each j | X_k > given[k] for each k), with columns
// counted from 0. given may be empty, and may name a column that above names too.
func (m *Model) Exceedance(above, given map[int]float64) (float64, error) {
	if len(above) == 0 {
		return 0, errors.New("no column is asked to exceed an amount")
	}
	// Row 0 has the chances that each column meets the condition, and row 1 that it meets both.
	chances := mat.NewDense(2, m.Dim(), slices.Repeat([]float64{1}, 2*m.Dim()))
	for first, amounts := range []map[int]float64{given, above} {
		for _, j := range slices.Sorted(maps.Keys(amounts)) {
			if err := m.checkColumn(j); err != nil {
				return 0, err
			}
			if math.IsNaN(amounts[j]) {
				return 0, fmt.Errorf("the amount of column %d is NaN", j+1)
			}
			for row := first; row < 2; row++ {
				chances.Set(row, j, min(chances.At(row, j), m.margins[j].Survival(amounts[j])))
			}
		}
	}
	c, able := kinds.Of(m.copula).(kinds.Survivor)
	if !able {
		return 0, fmt.Errorf("exceedance needs the copula's distribution function, which this %s has not; estimate it from a sample", kinds.Name(m.copula))
	}
	both, err := c.Survival(chances)
	if err != nil {
		return 0, err
	}
	if both[0] == 0 {
		return 0, errors.New("the model never exceeds the given amounts together")
	}
	return min(both[1]/both[0], 1), nil // only rounding takes it past 1
}
