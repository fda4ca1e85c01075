package selection_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
)

// collapses lists the collapsed fits, best first.
func collapses(r *selection.Result) string {
	var found []string
	for _, m := range r.Models {
		if m.SameAs != "" {
			found = append(found, m.Copula.Family().Name()+"="+m.SameAs)
		}
	}
	return strings.Join(found, " ")
}

// Among the distinct fits are the near twins gamma-simplex and gumbel, and joe and clayton-180.
func TestCollapsesOnLoss(t *testing.T) {
	got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Loss(), ""), selection.Options{}))
	if want := "bb1=gumbel bb8-180=frank bb6-180=gumbel-180"; collapses(got) != want {
		t.Errorf("got %s, want %s", collapses(got), want)
	}
}

func TestACollapsedFitIsNoRivalAndUsesNoTest(t *testing.T) {
	sample := kit.Rank(kit.Loss(), "")
	for count, want := range map[int]string{2: "gumbel joe", math.MaxInt: "gumbel bb1 joe"} {
		got := kit.Must(selection.Select(t.Context(), sample, selection.Options{Families: families("bb1", "gumbel", "joe"), Test: count, Replicates: 1}))
		var tested []string
		for _, m := range got.Models {
			if m.Tests != nil {
				tested = append(tested, m.Copula.Family().Name())
			}
		}
		if strings.Join(tested, " ") != want || !strings.Contains(got.Verdict(), "ahead of joe") {
			t.Errorf("tested %v, want %s:\n%v", tested, want, got)
		}
	}
}

func TestTheSameFamilyUnderAnotherName(t *testing.T) {
	own := kit.Family("frank")
	own.Base.Name = "own"
	for _, c := range []struct {
		name string
		dim  int
		twin copula.Family
		same bool
	}{
		{"a rotation of two columns", 2, kit.Family("frank-180"), true},
		{"a rotation of three", 3, kit.Family("frank-180"), false},
		{"a user's family", 2, own, true},
	} {
		tied := kit.Rank(kit.Coarsen(kit.Draw(t, kit.Model("frank", c.dim, 4), 300, 1), 5), "")
		got := kit.Must(selection.Select(t.Context(), tied, selection.Options{Families: append(families("frank"), c.twin)}))
		if (got.Models[1].SameAs != "") != c.same || strings.Contains(got.Verdict(), "ahead of") == c.same {
			t.Errorf("%s:\n%v", c.name, got)
		}
	}
}

func TestFamiliesThatOnlyMeetAreDistinct(t *testing.T) {
	for _, c := range []struct {
		truth *copula.Copula
		names []string
	}{
		{kit.Model("clayton", 2, 4), []string{"clayton", "amh"}}, // AMH ends at Clayton's θ = 1
		{kit.Model("joe", 2, 30), []string{"joe", "clayton-180"}},
		{kit.Model("frank", 2, 0.1), []string{"frank", "amh"}},
	} {
		got := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Draw(t, c.truth, 2000, 1), ""), selection.Options{Families: families(c.names...)}))
		if collapses(got) != "" {
			t.Error(got)
		}
	}
}
