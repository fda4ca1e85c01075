package pseudoobs_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

// The first column is 1, 2+, 2, 3, 4+, 5, whose Kaplan–Meier distribution
// function is 1/6, 1/3, 5/9 and 1 at 1, 2, 3 and 5.
func TestKaplanMeierQuantiles(t *testing.T) {
	data := mat.NewDense(6, 2, []float64{1, 60, 2, 50, 2, 40, 3, 30, 4, 20, 5, 10})
	margins := kit.Must(pseudoobs.NewMargins(data, map[int][]bool{0: {false, true, false, false, true, false}}))
	points := mat.NewDense(8, 2, nil)
	for i, u := range []float64{0, 0.16, 0.17, 0.33, 0.34, 0.55, 0.56, 1} {
		points.SetRow(i, []float64{u, u})
	}
	x := kit.Must(margins.Quantiles(points))
	for j, want := range [][]float64{{1, 1, 2, 2, 3, 3, 5, 5}, {10, 10, 20, 20, 30, 40, 40, 60}} {
		if got := mat.Col(nil, j, x); !slices.Equal(got, want) {
			t.Errorf("column %d: got %v, want %v", j+1, got, want)
		}
	}
}

func TestBadCensoringIsAnError(t *testing.T) {
	for _, flags := range []map[int][]bool{{2: make([]bool, 5)}, {0: {true}}, {1: slices.Repeat([]bool{true}, 5)}} {
		if _, err := pseudoobs.New(tied, pseudoobs.Options{Censored: flags}); err == nil {
			t.Errorf("%v was accepted", flags)
		}
	}
}
