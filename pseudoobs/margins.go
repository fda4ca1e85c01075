package pseudoobs

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/num/matrix"
)

// Margins are the empirical distributions of the columns of some data. Their
// quantiles are values that were seen, so none exceeds the largest of those.
type Margins struct{ columns []margin }

type margin struct {
	values []float64 // ascending
	atMost []float64 // n times the probability up to each
}

// NewMargins returns the margins of data, in which a NaN is a missing value.
// censored is as in Options, and may be nil. The mass that a Kaplan–Meier margin
// leaves above its largest value is put at that value.
func NewMargins(data mat.Matrix, censored map[int][]bool) (*Margins, error) {
	sample, err := New(data, Options{Censored: censored, KeepMissing: true})
	if err != nil {
		return nil, err
	}
	s := sample.ranked()
	n, d := sample.Dims()
	m := &Margins{columns: make([]margin, d)}
	for j := range m.columns {
		c := s.Column(j)
		values, atMost := slices.Repeat([]float64{math.NaN()}, n+1), make([]float64, n+1) // by level
		for i := range n {
			if values[c.Level(i)] = data.At(s.InputRow(i), j); !c.Censored(i) {
				_, atMost[c.Level(i)] = c.Extent(i)
			}
		}
		column, reached := &m.columns[j], 0.0
		for level, value := range values {
			if reached = max(reached, atMost[level]); !math.IsNaN(value) {
				column.values, column.atMost = append(column.values, value), append(column.atMost, reached)
			}
		}
		column.atMost[len(column.atMost)-1] = float64(n)
	}
	return m, nil
}

// Quantiles maps points of the unit cube to the data's scale: each u becomes the
// least value x of its column with F(x) ≥ u.
func (m *Margins) Quantiles(points mat.Matrix) (*mat.Dense, error) {
	n, d, err := matrix.Dims(points)
	if err != nil {
		return nil, err
	}
	if d != len(m.columns) {
		return nil, fmt.Errorf("the points have %d coordinates, but there are %d margins", d, len(m.columns))
	}
	x, column := mat.NewDense(n, d, nil), make([]float64, n)
	for j, margin := range m.columns {
		if err := matrix.ReadUnit(column, points, 0, j, false); err != nil {
			return nil, err
		}
		total := margin.atMost[len(margin.atMost)-1]
		for i, u := range column {
			x.Set(i, j, margin.values[sort.SearchFloat64s(margin.atMost, u*total)])
		}
	}
	return x, nil
}
