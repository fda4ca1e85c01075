package ellipticalfit

import (
	"math"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestOnlyAHopelessFitStaysRough(t *testing.T) {
	for _, n := range []int{400, 20_000} {
		for _, how := range []string{"plain", "zeros", "censored", "missing"} {
			truth := model("t", 2, 0.6, 4)
			if how == "missing" {
				truth = model("t", 3, 0.6, 0.3, 0.5, 4)
			}
			s := observe(draw(t, truth, n, 1), how)
			full := fit(t, s, "t", modelfit.PseudoLikelihood)
			against := func(lead float64) *Fit {
				rival := &modelfit.Rival{Quality: full.Quality()}
				rival.Quality.LogLik += lead
				return kit.Must(EstimatorAgainst(s, "t", "", rival).Fit(t.Context(), 2)).(*Fit)
			}
			if near := against(4); near.status.Rough || !slices.Equal(near.Estimate().Params, full.Estimate().Params) {
				t.Errorf("%d %s: against a near rival %v, alone %v", n, how, near.Model(), full.Model())
			}
			if far, hasPilot := against(500), n > pilotRows || how != "plain"; far.status.Rough != hasPilot {
				t.Errorf("%d %s: against a far rival, rough is %v", n, how, far.status.Rough)
			}
			if gain := full.Quality().LogLik - logLik(t, s, truth); gain < -1 {
				t.Errorf("%d %s: the fit is less likely than the truth by %v", n, how, -gain)
			}
		}
	}
}

func TestDrawsWithinAnIntervalHaveItsMean(t *testing.T) {
	const n = 40_000
	rng := random.New(1, random.TieCorrection, 0)
	for _, ends := range [][2]float64{{-0.3, 1.4}, {2, 2.4}, {-3.2, -3}, {1, 3}} {
		a, b, mean := ends[0], ends[1], 0.0
		for range n {
			mean += drawWithin(a, b, rng) / n
		}
		want := (math.Exp(-a*a/2) - math.Exp(-b*b/2)) / math.Sqrt(2*math.Pi) / (phi(b) - phi(a))
		if largestSE := (b - a) / math.Sqrt(12*n); math.Abs(mean-want) > 4*largestSE {
			t.Errorf("%v: mean %v, want %v", ends, mean, want)
		}
	}
}
