package acceptance

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
)

func TestInputsOnWhichOtherToolsFail(t *testing.T) {
	density := func(c *copula.Copula, u ...float64) float64 {
		return math.Exp(kit.Must(c.LogDensity(kit.Point(u...)))[0])
	}
	centre := func(c *copula.Copula) float64 { return kit.Must(c.CDF(kit.Point(0.5, 0.5)))[0] }
	kit.Near(t, "gumbel-180", density(kit.Model("gumbel-180", 2, 63.3), 0.002115107, 0.002104631), 7290.76919, 5e-6)
	kit.Near(t, "gumbel", density(kit.Model("gumbel", 3, 20), 0.7, 0.7, 0.7), 469.150924, 5e-7)
	kit.Near(t, "weak clayton", centre(kit.Model("clayton", 2, 1e-17)), 0.25, 1e-13)
	kit.Near(t, "strong clayton", centre(kit.Model("clayton", 2, 1e4)), 0.499965343842, 5e-13)
	kit.Near(t, "joe", kit.Model("joe", 2, 2).Tau(), 2-math.Pi*math.Pi/6, 1e-12)
}

func TestStrongDependenceKeepsUniformMargins(t *testing.T) {
	const n = 50000
	for _, c := range []*copula.Copula{
		kit.Model("frank", 2, 100), kit.Model("joe", 2, 20), kit.Model("frank", 3, 5000), kit.Model("clayton", 2, 1e4), kit.Model("gumbel", 100, 500),
	} {
		for i, u := range slices.Sorted(slices.Values(mat.Col(nil, 1, kit.Draw(t, c, n, 1)))) {
			// Kolmogorov's statistic exceeds 2.2/√n once in 8000 samples.
			if !(u > 0 && u < 1 && math.Abs(u-float64(i)/n) < 2.2/math.Sqrt(n)) {
				t.Fatalf("%s%v: draw %d of %d in order is %v", c.Family().Name(), c.Params(), i, n, u)
			}
		}
	}
}

// Under independence 1 − K(w) is a gamma probability, and the 180° rotation changes nothing.
func TestTinyProbabilitiesKeepTheirDigits(t *testing.T) {
	x := -math.Log(0.999)
	rest := math.Exp(-x) * math.Pow(x, 10) / 3628800 * (1 + x/11 + x*x/132 + x*x*x/1716)
	kit.Close(t, "return period", kit.Must(kendall.Of(kit.Model("joe", 10, 1).Generator()).ReturnPeriod(0.999)), 1/rest, 1e-10)
	for _, d := range []int{3, 12, 40} {
		for _, u := range []float64{1e-5, 0.4} {
			got := kit.Must(kit.Model("gumbel-180", d, 1).CDF(kit.Point(slices.Repeat([]float64{u}, d)...)))[0]
			kit.Close(t, "rotated CDF", got, math.Pow(u, float64(d)), 1e-9)
		}
	}
}
