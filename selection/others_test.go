package selection_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func ranksOf(t *testing.T, truth copula.Model, n int) *pseudoobs.Sample {
	return kit.Rank(kit.Must(truth.Sample(t.Context(), n, copula.SampleOptions{Seed: 1})), pseudoobs.Adjust)
}

func TestATrueTIsBestOfAllAndTested(t *testing.T) {
	sample := ranksOf(t, kit.Must(elliptical.New("t", []float64{0.7, -0.3, 0.1, 3}, 3)), 500)
	r := kit.Must(selection.Select(t.Context(), sample, selection.Options{Test: 1, Replicates: 19}))
	best := r.Best()
	if best.Name() != "t" || best.Copula != nil || best.Tests == nil || best.Uncertainty == nil || r.Others[1].Tests != nil {
		t.Fatalf("got\n%v", r)
	}
	if slices.ContainsFunc(r.Models, func(m selection.Model) bool { return m.Copula == nil }) || r.Models[0].Tests == nil {
		t.Errorf("Models must stay the Archimedean fits, with the best tested:\n%v", r)
	}
	if !strings.Contains(r.Verdict(), "The best model is t (mean τ") || !strings.Contains(r.Verdict(), r.Models[0].Name()) {
		t.Error(r.Verdict())
	}
}

func TestAFlatTreeIsTheSameAsItsFamily(t *testing.T) {
	r := kit.Must(selection.Select(t.Context(), ranksOf(t, kit.Model("frank", 4, 5), 400), selection.Options{}))
	at := slices.IndexFunc(r.Others, func(m selection.Model) bool { return m.Name() == "tree" })
	if r.Best().Name() != "frank" || r.Others[at].SameAs != "frank" {
		t.Errorf("got\n%v", r)
	}
}

func TestOthersAreFittedOnlyByDefaultOrByName(t *testing.T) {
	sample := ranksOf(t, kit.Model("frank", 3, 5), 60)
	for want, opts := range map[int][]selection.Options{
		3: {{}},
		1: {{Families: []copula.Family{kit.Family("joe")}, Others: []estimate.Other{{Name: "t"}}}},
		0: {{Families: []copula.Family{kit.Family("joe")}}, {Others: []estimate.Other{}}, {Criterion: selection.Distance}, {Others: []estimate.Other{{Name: "vine"}}}},
	} {
		for _, o := range opts {
			if got := kit.Must(selection.Select(t.Context(), sample, o)).Others; len(got) != want {
				t.Errorf("%+v: %d others, want %d", o, len(got), want)
			}
		}
	}
}

func TestAnotherSamplesFitIsNotTested(t *testing.T) {
	truth := kit.Model("frank", 3, 5)
	fit := kit.Must(estimate.FitOther(t.Context(), ranksOf(t, truth, 60), estimate.Other{Name: "gaussian"}, estimate.Options{}))
	for _, stray := range []estimate.Result{fit, {Model: fit.Model}} {
		if _, err := gof.Test(t.Context(), ranksOf(t, truth, 70), stray, gof.Options{Replicates: 19}); err == nil {
			t.Error("it was accepted")
		}
	}
}

func TestASingularCandidateDoesNotHideTheOthers(t *testing.T) {
	opts := selection.Options{Families: []copula.Family{kit.Family("frank"), kit.Family("nelsen2")}, Others: []estimate.Other{{Name: "t"}}}
	heavy := kit.Must(selection.Select(t.Context(), ranksOf(t, kit.Must(elliptical.New("t", []float64{0.5, 2}, 2)), 500), opts))
	if heavy.Criterion != selection.BIC || heavy.Best().Name() != "t" {
		t.Errorf("got\n%v", heavy)
	}
	frank := kit.Must(selection.Select(t.Context(), ranksOf(t, kit.Model("frank", 2, 8), 500), opts))
	if frank.Criterion != selection.Distance || len(frank.Others) != 0 || len(frank.Skipped) != 1 {
		t.Errorf("got\n%v\n%v", frank, frank.Skipped)
	}
}

// With few rows, the matrix of sin(πτ/2) is nearly singular, and has a poor likelihood.
func TestAShortGaussianSampleIsRankedAtItsMaximum(t *testing.T) {
	var correlations []float64
	for a := range 10 {
		for b := a + 1; b < 10; b++ {
			correlations = append(correlations, math.Pow(0.9, float64(b-a)))
		}
	}
	truth := kit.Must(elliptical.New("gaussian", correlations, 10))
	sample := ranksOf(t, truth, 40)
	fitted := kit.Must(estimate.FitOther(t.Context(), sample, estimate.Other{Name: "gaussian"}, estimate.Options{})).Likelihood.LogLik
	if given := kit.Must(estimate.EvaluateModel(t.Context(), sample, truth, estimate.Options{})).Likelihood.LogLik; fitted < given {
		t.Errorf("the fit has the log-likelihood %v, and the truth %v", fitted, given)
	}
}

func TestLargeTiedSamplesLeaveTheOthersOut(t *testing.T) {
	u := kit.Draw(t, kit.Model("frank", 10, 3), 26_000, 1)
	plain, tied := selection.OtherCandidates(kit.Rank(u, pseudoobs.Adjust)), selection.OtherCandidates(kit.Rank(kit.Coarsen(u, 5), pseudoobs.Adjust))
	if len(plain) != 3 || len(tied) != 0 {
		t.Errorf("without ties %v, and with them %v", plain, tied)
	}
}
