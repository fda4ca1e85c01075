package selection

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/bound"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func withZeros(t *testing.T, n int, share float64) *mat.Dense {
	data := kit.Draw(t, kit.Model("gumbel", 2, 2), n, 5)
	data.Apply(func(_, _ int, u float64) float64 { return max(u-share, 0) }, data)
	return data
}

func TestOnlyHopelessFitsStayRough(t *testing.T) {
	var families []copula.Family
	for _, name := range strings.Fields("clayton gumbel frank joe bb1 bb7 clayton-180 gumbel-180 joe-180") {
		families = append(families, kit.Family(name))
	}
	for method, data := range map[estimate.Method]*mat.Dense{estimate.Kendall: withZeros(t, 1500, 0.5), estimate.PseudoLikelihood: withZeros(t, 40_000, 0)} {
		rank := func(exact bool) []Model {
			sample := kit.Must(pseudoobs.New(data, pseudoobs.Options{Exact: exact}))
			return kit.Must(Select(t.Context(), sample, Options{Families: families, Method: method})).Models
		}
		quick, whole := rank(false), rank(true)
		if !quick[len(quick)-1].Rough || slices.ContainsFunc(whole, func(m Model) bool { return m.Rough }) {
			t.Errorf("%s: the last fit is not rough, or an exact one is", method)
		}
		for i, m := range whole {
			own := quick[slices.IndexFunc(quick, func(q Model) bool { return q.Name() == m.Name() })]
			if own.Rough && (i < fewestPolished || m.Score < whole[0].Score+bound.Decisive) || !own.Rough && own.Score != m.Score {
				t.Errorf("%s, %s: rough is %v, and the score %v against %v", method, m.Name(), own.Rough, own.Score, m.Score)
			}
		}
	}
}

func TestALargeSampleIsTestedByBlocks(t *testing.T) {
	sample := kit.Must(pseudoobs.New(withZeros(t, 50_000, 0.3), pseudoobs.Options{}))
	opts := Options{Families: []copula.Family{kit.Family("gumbel"), kit.Family("bb7")}, Test: 2, Replicates: 99}
	r := kit.Must(Select(t.Context(), sample, opts))
	truth, neighbour := r.Models[0], r.Models[1]
	if truth.Name() != "gumbel" || truth.Tests.Combined.P < 0.02 || neighbour.Tests.Combined.P > 0.01 {
		t.Errorf("p is %v for %s, and %v for its neighbour", truth.Tests.Combined.P, truth.Name(), neighbour.Tests.Combined.P)
	}
	// The study finds a root mean square error of 0.018 at 1,000 rows, which makes 0.0025 here.
	kit.Near(t, "the standard error of τ", truth.Uncertainty.TauSE, 0.0025, 0.0008)
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "8333 rows, not 50000") }) {
		t.Errorf("got %q", r.Warnings)
	}
}
