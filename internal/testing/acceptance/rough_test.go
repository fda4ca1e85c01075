package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/radial"
)

// rippled is a generator whose terms wobble by 1%, too fast for any quadrature.
type rippled struct{ generator.Generator }

func (g rippled) LogTerms(dst [][]float64, first int, logX []float64) {
	g.Generator.LogTerms(dst, first, logX)
	for _, row := range dst {
		for i, x := range logX {
			row[i] += 0.01 * math.Sin(1e7*x) * min(1, math.Exp(x))
		}
	}
}

// brokenPsi is NaN far out.
type brokenPsi struct{ generator.Generator }

func (g brokenPsi) LogPsi(dst, logX []float64) {
	g.Generator.LogPsi(dst, logX)
	for i, x := range logX {
		if x > 3 {
			dst[i] = math.NaN()
		}
	}
}

func TestAnIntegralThatDoesNotConvergeIsReported(t *testing.T) {
	independence := kit.Model("independence", 2).Generator()
	g := rippled{independence}
	c := kit.Must(copula.FromGenerator("rippled", g, copula.Unrotated))
	kit.Near(t, "the best estimate of τ", c.Tau(), 0, 1e-3)
	for name, call := range map[string]func() (float64, error){
		"τ":               c.CheckedTau,
		"radial CDF":      func() (float64, error) { return radial.Of(g).CDF(0.03) },
		"radial quantile": func() (float64, error) { return radial.Of(g).Quantile(4e-4) },
		"K quantile":      func() (float64, error) { return kendall.Of(g).Quantile(0.9996) },
		"return period":   func() (float64, error) { return kendall.Of(g).ReturnPeriod(0.97) },
		"AtTau":           func() (float64, error) { _, err := c.Family().AtTau(c.Tau(), 2); return 0, err },
	} {
		if got, err := call(); err == nil || !strings.Contains(err.Error(), "did not converge") {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if rho, err := kit.Must(copula.FromGenerator("broken", brokenPsi{independence}, copula.Unrotated)).CheckedRho(); err == nil {
		t.Errorf("ρ = %v from a ψ that is NaN in places", rho)
	}
}
