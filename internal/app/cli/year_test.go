package cli

import (
	"path/filepath"
	"testing"

	"github.com/fitcop/fitcop/internal/output/report"
)

// The expected values are from a lattice and FFT in NumPy.
func TestTheDanishTotalsGiveTheirYear(t *testing.T) {
	t.Parallel()
	for family, want := range map[string]struct{ loglik, capital report.Number }{"poisson": {-63.9754, 1300.5}, "negbin": {-52.9355, 1337.8}} {
		saved := filepath.Join(t.TempDir(), "model.json")
		year := riskOf(t, "dataset:danish --columns total --margin empirical --tail 10 --bootstrap 0 --levels 0.995 --date date --count "+family, "--save", saved).Annual
		wantNear(t, family+": log-likelihood", year.Count.LogLik, want.loglik, 1e-5)
		wantNear(t, family+": mean", year.Mean.Value, 664.7, 1e-3)
		wantNear(t, family+": VaR", year.Levels[0].VaR.Value, want.capital, 1e-3)
		wantInside(t, family+": VaR", year.Levels[0].VaR, want.capital)
		wantNear(t, family+": VaR of the saved model", riskOf(t, "--levels 0.995 --model", saved).Annual.Levels[0].VaR.Value, want.capital, 1e-3)
	}
}
