package likelihood_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/likelihood"
	"github.com/fitcop/fitcop/internal/ranked"
	kit "github.com/fitcop/fitcop/internal/testkit"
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
