package selection_test

import (
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
)

// A mixture fits no family, so its likelihood disagrees with its K and its τ.
func TestLikeliestIsTheWinnerByMaximumLikelihood(t *testing.T) {
	for _, c := range []struct {
		most, some *copula.Copula
		rows, odd  int
		opts       selection.Options
	}{
		{kit.Model("gumbel", 3, 5), kit.Model("frank", 3, 18), 1000, 320, selection.Options{Families: families("gumbel", "frank", "joe")}},
		// These rows are enough for a pilot.
		{kit.Model("gumbel", 3, 5), kit.Model("frank", 3, 18), 9000, 2900, selection.Options{Families: families("gumbel", "frank", "joe")}},
		// τ cannot fit bb1 at all.
		{
			kit.Model("gumbel", 3, 1.7), kit.Model("gumbel-180", 3, 10), 2000, 600,
			selection.Options{Families: families("gumbel", "frank", "bb1"), Criterion: selection.AIC, Method: estimate.InverseTau},
		},
	} {
		data, odd := kit.Draw(t, c.most, c.rows, 1), kit.Draw(t, c.some, c.odd, 2)
		data.Copy(odd)
		sample, opts := kit.Rank(data, ""), c.opts
		got := kit.Must(selection.Select(t.Context(), sample, opts))
		opts.Method = estimate.PseudoLikelihood
		want := kit.Must(selection.Select(t.Context(), sample, opts))
		name := want.Models[0].Copula.Family().Name()
		if got.Likeliest == nil || want.Likeliest != nil || !strings.Contains(got.Verdict(), name+" would be first") {
			t.Fatalf("got\n%v\nbut the method mpl gives\n%v", got, want)
		}
		kit.Near(t, "the likeliest score", got.Likeliest.Score, want.Models[0].Score, 0.05)
	}
}

func TestNoLikeliestWhereTheWinnerStays(t *testing.T) {
	if got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Loss(), ""), selection.Options{})); got.Likeliest != nil {
		t.Error(got.Verdict())
	}
}
