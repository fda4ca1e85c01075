package generator_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/model/radius"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/series"
)

func ExampleFromSeries() {
	// The Laplace transform of an inverse Gaussian law: exp(1 − √(1 + 2x)).
	psi := func(x series.Series) series.Series {
		return series.Const(1).Sub(x.MulConst(2).AddConst(1).Sqrt()).Exp()
	}
	g, err := generator.FromSeries(psi, 5)
	if err != nil {
		fmt.Println(err)
		return
	}
	logX := make([]float64, 1)
	g.LogInverse(logX, []float64{-2})
	fmt.Printf("ψ⁻¹(e⁻²) = %.6f\n", math.Exp(logX[0]))

	_, err = generator.FromSeries(func(x series.Series) series.Series { return series.Const(1).Sub(x).Pow(3) }, 5)
	fmt.Println(err)
	// Output:
	// ψ⁻¹(e⁻²) = 4.000000
	// ψ is not 5-monotone, so it gives no copula in dimension 5: its derivative of order 3 jumps at x = 1
}

func logTermsAt(g generator.Generator, logX float64) []float64 {
	logT, rows := make([]float64, g.Dim()), make([][]float64, g.Dim())
	for k := range rows {
		rows[k] = logT[k : k+1]
	}
	g.LogTerms(rows, 1, []float64{logX})
	return logT
}

// The built-in families stand in for high precision, against which they are tested.
func TestSeriesMatchesBuiltInFamilies(t *testing.T) {
	for _, c := range []struct {
		name    string
		formula func(float64) formula
		theta   float64
		d       int
	}{
		{"clayton", claytonFormula, 0, 40}, {"clayton", claytonFormula, 2, 10}, {"clayton", claytonFormula, 2000, 5},
		{"clayton", plainClaytonFormula, -0.2, 4}, {"clayton", claytonFormula, -0.01, 4},
		{"gumbel", gumbelFormula, 1.5, 100}, {"gumbel", gumbelFormula, 20, 10},
		{"frank", frankFormula, 4, 30}, {"frank", frankFormula, -5, 2}, {"amh", amhFormula, 0.7, 10},
	} {
		got := kit.Must(generator.FromSeries(c.formula(c.theta), c.d))
		want := kit.Model(c.name, c.d, c.theta).Generator()
		for _, u := range []float64{0, 1e-12, 1e-5, 0.03, 0.4, 0.9, 0.999, 1 - 1e-7, 1 - 1e-9, 1 - 1e-14, 1} {
			what := fmt.Sprintf("%s(%v) at u = %v: ", c.name, c.theta, u)
			logX, tolerance := radius.One(want.LogInverse, math.Log(u)), 1e-11
			if u > 0.999 {
				tolerance = 1e-7
			}
			kit.Near(t, what+"log x", radius.One(got.LogInverse, math.Log(u)), logX, tolerance*min(max(1, math.Abs(logX)), 1e3))
			if u == 0 {
				continue
			}
			kit.Close(t, what+"log ψ", radius.One(got.LogPsi, logX), math.Log(u), tolerance)
			gotT := logTermsAt(got, logX)
			for k, logT := range logTermsAt(want, logX) {
				kit.Near(t, fmt.Sprint(what, "log t_", k+1), gotT[k], logT, 1e-10)
			}
		}
	}
}

func TestSeriesKeepsItsTermsWhereItsValueCancels(t *testing.T) {
	got, want := kit.Must(generator.FromSeries(plainJoeFormula(2), 40)), kit.Model("joe", 40, 2).Generator()
	for _, x := range []float64{5, 20, 45, 80} {
		kit.Close(t, fmt.Sprint("P(R > ", x, ")"), radius.SurvivalAt(got, math.Log(x)), radius.SurvivalAt(want, math.Log(x)), 1e-10)
	}
}

