package selection_test

import (
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testkit"
	"github.com/fitcop/fitcop/selection"
)

func families(names ...string) []copula.Family {
	var list []copula.Family
	for _, name := range names {
		list = append(list, kit.Family(name))
	}
	return list
}

func TestGumbelWinsOnLoss(t *testing.T) {
	got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Loss(), ""), selection.Options{Test: 1, Replicates: 99, Seed: 1}))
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
