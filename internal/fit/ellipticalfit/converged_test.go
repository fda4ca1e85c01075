package ellipticalfit

import (
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// Points are fitted by scoring, under InverseTau in df alone, and intervals by stochastic EM.
// Each starts far from the estimate.
func TestAStarvedSearchHasNotConverged(t *testing.T) {
	for _, c := range []struct {
		how    string
		method modelfit.Method
	}{{"plain", modelfit.PseudoLikelihood}, {"plain", modelfit.InverseTau}, {"levels", modelfit.PseudoLikelihood}} {
		sample := observe(draw(t, model("t", 2, 0.95, 1.5), 2000, 1), c.how)
		for _, steps := range []int{1, maxSteps} {
			s := newSolver(2, c.method, 1)
			s.refit(sample, model("t", 2, 0.95, 1.5), random.New(1, random.TieCorrection, 0))
			s.startAt(model("t", 2, 0.3, mostDF))
			if s.steps = steps; c.how == "plain" {
				s.converge(t.Context(), dataGain)
			} else {
				s.awaitStationarity(t.Context())
			}
			f := kit.Must(estimator{sample: sample, family: "t"}.result(t.Context(), s, roughBudget))
			if warned := slices.Contains(f.status.Warnings, "the search for the parameters did not converge"); f.status.Converged != (steps > 1) || warned == f.status.Converged {
				t.Errorf("%v, %d steps: converged is %v, with %q", c, steps, f.status.Converged, f.status.Warnings)
			}
		}
	}
}

// With nearly all rows on the diagonal, the likelihood of t rises without end as ρ goes to 1.
func TestASingularMatrixIsNoMaximum(t *testing.T) {
	u := draw(t, model("gaussian", 2, 0.5), 200, 1)
	for i := range 200 {
		u.Set(i, 1, u.At(i, 0))
	}
	u.Set(0, 1, u.At(1, 0))
	u.Set(1, 1, u.At(0, 0))
	if f := fit(t, rank(u), "t", modelfit.PseudoLikelihood); f.status.Converged {
		t.Errorf("%v has converged", f.Model())
	}
}
