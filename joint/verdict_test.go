package joint_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

// fitExponentials fits the named families to unit exponentials under a Clayton copula.
func fitExponentials(t *testing.T, family, second string, replicates int) *joint.Result {
	u := kit.Draw(t, kit.Model("clayton", 2, 3), 400, 1)
	u.Apply(func(_, _ int, u float64) float64 { return -math.Log1p(-u) }, u)
	return kit.Must(joint.Fit(t.Context(), []margin.Sample{{Values: mat.Col(nil, 0, u)}, {Values: mat.Col(nil, 1, u)}}, joint.Options{
		Families: []copula.Family{kit.Family(family)}, Margins: [][]margin.Spec{{{Family: "exponential"}}, {{Family: second}}}, Test: 3, Replicates: replicates,
	}))
}

func TestTestsWithoutReplicatesGetAWarning(t *testing.T) {
	const warning = "nothing was tested, because the option Replicates is 0"
	for replicates, want := range map[int]bool{0: true, 19: false} {
		if r := fitExponentials(t, "clayton", "exponential", replicates); slices.Contains(r.Warnings, warning) != want || (r.Tests == nil) != want {
			t.Errorf("%d replicates: tests %v, with %q", replicates, r.Tests, r.Warnings)
		}
	}
}

func TestAModelIsRejectedWithAnyOfItsParts(t *testing.T) {
	for parts, want := range map[[2]string]bool{{"clayton", "exponential"}: false, {"gumbel", "exponential"}: true, {"clayton", "lognormal"}: true} {
		if got := fitExponentials(t, parts[0], parts[1], 99).Rejected(); got != want {
			t.Errorf("%v: rejected is %v", parts, got)
		}
	}
}
