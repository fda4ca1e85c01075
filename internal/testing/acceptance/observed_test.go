package acceptance

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func readCase(t *testing.T, name string, censored map[string]string) *pseudoobs.Sample {
	data := kit.Must(datafile.Read(t.Context(), "testdata/fits/"+name+".csv", datafile.Options{Censored: censored}))
	return kit.Must(data.Rank(pseudoobs.Options{Seed: 1}))
}

func fitAndTest(t *testing.T, sample *pseudoobs.Sample, family string, method estimate.Method) (estimate.Result, gof.Result) {
	fit := kit.Must(estimate.Fit(t.Context(), sample, kit.Family(family), estimate.Options{Method: method}))
	return fit, kit.Must(gof.Test(t.Context(), sample, fit, gof.Options{Replicates: 199, Seed: 1}))
}

func mustHold(t *testing.T, what string, tests gof.Result, interval [2]float64, truth float64) {
	t.Helper()
	if tests.Combined.P <= 0.05 || truth < interval[0] || truth > interval[1] {
		t.Errorf("%s: p = %v, and the interval for %v is %v", what, tests.Combined.P, truth, interval)
	}
}

// The rows of both files had τ = 0.589 before they were censored.
func TestCensoringThatColumnsShare(t *testing.T) {
	for _, name := range []string{"shared-censoring", "separate-censoring"} {
		sample := readCase(t, name, map[string]string{"t1": "c1", "t2": "c2"})
		for _, method := range []estimate.Method{estimate.Kendall, estimate.PseudoLikelihood, estimate.InverseTau} {
			fit, tests := fitAndTest(t, sample, "gumbel", method)
			kit.Near(t, name+", "+string(method), fit.Copula.Tau(), 0.589, 0.03)
			mustHold(t, name+", "+string(method), tests, tests.Uncertainty.TauInterval, 0.589)
		}
	}
}

// Columns 1 and 2 share a limit, on different scales, and 3 and 4 share another.
func TestTwoSharedLimitsUnderARotation(t *testing.T) {
	const n = 4000
	truth := kit.Model("clayton-180", 4, 2)
	u, limits := kit.Draw(t, truth, n, 1), kit.Draw(t, kit.Model("independence", 2), n, 2)
	flags := map[int][]bool{0: make([]bool, n), 1: make([]bool, n), 2: make([]bool, n), 3: make([]bool, n)}
	u.Apply(func(i, j int, v float64) float64 {
		flags[j][i] = v > limits.At(i, j/2)
		return math.Pow(min(v, limits.At(i, j/2)), float64(j+1))
	}, u)
	sample := kit.Must(pseudoobs.New(u, pseudoobs.Options{Censored: flags}))
	fit := kit.Must(estimate.Fit(t.Context(), sample, truth.Family(), estimate.Options{}))
	kit.Near(t, "τ", fit.Copula.Tau(), 0.5, 0.03) // about three standard errors
}

func TestBoundedSupport(t *testing.T) {
	result := kit.Must(selection.Select(t.Context(), readCase(t, "negclayton", nil), selection.Options{Test: 1, Replicates: 199, Seed: 1}))
	best := result.Models[0]
	if best.Copula.Family().Name() != "clayton" {
		t.Fatalf("the best model is %v", best.Copula)
	}
	mustHold(t, "the best model", *best.Tests, best.Uncertainty.ParamInterval[0], -0.6)

	fit, tests := fitAndTest(t, readCase(t, "negclayton-mpl", nil), "clayton", estimate.PseudoLikelihood)
	kit.Near(t, "θ", fit.Copula.Params()[0], -0.7, 0.03)
	mustHold(t, "by likelihood", tests, tests.Uncertainty.ParamInterval[0], -0.7)
}

