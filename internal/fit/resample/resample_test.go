package resample

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// onlyModel hides that a copula is Archimedean.
type onlyModel struct{ copula.Model }

func design(t *testing.T, n int) *ranked.Design {
	return (*ranked.Sample)(kit.Rank(kit.Draw(t, kit.Model("independence", 2), n, 1), "")).Design(n)
}

func TestSourcesKeepTheRotation(t *testing.T) {
	const samples = 50
	for family, tau := range map[string]float64{"clayton": 0.5, "clayton-90": -0.5, "clayton-180": 0.5, "clayton-270": -0.5} {
		c := kit.Model(family, 2, 2)
		for _, model := range []copula.Model{c, onlyModel{c}} {
			var taus [2][]float64
			for k := range taus {
				taus[k] = make([]float64, samples)
				if err := NewSimulator(design(t, 200), 1, 1+2*k).Run(t.Context(), SourceOf(model), random.Bootstrap, samples,
					func(_, i int, s *ranked.Replica, _ *random.Stream) { taus[k][i] = s.Pairs(1)[0][1].TauB() }); err != nil {
					t.Fatal(err)
				}
			}
			if !slices.Equal(taus[0], taus[1]) {
				t.Errorf("%s: the samples depend on the number of workers", family)
			}
			kit.Near(t, family, Mean(slices.Collect(slices.Chunk(taus[0], 1)))[0], tau, 0.02) // four standard errors
		}
	}
}

type failing struct{ error }

func (f failing) Draw([][]float64, *random.Stream) error { return f.error }

func TestASourceThatFailsStopsTheRun(t *testing.T) {
	want := errors.New("no draws")
	err := NewSimulator(design(t, 10), 1, 2).Run(t.Context(), failing{want}, random.Bootstrap, 10,
		func(int, int, *ranked.Replica, *random.Stream) { t.Error("a sample was shown") })
	if !errors.Is(err, want) {
		t.Errorf("got %v", err)
	}
}

func TestSpreadOfANormalLaw(t *testing.T) {
	for _, bias := range []float64{0, 0.25} {
		values := make([]float64, 9999)
		for i := range values {
			values[i] = bias + distuv.UnitNormal.Quantile(float64(i+1)/10000)
		}
		se, interval := Spread(0, values)
		kit.Near(t, "the root mean square", se, math.Hypot(1, bias), 2e-3)
		kit.Near(t, "the lower end", interval[0], -1.959964-bias, 2e-3)
		kit.Near(t, "the upper end", interval[1], 1.959964-bias, 2e-3)
	}
}
