package frailty

import (
	"errors"
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/testing/testkit"
)

type member struct {
	family string
	params []float64
}

var members = []member{
	{"independence", nil},
	{"clayton", []float64{0.002}}, {"clayton", []float64{2}}, {"clayton", []float64{18}},
	{"gumbel", []float64{1}}, {"gumbel", []float64{1.001}}, {"gumbel", []float64{10}},
	{"frank", []float64{0.009}}, {"frank", []float64{5}}, {"frank", []float64{38}},
	{"joe", []float64{1.002}}, {"joe", []float64{19}},
	{"amh", []float64{0}}, {"amh", []float64{0.5}}, {"amh", []float64{0.9999}},
	{"bb1", []float64{1e-7, 2}}, {"bb1", []float64{2, 1}}, {"bb1", []float64{1, 3}},
	{"bb6", []float64{1, 2}}, {"bb6", []float64{2, 3}},
	{"bb7", []float64{2, 1e-7}}, {"bb7", []float64{1, 2}}, {"bb7", []float64{3, 4}},
	{"bb8", []float64{1e6, 5e-6}}, {"bb8", []float64{3, 1}}, {"bb8", []float64{3, 0.7}},
	{"gamma-simplex", []float64{0.3}}, {"gamma-simplex", []float64{3.99}}, {"gamma-simplex", []float64{4}},
}

// With x = ψ⁻¹(u), E (e^(−xV) − e^(−2xV)) is u − ψ(2x). The difference vanishes at
// both ends of the frailty's range, so a finite part of the rule gives it.
func TestRulesGiveTheGenerator(t *testing.T) {
	for _, m := range members {
		c := testkit.Model(m.family, 4, m.params...)
		law, ok := Of(c.Generator())
		if !ok {
			t.Fatalf("%v has no frailty", c)
		}
		for rung, tolerance := range map[int]float64{0: 1e-2, 3: 1e-6, 6: 1e-11, Rungs - 1: 1e-11} {
			for _, u := range []float64{0.01, 0.5, 0.999} {
				if rung == Rungs-1 && (u != 0.5 || m.family == "bb6") {
					continue // slow
				}
				x := testkit.Must(c.PsiInverse(u))
				rule, got := testkit.Must(law.Rule(rung, -30-math.Log(x), 4-math.Log(x))), 0.0
				for i, logV := range rule.LogV {
					decay := math.Exp(-x * math.Exp(logV))
					got += rule.Weights[i] * decay * (1 - decay)
				}
				if want := u - testkit.Must(c.Psi(2*x)); !(math.Abs(got-want) <= tolerance) {
					t.Errorf("%v, rung %d, u = %v: got %v, want %v", c, rung, u, got, want)
				}
			}
		}
	}
}

// A bump of width 0.1 in log V is what a sum of 100 lines makes. Under AMH,
// P(V = k) = (1 − θ)·θ^(k−1).
func TestANarrowFunctionOfADiscreteFrailty(t *testing.T) {
	const theta = 0.6
	bump := func(logV float64) float64 { return math.Exp(-50 * (logV - 0.8) * (logV - 0.8)) }
	law, _ := Of(testkit.Model("amh", 2, theta).Generator())
	rule, got, want := testkit.Must(law.Rule(Rungs-1, -1, 3)), 0.0, 0.0
	for i, logV := range rule.LogV {
		got += rule.Weights[i] * bump(logV)
	}
	for k := 1.0; k < 20; k++ {
		want += (1 - theta) * math.Pow(theta, k-1) * bump(math.Log(k))
	}
	if math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGeneratorsWithoutAFrailty(t *testing.T) {
	for _, m := range []member{
		{"clayton", []float64{-0.2}}, {"frank", []float64{-1}}, {"amh", []float64{-0.1}},
		{"gamma-simplex", []float64{2.5}}, {"pareto-simplex", []float64{1}},
		{"reciprocal-uniform", []float64{3}}, {"nelsen2", []float64{2}}, {"lower-bound", nil},
	} {
		if _, ok := Of(testkit.Model(m.family, 2, m.params...).Generator()); ok {
			t.Errorf("%v is said to have a frailty", m)
		}
	}
}

func TestARuleThatIsTooLong(t *testing.T) {
	law, _ := Of(testkit.Model("gumbel", 2, 1e6).Generator())
	for _, to := range []float64{1e7, math.Inf(1), math.NaN()} {
		if _, err := law.Rule(0, 0, to); !errors.Is(err, ErrOutOfReach) {
			t.Errorf("up to %v: got %v", to, err)
		}
	}
}
