package selection_test

import (
	"slices"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
)

func TestAllTriesTheWholeCatalogueOnce(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("gumbel", 2, 2), 60, 1), "")
	r := kit.Must(selection.Select(t.Context(), sample, selection.Options{
		All: true, Criterion: selection.BIC, Families: []copula.Family{kit.Family("gumbel"), kit.Family("joe-90")}, Others: []estimate.Other{{Name: "t"}},
	}))
	tried := map[string]int{}
	for _, m := range r.Ranking() {
		tried[m.Name()]++
	}
	for _, s := range r.Skipped {
		tried[s.Family]++
	}
	for name, want := range map[string]int{"gumbel": 1, "gumbel-180": 1, "nelsen2": 1, "joe-90": 1, "clayton-90": 0, "gaussian": 1, "t": 1, "tree": 0} {
		if tried[name] != want {
			t.Errorf("%s was tried %d times, want %d", name, tried[name], want)
		}
	}
}

func TestAllSaysWhichKindsItLeavesOut(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("gumbel", 31, 2), 40, 1), "")
	r := kit.Must(selection.Select(t.Context(), sample, selection.Options{All: true, Criterion: selection.Distance, Others: []estimate.Other{{Name: "gaussian"}}}))
	if want := "tree and t were not tried, as there are over 30 columns; name them to fit them"; !slices.Contains(r.Warnings, want) {
		t.Errorf("got %q, want %q", r.Warnings, want)
	}
}
