package radius_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func member(name string, d int, params ...float64) generator.Generator {
	return kit.Model(name, d, params...).Generator()
}

// bare hides a generator's optional abilities, so that the general methods run.
type bare struct{ generator.Generator }

// Under independence R is Erlang(d).
func TestLawOfIndependence(t *testing.T) {
	for _, d := range []int{2, 3, 10} {
		g, erlang := member("independence", d), distuv.Gamma{Alpha: float64(d), Beta: 1}
		for _, r := range []float64{1e-8, 0.01, 1, 30} {
			what, logR := fmt.Sprint("d = ", d, ", r = ", r, ": "), math.Log(r)
			kit.Close(t, what+"survival", radius.SurvivalAt(g, logR), erlang.Survival(r), 1e-12)
			kit.Close(t, what+"CDF", kit.Must(radius.CDFAt(g, logR)), erlang.CDF(r), 1e-11)
			kit.Near(t, what+"quantile", kit.Must(radius.LogQuantileAt(g, erlang.CDF(r), erlang.Survival(r))), logR, 1e-10)
			density := radius.One(func(dst, x []float64) { radius.LogDensity(g, dst, x) }, logR)
			kit.Near(t, what+"density of log R", density, erlang.LogProb(r)+logR, 1e-12)
		}
	}
}

// Nelsen's second family has F_R(r) = (1 − 1/θ)·r^(1/θ) below an atom at 1.
func TestLawWithAnAtom(t *testing.T) {
	g := member("nelsen2", 2, 4)
	kit.Near(t, "end", radius.LogEnd(g), 0, 0)
	kit.Near(t, "zero set", radius.ZeroSetMass(g), 0.25, 1e-15)
	kit.Near(t, "CDF", kit.Must(radius.CDFAt(g, math.Log(1.0/16))), 0.375, 1e-15)
	kit.Near(t, "quantile in the atom", kit.Must(radius.LogQuantileAt(g, 0.8, 0.2)), 0, 0)
}

func TestKendallFunction(t *testing.T) {
	for _, w := range []float64{1e-9, 0.3, 0.999} {
		at := func(g generator.Generator) float64 {
			return radius.One(func(dst, logW []float64) { radius.Kendall(g, dst, logW) }, math.Log(w))
		}
		kit.Close(t, "Gumbel", at(member("gumbel", 2, 3)), w-w*math.Log(w)/3, 1e-13)
		kit.Close(t, "Clayton", at(member("clayton", 2, 2)), w+w*(1-w*w)/2, 1e-13)
		kit.Close(t, "Clayton by way of x", at(bare{member("clayton", 2, 2)}), w+w*(1-w*w)/2, 1e-13)
	}
}

func TestMeasuresWithoutClosedForms(t *testing.T) {
	clayton, gumbel := bare{member("clayton", 3, 2)}, bare{member("gumbel", 2, 4)}
	kit.Near(t, "Clayton's τ = θ/(θ + 2)", kit.Must(radius.CheckedTau(clayton)), 0.5, 1e-12)
	kit.Near(t, "Gumbel's τ = 1 − 1/θ", radius.Tau(gumbel), 0.75, 1e-12)
	// C = uv/(u + v − uv) has ρ = 4π² − 39.
	kit.Near(t, "ρ", kit.Must(radius.Rho(member("clayton", 2, 1))), 4*math.Pi*math.Pi-39, 1e-10)
	lower, upper := radius.Tails(clayton)
	kit.Near(t, "Clayton's lower tail", lower, math.Sqrt(0.5), 1e-10)
	kit.Near(t, "Clayton's upper tail", upper, 0, 0)
	lower, upper = radius.RotatedTails(gumbel, 180)
	kit.Near(t, "survival Gumbel's lower tail", lower, 2-math.Pow(2, 0.25), 1e-10)
	kit.Near(t, "survival Gumbel's upper tail", upper, 0, 1e-40)
}

// Under independence the sum over corners is e^(−s)·Π (1 − e^(−h)).
func TestBoxKeepsItsDigitsWhereCornersCancel(t *testing.T) {
	for _, h := range []float64{2, 1e-3, 1e-12} {
		logH := []float64{math.Log(h), math.Log(2 * h), math.Log(3 * h)}
		want := -math.Exp(-0.5) * math.Expm1(-h) * math.Expm1(-2*h) * math.Expm1(-3*h)
		kit.Close(t, fmt.Sprint("h = ", h), radius.Box(member("independence", 4), math.Log(0.5), logH).Value, want, 1e-10)
	}
}

// For ψ(x) = 1/(1 + x) the chance is ((1 + s)/(1 + s + x))^(k+1).
func TestConditionalLaw(t *testing.T) {
	const s, x = 2.0, 5.0
	g, logS, got := member("clayton", 4, 1), []float64{math.Log(s)}, make([]float64, 1)
	for k := 1; k < 4; k++ {
		logP := float64(k+1) * math.Log((1+s)/(1+s+x))
		radius.LogConditional(g, got, []float64{math.Log(x)}, logS, k)
		kit.Near(t, "chance", got[0], logP, 1e-13)
		radius.InvertConditional(g, got, []float64{logP}, logS, k)
		kit.Near(t, "inverse", got[0], math.Log(x), 1e-12)
	}
}

// P(X_1 > a, X_2 > b) = ψ(a + b), whichever way X is drawn.
func TestSamplers(t *testing.T) {
	const n, a, b = 20000, 0.25, 0.75
	for name, c := range map[string]struct {
		g    generator.Generator
		want float64
	}{
		"frailty":   {member("clayton", 2, 1), 0.5},
		"radius":    {member("gumbel", 2, 2), 1 / math.E},
		"inversion": {bare{member("clayton", 2, 1)}, 0.5},
	} {
		logX, count := scratch.Grid[float64](2, n), 0.0
		radius.NewSampler(c.g).Draw(logX, random.New(1, random.Sampling, 0))
		for i := range n {
			if logX[0][i] > math.Log(a) && logX[1][i] > math.Log(b) {
				count++
			}
		}
		kit.Near(t, name, count/n, c.want, 4*math.Sqrt(c.want*(1-c.want)/n))
	}
}
