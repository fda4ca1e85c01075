package ellipticalfit

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

// R: fitCopula(normalCopula() or tCopula(), pobs(loss), method = "mpl"), and cor(loss, method = "kendall").
func TestLossAgainstR(t *testing.T) {
	s := (*ranked.Sample)(kit.Rank(kit.Loss(), pseudoobs.Average))
	normal, heavy := fit(t, s, "gaussian", modelfit.PseudoLikelihood), fit(t, s, "t", modelfit.PseudoLikelihood)
	kit.Near(t, "Gaussian ρ", normal.Estimate().Params[0], 0.466957, 1e-5)
	kit.Near(t, "Gaussian log-likelihood", normal.Quality().LogLik, 182.0044, 1e-4)
	kit.Near(t, "t ρ", heavy.Estimate().Params[0], 0.4715, 1e-4)
	kit.Near(t, "df", heavy.Estimate().Params[1], 10.7, 0.05)
	kit.Near(t, "t log-likelihood", heavy.Quality().LogLik, 189.6958, 1e-4)
	byTau := fit(t, s, "t", modelfit.InverseTau)
	kit.Near(t, "τ", byTau.Estimate().Tau, 0.3154174815, 1e-9)
	if q := byTau.Quality(); byTau.status.Method != modelfit.InverseTau || q.Name != "t" || q.Parameters != 2 || !q.HasLogLik {
		t.Errorf("got %s and %+v", byTau.status.Method, q)
	}
}

func TestNoParameterRaisesTheMaximum(t *testing.T) {
	s := rank(draw(t, model("t", 4, 0.9, 0.5, -0.2, 0.4, 0, 0.3, 3), 60, 1))
	for _, family := range []string{"gaussian", "t"} {
		f := fit(t, s, family, modelfit.PseudoLikelihood)
		for k := range 2 * f.Quality().Parameters {
			moved := slices.Clone(f.Estimate().Params)
			moved[k/2] *= 1 + 0.02*float64(k%2*2-1)
			if near := logLik(t, s, model(family, 4, moved...)); near > f.Quality().LogLik+1e-5 {
				t.Errorf("%v has %v, above the fit's %v", moved, near, f.Quality().LogLik)
			}
		}
	}
}

// Each fit is compared with that of the same draws seen in full, which leaves little noise.
func TestIntervalsLeaveNoBias(t *testing.T) {
	const count = 8
	truth := model("t", 3, 0.7, -0.3, 0.2, 4)
	for k, how := range []string{"zeros", "levels", "censored", "missing"} {
		misses := make([][]float64, 3)
		for seed := range uint64(count) {
			u := draw(t, truth, 1000, seed)
			full, seen := fit(t, rank(u), "t", methods[k%2]), fit(t, observe(u, how), "t", methods[k%2])
			for j := range misses {
				misses[j] = append(misses[j], seen.Estimate().Params[j]-full.Estimate().Params[j])
			}
		}
		for _, miss := range misses {
			mean, sd := stat.MeanStdDev(miss, nil)
			kit.Near(t, how, mean, 0, 4*sd/math.Sqrt(count))
		}
	}
}

func test(t *testing.T, f *Fit, replicates, workers int) modelfit.Tests {
	return kit.Must(f.Test(t.Context(), resample.Options{Replicates: replicates, Seed: 1, Workers: workers}))
}

func TestNeitherWorkersNorRowOrderMatter(t *testing.T) {
	data := kit.Coarsen(draw(t, model("t", 3, 0.7, -0.3, 0.2, 4), 1100, 1), 20)
	reversed := mat.NewDense(1100, 3, nil)
	reversed.Apply(func(i, j int, _ float64) float64 { return data.At(1099-i, j) }, data)
	for _, method := range methods {
		a, b := fit(t, rank(data), "t", method), kit.Must(Estimator(rank(reversed), "t", method).Fit(t.Context(), 3)).(*Fit)
		if a.Quality() != b.Quality() || !reflect.DeepEqual(a.Estimate(), b.Estimate()) || !reflect.DeepEqual(test(t, a, 6, 1), test(t, b, 6, 3)) {
			t.Errorf("%s: %v differs from %v, or its test does", method, a.Estimate(), b.Estimate())
		}
	}
}

