package archfit

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// Comonotone ranks have K_n(w) = w + (1 − 2w)/2n on average over a step, and
// independence has K(w) = w − w·log w.
func TestTheGridGivesTheIntegral(t *testing.T) {
	const n = 20000
	ranks := make([]int32, n)
	for i := range ranks {
		ranks[i] = int32(i)
	}
	s := newSetting((*ranked.Sample)(kit.Rank(kit.Draw(t, kit.Model("independence", 2), n, 1), "")), 0)
	k := s.newKendall()
	k.add([][]int32{ranks, ranks}, true)
	o := observation{vector: make([]float64, k.size())}
	o.floor = k.finish(o.vector)
	m := singleton(kit.Model("independence", 2).Generator()).newMember(t.Context())
	kit.Close(t, "the distance", m.distanceTo(k, o, nil).Value(nil), 2.0/27-1.0/(36*n), 1e-6)
}

func TestACorrectionUndoesALinearAttenuation(t *testing.T) {
	c := &correction{exact: []float64{1, 1}, observed: []float64{3, 0}, steps: [][]float64{{2, 0}}, observedSteps: [][]float64{{0.5, 0}}}
	c.setGram()
	summary := []float64{3 + 3*0.5, 0.25} // three steps, and a misfit across them
	c.apply(summary)
	kit.Near(t, "along the step", summary[0], 1+3*2, 1e-3)
	kit.Near(t, "across it", summary[1], 1.25, 1e-12)
	kit.Near(t, "the signal", c.signal(), 0.25, 1e-12)
}

func TestRefitsOfTheDataAgreeWithItsFit(t *testing.T) {
	for _, name := range []string{"gumbel", "clayton-180", "joe-90"} {
		truth := kit.Model(name, 2, 2)
		sample := (*ranked.Sample)(kit.Rank(kit.Draw(t, truth, 2000, 1), ""))
		for _, method := range []modelfit.Method{modelfit.Kendall, modelfit.PseudoLikelihood, modelfit.InverseTau} {
			fit := kit.Must(NewData(sample, truth.Family().Rotation, 1).Estimator(truth.Family().Base, method).Fit(t.Context(), 1))
			want, got := fit.Estimate(), kit.Must(fit.Refitters(t.Context(), sample.Len(), 1))().Refit(sample, nil)
			kit.Near(t, name+": τ", want.Tau, truth.Tau(), 0.04) // three standard errors
			if gap := math.Abs(got.Tau-want.Tau) + math.Abs(got.TailLower-want.TailLower) + math.Abs(got.TailUpper-want.TailUpper); gap > 1e-4 {
				t.Errorf("%s, %s: refitted %+v, fitted %+v", name, method, got, want)
			}
		}
	}
}
