package radial_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	kit "github.com/fitcop/fitcop/internal/testkit"
	"github.com/fitcop/fitcop/radial"
)

func TestIndependenceHasTheErlangLaw(t *testing.T) {
	for _, d := range []int{2, 7, 60} {
		law, erlang := radial.Of(kit.Model("independence", d).Generator()), distuv.Gamma{Alpha: float64(d), Beta: 1}
		for _, r := range []float64{1e-3, 0.5, float64(d), 1.5 * float64(d)} {
			what := fmt.Sprintf("d = %d, r = %v", d, r)
			kit.Close(t, "CDF at "+what, kit.Must(law.CDF(r)), erlang.CDF(r), 1e-10)
			kit.Close(t, "density at "+what, kit.Must(law.Density(r)), erlang.Prob(r), 1e-10)
			kit.Close(t, "quantile at "+what, kit.Must(law.Quantile(erlang.CDF(r))), r, 1e-9)
		}
	}
}

func TestSplit(t *testing.T) {
	// Clayton's ψ⁻¹(u) at θ = 1 is 1/u − 1: here 1 and 3.
	logR, s, err := radial.Split(kit.Model("clayton", 2, 1).Generator(), kit.Point(0.5, 0.25))
	if err != nil {
		t.Fatal(err)
	}
	kit.Close(t, "R", math.Exp(logR[0]), 4, 1e-14)
	kit.Close(t, "S_2", s.At(0, 1), 0.75, 1e-14)
	if _, _, err := radial.Split(kit.Model("clayton", 2, 1).Generator(), kit.Point(0.5, 1)); err == nil {
		t.Error("a point on the cube's face gave no error")
	}
}