func TestEveryEdgeOfASupportHasALikelihood(t *testing.T) {
	for name, c := range map[string]struct {
		d     int
		param float64
	}{"clayton": {3, -0.45}, "clayton-90": {2, -0.9}, "pareto-simplex": {2, 1}, "reciprocal-uniform": {3, 8}} {
		truth := kit.Model(name, c.d, c.param)
		for seed := range uint64(5) {
			u := kit.Draw(t, truth, 600, seed)
			for _, data := range []*mat.Dense{u, kit.Coarsen(u, 30)} {
				sample := kit.Rank(data, "")
				if l := kit.Must(estimate.Evaluate(t.Context(), sample, truth, estimate.Options{})).Likelihood; !(l.LogLik > 0) {
					t.Errorf("%v, seed %d: the true model has the log-likelihood %v", truth, seed, l.LogLik)
				}
				fit := kit.Must(estimate.Fit(t.Context(), sample, truth.Family(), estimate.Options{Method: estimate.PseudoLikelihood}))
				kit.Near(t, truth.String(), fit.Copula.Tau(), truth.Tau(), 0.08) // three times 2/(3√n)
			}
		}
	}
}

func TestFewRowsOfManyColumns(t *testing.T) {
	sample := readCase(t, "independent-10x30", nil)
	if best := kit.Must(selection.Select(t.Context(), sample, selection.Options{})).Models[0].Copula; best.Family().Name() != "independence" {
		t.Errorf("the best model is %v", best)
	}
	const samples = 20
	for _, family := range []string{"clayton", "gumbel", "frank", "joe-180"} {
		mean := 0.0
		for seed := range uint64(samples) {
			sample := kit.Rank(kit.Draw(t, kit.Model("independence", 30), 10, seed), "")
			mean += kit.Must(estimate.Fit(t.Context(), sample, kit.Family(family), estimate.Options{})).Copula.Tau() / samples
		}
		kit.Near(t, family+": the mean τ", mean, 0, 0.03)
	}
}

func TestThreeRowsGiveAWideInterval(t *testing.T) {
	for _, family := range []string{"clayton", "frank", "gumbel", "bb1"} {
		_, tests := fitAndTest(t, readCase(t, "n3", nil), family, "")
		if u := tests.Uncertainty; u.TauInterval[0] > 0.5 || u.ParamInterval[0][1]-u.ParamInterval[0][0] < 1 {
			t.Errorf("%s: %+v", family, u)
		}
	}
}

// With the third column empty in some rows, those rows are a sample of the first two.
func TestEmptyCellsLeaveAMarginOfTheCopula(t *testing.T) {
	const n = 3000
	truth := kit.Model("gumbel-180", 3, 2)
	u := kit.Draw(t, truth, n, 1)
	whole := kendall.Tau(kit.Rank(u, ""), 1)[0][1]
	for i := 0; i < n; i += 2 {
		u.Set(i, 2, math.NaN())
	}
	if _, err := pseudoobs.New(u, pseudoobs.Options{}); err == nil {
		t.Error("a NaN was accepted unasked")
	}
	sample := kit.Must(pseudoobs.New(u, pseudoobs.Options{KeepMissing: true}))
	for _, method := range []estimate.Method{estimate.Kendall, estimate.PseudoLikelihood, estimate.InverseTau} {
		fit := kit.Must(estimate.Fit(t.Context(), sample, truth.Family(), estimate.Options{Method: method}))
		kit.Near(t, string(method), fit.Copula.Tau(), 0.5, 0.03)
	}
	tau := kendall.Tau(sample, 1)
	kit.Near(t, "τ of the whole columns", tau[0][1], whole, 1e-12)
	kit.Near(t, "τ over the rows with both", tau[0][2], 0.5, 0.04)
	if ranks := sample.Uniforms(); !math.IsNaN(ranks.At(0, 2)) || math.Abs(ranks.At(1, 2)-u.At(1, 2)) > 0.05 {
		t.Errorf("the third column starts with %v and %v", ranks.At(0, 2), ranks.At(1, 2))
	}
	u.Set(4, 1, math.NaN())
	if _, err := pseudoobs.New(u, pseudoobs.Options{KeepMissing: true}); err == nil {
		t.Error("a row with one value was accepted")
	}
}
