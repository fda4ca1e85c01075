package likelihood_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

const theta = 2

func clayton(u, v float64) float64 {
	return math.Pow(math.Pow(u, -theta)+math.Pow(v, -theta)-1, -1.0/theta)
}

// slope is ∂C/∂u.
func slope(u, v float64) float64 { return math.Pow(clayton(u, v)/u, theta+1) }

func density(u, v float64) float64 {
	return (1 + theta) * math.Pow(u*v, -theta-1) * math.Pow(clayton(u, v), 2*theta+1)
}

func logLik(opts pseudoobs.Options, cells ...float64) float64 {
	var rows likelihood.Rows
	rows.Load((*ranked.Sample)(kit.Must(pseudoobs.New(mat.NewDense(len(cells)/2, 2, cells), opts))), 1, false)
	return likelihood.New(&rows, 1).At(kit.Model("clayton", 2, theta).Generator())
}

func TestExactRows(t *testing.T) {
	want := math.Log(density(0.25, 0.5) * density(0.5, 0.25) * density(0.75, 0.75))
	kit.Close(t, "ℓ", logLik(pseudoobs.Options{}, 1, 2, 2, 1, 3, 3), want, 1e-12)
}

func TestTiedRowsHaveTheMeanDensityOfTheirBoxes(t *testing.T) {
	same := clayton(0.5, 0.5)
	want := math.Log(same * same * (0.5 - same) * (0.5 - same) * math.Pow(4, 4))
	kit.Close(t, "ℓ", logLik(pseudoobs.Options{}, 0, 0, 0, 1, 1, 0, 1, 1), want, 1e-12)
}

func TestACensoredRowCountsAllAboveIt(t *testing.T) {
	want := math.Log(density(0.25, 0.25) * density(0.5, 0.5) * (1 - slope(0.75, 2.0/3)) * 3)
	kit.Close(t, "ℓ", logLik(pseudoobs.Options{Censored: map[int][]bool{1: {false, false, true}}}, 1, 1, 2, 2, 3, 3), want, 1e-12)
}

func TestAnEmptyCellLeavesTheDensityOfTheOthers(t *testing.T) {
	var rows likelihood.Rows
	n := 16.0
	data, want := mat.NewDense(int(n), 3, nil), 0.0
	for i := range int(n) {
		data.SetRow(i, []float64{float64(i), float64(i), math.NaN()})
		want += math.Log(density(float64(i+1)/(n+1), float64(i+1)/(n+1)))
	}
	// The third column's two values each cover half of its margin, and stand in its middle.
	for k, i := range []int{3, 11} {
		data.Set(i, 2, float64(k))
		u, w := float64(i+1)/(n+1), (float64(k)*n/2+(n/2+1)/2)/(n+1)
		triple := (1 + theta) * (1 + 2*theta) * math.Pow(u*u*w, -theta-1) * math.Pow(2*math.Pow(u, -theta)+math.Pow(w, -theta)-2, -1.0/theta-3)
		want += math.Log(triple / density(u, u))
	}
	rows.Load((*ranked.Sample)(kit.Must(pseudoobs.New(data, pseudoobs.Options{KeepMissing: true}))), 1, false)
	kit.Close(t, "ℓ", likelihood.New(&rows, 1).At(kit.Model("clayton", 3, theta).Generator()), want, 1e-12)
}
