package resample

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func design(t *testing.T, n int) *ranked.Design {
	return (*ranked.Sample)(kit.Rank(kit.Draw(t, kit.Model("independence", 2), n, 1), "")).Design(n)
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
		se, interval := errorAndInterval(0, values)
		kit.Near(t, "the root mean square", se, math.Hypot(1, bias), 2e-3)
		kit.Near(t, "the lower end", interval[0], -1.959964-bias, 2e-3)
		kit.Near(t, "the upper end", interval[1], 1.959964-bias, 2e-3)
	}
}
