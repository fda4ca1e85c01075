package selection_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
)

func families(names ...string) []copula.Family {
	var list []copula.Family
	for _, name := range names {
		list = append(list, kit.Family(name))
	}
	return list
}

func TestGumbelIsTheBestClassicalFamilyOnLoss(t *testing.T) {
	opts := selection.Options{Families: families("independence", "clayton", "gumbel", "frank", "joe", "amh"), Test: 1, Replicates: 99, Seed: 1}
	got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Loss(), ""), opts))
	best := got.Models[0]
	if best.Copula.Family().Name() != "gumbel" || got.Criterion != selection.BIC || best.Tests == nil || got.Models[1].Tests != nil {
		t.Fatalf("%s", got.Verdict())
	}
	kit.Near(t, "theta", best.Copula.Params()[0], 1.461, 0.005)
}

func TestVerdictOpensWithRejection(t *testing.T) {
	opts := selection.Options{Families: families("clayton", "independence"), Test: 2, Replicates: 99}
	got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Loss(), ""), opts)).Verdict()
	if !strings.HasPrefix(got, "No model fits") || !strings.Contains(got, "best model is clayton") {
		t.Error(got)
	}
}

func TestInapplicableFamilyIsSkippedWithItsReason(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("joe", 3, 2), 100, 1), "")
	got := kit.Must(selection.Select(t.Context(), sample, selection.Options{Families: families("joe-90", "joe")}))
	if len(got.Models) != 1 || len(got.Skipped) != 1 || !strings.Contains(got.Skipped[0].Reason, "only in dimension 2") {
		t.Errorf("%+v", got)
	}
}

func TestCandidatesSuitTheSignOfTau(t *testing.T) {
	bases := []generator.Family{kit.Family("independence").Base, kit.Family("frank").Base, kit.Family("joe").Base}
	for want, truth := range map[string]*copula.Copula{
		"independence frank joe joe-180":           kit.Model("frank", 2, 4),
		"independence frank joe joe-90 joe-270":    kit.Model("frank", 2, -4),
		"independence frank joe frank-180 joe-180": kit.Model("frank", 3, 4),
	} {
		var names []string
		for _, f := range selection.Candidates(kit.Rank(kit.Draw(t, truth, 100, 1), ""), bases) {
			names = append(names, f.Name())
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Every family of the catalogue must come through fitting, ranking and testing.
func TestEachKindOfModelIsFoundInItsOwnSample(t *testing.T) {
	for _, truth := range []*copula.Copula{
		kit.Model("nelsen2", 2, 3), kit.Model("pareto-simplex-270", 2, 0.5), kit.Model("clayton", 2, -0.7), kit.Model("pareto-simplex", 3, 0.8),
	} {
		sample := kit.Rank(kit.Draw(t, truth, 1500, 1), "")
		opts := selection.Options{Families: selection.Candidates(sample, generator.All()), Test: 99, Replicates: 2}
		got := kit.Must(selection.Select(t.Context(), sample, opts))
		if got.Criterion != selection.Distance || got.Models[0].Copula.Family().Name() != truth.Family().Name() {
			t.Errorf("%s: %s", truth.Family().Name(), got.Verdict())
		}
	}
}

// Nearly all W_i are 0 here, as they are under the lower bound.
func TestWeakDependenceInManyDimensions(t *testing.T) {
	for _, truth := range []*copula.Copula{
		kit.Model("independence", 20), kit.Must(kit.Family("clayton").AtTau(0.05, 20)), kit.Model("gamma-simplex", 8, 20),
	} {
		opts := selection.Options{Families: families("independence", "clayton", "clayton-180", "gumbel", "gamma-simplex")}
		got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Draw(t, truth, 500, 1), ""), opts))
		if best := got.Models[0].Copula; best.Family().Name() != truth.Family().Name() || math.Abs(best.Tau()-truth.Tau()) > 0.015 {
			t.Errorf("%s with τ = %v: %s", truth.Family().Name(), truth.Tau(), got.Verdict())
		}
	}
}
