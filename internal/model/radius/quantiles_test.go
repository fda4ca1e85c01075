package radius_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestQuantileTableKeepsBothTails(t *testing.T) {
	gamma := func(shape float64) func(r float64) float64 {
		return func(r float64) float64 { return mathext.GammaIncReg(shape, r) / mathext.GammaIncRegComp(shape, r) }
	}
	for _, c := range []struct {
		family string
		d      int
		params []float64
		odds   func(r float64) float64
	}{
		{"independence", 2, nil, gamma(2)},
		{"independence", 300, nil, gamma(300)},
		{"gamma-simplex", 6, []float64{0.3}, gamma(0.3)},
		{"gamma-simplex", 6, []float64{40}, gamma(40)},
		{"gamma-simplex", 300, []float64{2}, gamma(2)},
		{"pareto-simplex", 3, []float64{0.5}, func(r float64) float64 { return math.Sqrt(r) - 1 }},
		{"clayton", 4, []float64{0.5}, func(r float64) float64 { // θR is beta-prime(d, 1/θ)
			return mathext.RegIncBeta(4, 2, r/(2+r)) / mathext.RegIncBeta(2, 4, 2/(2+r))
		}},
		{"clayton", 3, []float64{-0.25}, func(r float64) float64 { // −θR is beta(d, 1 − d − 1/θ)
			return mathext.RegIncBeta(3, 2, r/4) / mathext.RegIncBeta(2, 3, 1-r/4)
		}},
	} {
		table := kit.Must(radius.NewQuantileTable(t.Context(), kit.Model(c.family, c.d, c.params...).Generator()))
		for z := -20.0; z < 30; z += 0.37 {
			kit.Near(t, c.family, math.Log(c.odds(math.Exp(radius.One(table.Fill, z)))), z, 1e-5)
		}
	}
}

func TestQuantileTableHasTheAtoms(t *testing.T) {
	g := kit.Must(generator.Discrete([]generator.Atom{{LogRadius: -1, Mass: 0.2}, {LogRadius: 0, Mass: 0.5}, {LogRadius: 2, Mass: 0.3}}, 3))
	table := kit.Must(radius.NewQuantileTable(t.Context(), g))
	for p, want := range map[float64]float64{1e-12: -1, 0.199: -1, 0.201: 0, 0.699: 0, 0.701: 2, 1 - 1e-12: 2} {
		kit.Near(t, "log r", radius.One(table.Fill, math.Log(p/(1-p))), want, 0)
	}
}

// Under Clayton's copula at θ = 1, P(X₂ > x₂ | X₁ = x₁) = (1 + x₂/(1 + x₁))⁻².
func TestPairKeepsTinyChances(t *testing.T) {
	pair := radius.NewPair(kit.Model("clayton", 2, 1).Generator())
	for logX2 := -200.0; logX2 < 200; logX2 += 0.9 {
		got, logWant := make([]float64, 2), -2*math.Log1p(math.Exp(logX2)/(1+math.E))
		pair.Above(got[:1], []float64{1}, []float64{logX2})
		pair.Below(got[1:], []float64{0}, []float64{1}, []float64{logX2})
		kit.Close(t, "above", got[0], math.Exp(logWant), 1e-12)
		kit.Close(t, "below", got[1], -math.Expm1(logWant), 1e-10)
	}
}