func TestSeriesTakesDerivativesFromTheRight(t *testing.T) {
	// Example 4.5, branching the other way: P(R = 1) = 2/3 and P(R = 2) = 1/3.
	g := kit.Must(generator.FromSeries(func(x series.Series) series.Series {
		if x.Value() <= 1 {
			return oneMinus(x.MulConst(5.0 / 6))
		}
		return oneMinus(x.MulConst(0.5)).MulConst(1.0 / 3)
	}, 2))
	for r, want := range map[float64]float64{0.999: 1, 1: 1.0 / 3, 1.999: 1.0 / 3, 2: 0, 5: 0} {
		kit.Near(t, fmt.Sprint("P(R > ", r, ")"), radius.SurvivalAt(g, math.Log(r)), want, 1e-14)
	}
	for w, want := range map[float64]float64{1e-9: 1.0 / 3, 0.16: 1.0 / 3, 1.0 / 6: 1, 0.5: 1} {
		got := radius.One(func(dst, logW []float64) { radius.Kendall(g, dst, logW) }, math.Log(w))
		kit.Near(t, fmt.Sprint("K at ", w), got, want, 1e-14)
	}
}

func TestUsersFamilyIsFittedTestedAndRanked(t *testing.T) {
	for _, c := range []struct {
		name    string
		formula func(float64) formula
		theta   float64
		d       int
	}{{"gumbel", gumbelFormula, 2, 3}, {"clayton", claytonFormula, 1.5, 2}, {"clayton", claytonFormula, -0.3, 3}} {
		builtIn := kit.Family(c.name)
		own := copula.Family{Base: generator.Family{
			Name: "own", Params: builtIn.Base.Params,
			Build: func(params []float64, d int) (generator.Generator, error) {
				return generator.FromSeries(c.formula(params[0]), d)
			},
		}}
		sample := kit.Rank(kit.Draw(t, kit.Model(c.name, c.d, c.theta), 200, 1), "")
		got := kit.Must(estimate.Fit(t.Context(), sample, own, estimate.Options{}))
		want := kit.Must(estimate.Fit(t.Context(), sample, builtIn, estimate.Options{}))
		kit.Close(t, c.name+": θ", got.Copula.Params()[0], want.Copula.Params()[0], 1e-6)
		kit.Close(t, c.name+": D", got.Distance, want.Distance, 1e-8)
		kit.Near(t, c.name+": τ", got.Copula.Tau(), want.Copula.Tau(), 1e-6)

		opts := gof.Options{Replicates: 99, Seed: 1}
		gotTest, wantTest := kit.Must(gof.Test(t.Context(), sample, got, opts)), kit.Must(gof.Test(t.Context(), sample, want, opts))
		kit.Close(t, c.name+": statistic", gotTest.Kendall.Statistic, wantTest.Kendall.Statistic, 1e-8)
		// The samplers differ, so the p-values agree to three standard errors.
		kit.Near(t, c.name+": Kendall p", gotTest.Kendall.P, wantTest.Kendall.P, 3*math.Sqrt(2*0.25/99))
		kit.Near(t, c.name+": radial p", gotTest.Radial.P, wantTest.Radial.P, 3*math.Sqrt(2*0.25/99))

		candidates := []copula.Family{kit.Family("independence"), own, builtIn}
		ranking := kit.Must(selection.Select(t.Context(), sample, selection.Options{Families: candidates}))
		if len(ranking.Models) != 3 || ranking.Models[2].Copula.Family().Name() != "independence" {
			t.Fatalf("%s: %s", c.name, ranking.Verdict())
		}
		kit.Close(t, c.name+": score", ranking.Models[0].Score, ranking.Models[1].Score, 1e-5)
	}
}

func BenchmarkFromSeries(b *testing.B) {
	for name, psi := range map[string]formula{"gumbel": gumbelFormula(2), "clayton": claytonFormula(2), "bounded": claytonFormula(-0.09)} {
		for _, d := range []int{2, 10} {
			b.Run(fmt.Sprint(name, "/", d), func(b *testing.B) {
				for b.Loop() {
					kit.Must(generator.FromSeries(psi, d))
				}
			})
		}
	}
}
