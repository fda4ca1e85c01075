package pseudoobs

import (
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/matrix"
)

// Margins are the empirical distributions of the columns of some data. Their
// quantiles are values that were seen, so none exceeds the largest of those.
type Margins struct{ columns []margin }

type margin struct {
	values []float64 // ascending
	atMost []float64 // n times the probability up to each
}

// NewMargins returns the margins of data. censored is as in Options, and may be
// nil. The mass that a Kaplan–Meier margin leaves above its largest value is put
// at that value.
func NewMargins(data mat.Matrix, censored map[int][]bool) (*Margins, error) {
	sample, err := New(data, Options{Censored: censored})
	if err != nil {
		return nil, err
	}
	s := sample.ranked()
	n, d := sample.Dims()
	m := &Margins{columns: make([]margin, d)}
	for j := range m.columns {
		values, atMost := make([]float64, n), make([]float64, n)
		matrix.Read(values, data, 0, j)
		slices.Sort(values)
		for i := range n {
			if _, hi := s.Column(j).Extent(i); !s.Column(j).Censored(i) {
				atMost[s.Column(j).Level(i)] = hi
			}
		}
		for i := 1; i < n; i++ {
			atMost[i] = max(atMost[i], atMost[i-1])
		}
		atMost[n-1] = float64(n)
		m.columns[j] = margin{values, atMost}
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
		matrix.Read(column, points, 0, j)
		if err := matrix.CheckUnit(column, 0, j, false); err != nil {
			return nil, err
		}
		total := margin.atMost[len(margin.atMost)-1]
		for i, u := range column {
			x.Set(i, j, margin.values[sort.SearchFloat64s(margin.atMost, u*total)])
		}
	}
	return x, nil
}