func TestFalseModelsAreRejectedByTheirCheck(t *testing.T) {
	for want, f := range map[string]*Fit{
		"radial":   fit(t, rank(draw(t, model("t", 2, 0.5, 4), 1000, 1)), "gaussian", ""),
		"symmetry": fit(t, rank(draw(t, kit.Model("clayton", 3, 1), 1000, 1)), "t", ""),
		"pairs":    kit.Must(Evaluate(t.Context(), rank(draw(t, model("t", 3, 0.3, 0.3, 0.45, 5), 1000, 1)), model("t", 3, 0.3, 0.3, 0.3, 5), 1)),
	} {
		got := test(t, f, 199, 0)
		if got.Combined.P > 0.02 || got.Checks[got.Deciding].Name != want {
			t.Errorf("want a rejection by %s; got %+v and %+v", want, got.Combined, got.Checks)
		}
		if given := want == "pairs"; given != (got.Replicates == nil) || given && got.WorstPair != [2]int{1, 2} {
			t.Errorf("%s: %d replicates, and the worst pair %v", want, len(got.Replicates), got.WorstPair)
		}
	}
}

// With 9 replicates, a p-value has the mean 0.55 and the standard deviation 0.29.
func TestTrueModelsHaveEvenPValues(t *testing.T) {
	const replicates = 9
	for how, count := range map[string]float64{"plain": 100, "zeros": 25} {
		mean := 0.0
		for seed := range uint64(count) {
			f := fit(t, observe(draw(t, model("t", 2, 0.5, 4), 150, seed), how), "t", "")
			mean += kit.Must(f.Test(t.Context(), resample.Options{Replicates: replicates, Seed: seed})).Combined.P / count
		}
		kit.Near(t, how, mean, 0.55, 3.5*0.29/math.Sqrt(count))
	}
}

// The normal scores' correlation has the variance (1 − ρ²)²/n (Klaassen and Wellner 1997).
func TestStandardError(t *testing.T) {
	f := fit(t, rank(draw(t, model("gaussian", 2, 0.6), 2000, 1)), "gaussian", modelfit.PseudoLikelihood)
	rho := f.Estimate().Params[0]
	kit.Close(t, "SE", test(t, f, 600, 0).Replicates.Uncertainty(f.Estimate()).ParamSE[0], (1-rho*rho)/math.Sqrt(2000), 0.1)
}

func TestWarnings(t *testing.T) {
	ring := mat.NewDense(100, 2, nil) // its columns are never extreme together
	ring.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64(i) + float64(j)*math.Pi/2) }, ring)
	for want, f := range map[string]*Fit{
		"upper end":             fit(t, rank(ring), "t", ""),
		"not positive definite": fit(t, rank(draw(t, kit.Model("gumbel", 20, 2), 25, 1)), "gaussian", modelfit.InverseTau),
	} {
		if got := strings.Join(f.status.Warnings, "; "); !strings.Contains(got, want) {
			t.Errorf("%v: got %q, want %q", f.Model(), got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	u := draw(t, kit.Model("gumbel", 3, 2), 40, 1)
	twice, apart := mat.DenseCopyOf(u), mat.DenseCopyOf(u)
	twice.SetCol(2, mat.Col(nil, 0, u))
	for i := range 40 {
		apart.Set(i, i%2, math.NaN())
	}
	for want, e := range map[string]modelfit.Estimator{
		"gaussian and t":         Estimator(rank(u), "normal", ""),
		"fits no parameters":     Estimator(rank(u), "t", modelfit.Fixed),
		"more rows than columns": Estimator(rank(draw(t, kit.Model("gumbel", 12, 2), 12, 1)), "t", ""),
		"1 and 3 determine":      Estimator(observe(twice, "zeros"), "t", ""),
		"1 and 2 share 0":        Estimator(observe(apart, "plain"), "t", ""),
	} {
		if _, err := e.Fit(t.Context(), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Estimator(observe(u, "zeros"), "t", "").Fit(cancelled, 1); err == nil {
		t.Error("a cancelled fit went on")
	}
}
