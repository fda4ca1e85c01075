package estimate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

func fit(t *testing.T, sample *pseudoobs.Sample, family string, method estimate.Method) estimate.Result {
	return kit.Must(estimate.Fit(t.Context(), sample, kit.Family(family), estimate.Options{Method: method}))
}

// At n = 4000 the standard error of τ is at most 0.011, so 0.035 is over three.
func TestSimulatedSamplesGiveBackTheirParameter(t *testing.T) {
	type model struct {
		family string
		theta  float64
		dims   []int
	}
	all := []int{2, 5, 20}
	for seed, m := range []model{
		{"clayton", 2, all}, {"gumbel", 2, all}, {"frank", 5, all}, {"joe", 2.5, all}, {"amh", 0.8, all},
		{"gumbel", 30, all}, {"clayton", -0.6, []int{2}}, {"clayton", -0.2, []int{4}}, {"frank", -6, []int{2}},
	} {
		for _, d := range m.dims {
			truth := kit.Model(m.family, d, m.theta)
			got := fit(t, kit.Rank(kit.Draw(t, truth, 4000, uint64(seed)), ""), m.family, estimate.Kendall)
			what := fmt.Sprintf("%s(%v), d = %d", m.family, m.theta, d)
			kit.Near(t, what+": tau", got.Copula.Tau(), truth.Tau(), 0.035)
			kit.Close(t, what+": theta", got.Copula.Params()[0], m.theta, 0.12)
			if !got.Converged || got.OnBoundary {
				t.Errorf("%s: %+v", what, got)
			}
		}
	}
}

func TestDistanceIsTheIntegral(t *testing.T) {
	for _, d := range []int{2, 6} {
		sample := kit.Rank(kit.Draw(t, kit.Model("frank", d, 4), 301, 1), "")
		got := fit(t, sample, "gumbel", estimate.Kendall)
		empirical, model := kendall.Estimate(sample, kendall.Options{}), kendall.Of(got.Copula.Generator())
		const steps = 30000 // a multiple of n − 1, so that K_n is constant on each
		integral := 0.0
		for i := range steps {
			w := (float64(i) + 0.5) / steps
			integral += math.Pow(kit.Must(empirical.At(w))-kit.Must(model.At(w)), 2) / steps
		}
		kit.Close(t, "distance", got.Distance, integral, 2e-3)
	}
}

func TestEndsOfTheRangeAreReported(t *testing.T) {
	negative := kit.Rank(kit.Draw(t, kit.Model("frank", 2, -5), 300, 1), "")
	if got := fit(t, negative, "gumbel", ""); got.Copula.Params()[0] != 1 || !got.OnBoundary || !got.Converged || len(got.Warnings) == 0 {
		t.Errorf("gumbel on negative dependence: %+v", got)
	}
	comonotone := mat.NewDense(200, 2, nil)
	comonotone.Apply(func(i, _ int, _ float64) float64 { return float64(i) }, comonotone)
	if got := fit(t, kit.Rank(comonotone, ""), "frank", ""); got.Copula.Tau() < 0.98 {
		t.Errorf("frank on perfect dependence: τ = %v", got.Copula.Tau())
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := estimate.Fit(ctx, kit.Rank(kit.Loss(), ""), kit.Family("joe"), estimate.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestGammaSimplexRecoversNegativeDependence(t *testing.T) {
	truth := kit.Model("gamma-simplex", 4, 12)
	got := fit(t, kit.Rank(kit.Draw(t, truth, 4000, 1), ""), "gamma-simplex", estimate.Kendall)
	if truth.Tau() > -0.1 {
		t.Fatalf("the truth has τ = %v", truth.Tau())
	}
	kit.Near(t, "tau", got.Copula.Tau(), truth.Tau(), 0.02)
}

// No point of a fine lattice, each fitted as a family of one member, may be
// nearer than the fit.
func TestTwoParameterFitsAreGlobal(t *testing.T) {
	for seed, truth := range []*copula.Copula{
		kit.Model("frank", 2, 4), kit.Model("bb7", 2, 3, 0.3), kit.Model("clayton", 3, 5), kit.Model("joe", 2, 8), kit.Model("independence", 2),
	} {
		sample := kit.Rank(kit.Draw(t, truth, 200, uint64(seed)), "")
		for _, name := range []string{"bb1", "bb6", "bb7", "bb8"} {
			var lattice []copula.Family
			values := []float64{0.001, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.95, 0.99, 1, 1.03, 1.1, 1.3, 1.6, 2, 2.5, 3, 4, 5, 6.5, 8, 11, 20, 50, 400}
			for _, a := range values {
				for _, b := range values {
					if c, err := copula.New(name, []float64{a, b}, truth.Dim()); err == nil {
						lattice = append(lattice, kit.Must(copula.FromGenerator(fmt.Sprint(a, b), c.Generator(), copula.Unrotated)).Family())
					}
				}
			}
			best := fit(t, sample, name, estimate.Kendall)
			others, _ := estimate.FitAll(t.Context(), sample, lattice, estimate.Options{})
			for _, other := range others {
				if other.Distance < best.Distance*(1-1e-9) {
					t.Errorf("%s on %s: D = %v at %v, but %v at %s", name, truth.Family().Name(), best.Distance, best.Copula.Params(), other.Distance, other.Copula.Family().Name())
				}
			}
		}
	}
}
