package acceptance

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/radial"
)

// The examples of sections 2 and 4.1, and Example 5.1, are tests of package generator.

func TestExample3_1(t *testing.T) {
	for _, d := range []int{2, 3, 9} {
		c := kit.Model("lower-bound", d)
		law := radial.Of(c.Generator())
		kit.Near(t, "F_R(0.999)", kit.Must(law.CDF(0.999)), 0, 0)
		kit.Near(t, "F_R(1)", kit.Must(law.CDF(1)), 1, 0)
		kit.Near(t, "median", kit.Must(law.Quantile(0.5)), 1, 0)
		kit.Close(t, "ψ(0.3)", kit.Must(c.Psi(0.3)), math.Pow(0.7, float64(d-1)), 1e-14)
		kit.Near(t, "mass of the zero set", kit.Must(kendall.Of(c.Generator()).LevelMass(0)), 1, 0)
	}
}

func TestExample3_2(t *testing.T) {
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

// Equations 3.4 and 3.5, which are one formula.
func TestExample3_3(t *testing.T) {
	for _, theta := range []float64{-0.3334, -0.3, -0.2, 0.2, 4} {
		law := radial.Of(kit.Model("clayton", 3, theta).Generator())
		for _, x := range []float64{0.4, 1, 2.9} {
			base := 1 + theta*x
			want := 1 - math.Pow(base, -1/theta)*(1+x/base+(1+theta)*x*x/(2*base*base))
			kit.Close(t, fmt.Sprintf("F_R(%v) at θ = %v", x, theta), kit.Must(law.CDF(x)), want, 1e-11)
		}
	}
	point := radial.Of(kit.Model("clayton", 3, -0.5).Generator())
	kit.Close(t, "R at θ = −0.5", kit.Must(point.Quantile(0.01)), 2, 1e-15)
	kit.Near(t, "F_R(2) at θ = −0.5", kit.Must(point.CDF(2)), 1, 0)
}

func TestExample5_2(t *testing.T) {
	for _, theta := range []float64{1, 2, 7} {
		c := kit.Model("nelsen2", 2, theta)
		law, k := radial.Of(c.Generator()), kendall.Of(c.Generator())
		kit.Near(t, "F_R(0.6)", kit.Must(law.CDF(0.6)), (1-1/theta)*math.Pow(0.6, 1/theta), 1e-15)
		kit.Near(t, "F_R(1)", kit.Must(law.CDF(1)), 1, 0)
		kit.Near(t, "K(0)", kit.Must(k.At(0)), 1/theta, 1e-15)
		// K is a line, so its integral is its middle value, and τ = 3 − 4∫K.
		kit.Near(t, "τ from K", 3-4*kit.Must(k.At(0.5)), 1-2/theta, 1e-14)
		if c.HasDensity() || c.MaxDim() != 2 {
			t.Errorf("θ = %v: density %v, largest dimension %d", theta, c.HasDensity(), c.MaxDim())
		}
	}
}

func TestCorollary4_1(t *testing.T) {
	for d := 2; d < 12; d++ {
		least := -1 / float64(2*d-3)
		kit.Near(t, "τ of the lower bound", kit.Model("lower-bound", d).Tau(), least, 1e-14)
		kit.Near(t, "τ of nearly constant R", kit.Model("reciprocal-uniform", d, 1+1e-6).Tau(), least, 1e-6) // within b − 1
		if _, err := kit.Family("clayton").AtTau(least-1e-6, d); err == nil {
			t.Errorf("d = %d: a τ below the bound was accepted", d)
		}
	}
}
