package generator_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

var radialParams = map[string][]float64{
	"gamma-simplex":      {1e-7, 1e-3, 0.3, 0.5, 0.999999, 1, 1.5, 2, 3, 7.2, 99, 100, 101.5, 2e3, 1e6},
	"pareto-simplex":     {1e-7, 0.3, 1, 40, 1e6},
	"reciprocal-uniform": {1 + 1e-7, 1.5, 50, 1e6},
}

func radialMember(name string, param float64, d int) generator.Generator {
	return kit.Must(kit.Must(generator.Lookup(name)).New([]float64{param}, d))
}

// logTermOf returns log t_k(x), for 0 ≤ k ≤ d.
func logTermOf(g generator.Generator, k int, logX float64) float64 {
	if k == 0 {
		return radius.One(g.LogPsi, logX)
	}
	return radius.One(func(dst, x []float64) { g.LogTerms([][]float64{dst}, k, x) }, logX)
}

func TestRadialTermsMatchHighPrecision(t *testing.T) {
	number := func(text string) float64 { return kit.Must(strconv.ParseFloat(text, 64)) }
	text := string(kit.Must(os.ReadFile("testdata/radial_terms.csv")))
	for _, row := range kit.Must(csv.NewReader(strings.NewReader(text)).ReadAll())[1:] {
		g, values := radialMember(row[0], number(row[1]), int(number(row[2]))), strings.Fields(row[5])
		for i, order := range strings.Fields(row[4]) {
			want := number(values[i])
			scale := math.Abs(want)
			if order != "0" {
				scale = max(scale, 1)
			}
			kit.Near(t, fmt.Sprint(row[:4], " log t_", order), logTermOf(g, int(number(order)), number(row[3])), want, 1e-11*scale)
		}
	}
}

// checkInverse requires ψ⁻¹(u) to be right, but for its own rounding.
func checkInverse(t *testing.T, what string, g generator.Generator) {
	t.Helper()
	for _, logU := range []float64{-690, -200, -40, -16, -9, -3, -1, -0.4, -0.1, -0.02, -1e-4, -1e-9, -1e-15} {
		logX := radius.One(g.LogInverse, logU)
		grain := 4e-15 * max(1, math.Abs(logX))
		above, below := logTermOf(g, 0, logX-grain), logTermOf(g, 0, logX+grain)
		if !(above >= logU*(1+1e-11) && below <= logU*(1-1e-11)) {
			t.Errorf("%s: log u = %v gives log x = %v, where log ψ is from %v to %v", what, logU, logX, below, above)
		}
	}
}

// checkEnds requires probabilities, never NaN, over the whole axis.
func checkEnds(t *testing.T, what string, g generator.Generator) {
	t.Helper()
	logX := []float64{math.Inf(-1), -1e7, -800, -40, -1, 0, 1e-8, 0.5, 5, 13.8155, 40, 229, 300, 800, 1e7, math.Inf(1)}
	terms := scratch.Grid[float64](g.Dim()+1, len(logX))
	g.LogPsi(terms[0], logX)
	g.LogTerms(terms[1:], 1, logX)
	for i, at := range logX {
		sum := 0.0
		for _, row := range terms[:g.Dim()] {
			sum += math.Exp(row[i])
		}
		if !(sum <= 1+1e-11 && terms[g.Dim()][i] < math.Inf(1)) || i > 0 && terms[0][i] > terms[0][i-1] {
			t.Errorf("%s at log x = %v: P(R > x) = %v, log ψ = %v, log t_d = %v", what, at, sum, terms[0][i], terms[g.Dim()][i])
		}
	}
	kit.Near(t, what+": log ψ(0)", terms[0][0], 0, 0)
	kit.Near(t, what+": log ψ(∞)", terms[0][len(logX)-1], math.Inf(-1), 0)
	kit.Near(t, what+": log ψ⁻¹(1)", radius.One(g.LogInverse, 0), math.Inf(-1), 0)
}

func TestRadialFamiliesEverywhere(t *testing.T) {
	for name, params := range radialParams {
		for _, param := range params {
			for _, d := range []int{2, 3, 7, 100} {
				g, what := radialMember(name, param, d), fmt.Sprintf("%s(%v), d = %d", name, param, d)
				checkInverse(t, what, g)
				checkEnds(t, what, g)
			}
		}
	}
}

func TestGammaSimplexAtShapeDIsIndependence(t *testing.T) {
	for _, d := range []int{2, 5, 100} {
		g := radialMember("gamma-simplex", float64(d), d)
		for logX := -30.0; logX < 8; logX += 0.37 {
			kit.Close(t, fmt.Sprint("log ψ, d = ", d), logTermOf(g, 0, logX), -math.Exp(logX), 1e-12)
		}
		if generator.MaxDim(g) != generator.Unlimited || generator.MaxDim(radialMember("gamma-simplex", float64(d)+0.1, d)) != d {
			t.Errorf("d = %d: ψ is completely monotone exactly up to θ = d", d)
		}
	}
}

func TestRadialTailsAreTheLimits(t *testing.T) {
	for _, g := range []generator.Generator{
		radialMember("gamma-simplex", 0.4, 3), radialMember("gamma-simplex", 2, 3), radialMember("pareto-simplex", 0.7, 3),
	} {
		lower, upper := g.(ability.KnownTails).Tails()
		kit.Near(t, "lower", lower, math.Exp(logTermOf(g, 0, 9+math.Ln2)-logTermOf(g, 0, 9)), 1e-10)
		kit.Near(t, "upper", upper, 2-logTermOf(g, 0, math.Ln2-100)/logTermOf(g, 0, -100), 1e-10)
	}
}

// checkDraws holds draws of R against its law.
func checkDraws(t *testing.T, what string, g generator.Generator) {
	t.Helper()
	draws := make([]float64, 20000)
	g.(ability.RadiusSampler).DrawLogRadius(draws, random.New(1, random.Sampling, 0))
	for _, at := range draws[:5] {
		above := len(slices.DeleteFunc(slices.Clone(draws), func(v float64) bool { return v <= at }))
		kit.Near(t, what+": share of draws", float64(above)/float64(len(draws)), radius.SurvivalAt(g, at), 0.015)
	}
}

func TestRadialFamiliesDraw(t *testing.T) {
	for name, params := range radialParams {
		for _, param := range params {
			checkDraws(t, fmt.Sprint(name, param), radialMember(name, param, 3))
		}
	}
}

func TestRadialFamiliesTuneInPlace(t *testing.T) {
	for name := range radialParams {
		g, params := radialMember(name, 9, 4), []float64{1.7}
		radius.One(g.LogInverse, -1)
		tune := g.(ability.Tunable).Tune
		if allocations := testing.AllocsPerRun(3, func() { tune(ability.Key{}, params, 4) }); allocations > 0 {
			t.Errorf("%s: Tune allocates %v times", name, allocations)
		}
		want := radius.One(radialMember(name, 1.7, 4).LogInverse, -1)
		var workers sync.WaitGroup
		for range 4 {
			workers.Go(func() { kit.Near(t, name, radius.One(g.LogInverse, -1), want, 0) })
		}
		workers.Wait()
	}
}

func BenchmarkGammaSimplex(b *testing.B) {
	evenLogs := func(n int) []float64 {
		logU := make([]float64, n)
		for i := range logU {
			logU[i] = math.Log((float64(i) + 0.5) / float64(n))
		}
		return logU
	}
	levels, logU, logX, dst := evenLogs(75), evenLogs(1024), make([]float64, 1024), scratch.Grid[float64](1, 1024)
	for _, d := range []int{2, 10} {
		for _, theta := range []float64{0.4, 1.3, 12.5} {
			g := radialMember("gamma-simplex", theta, d)
			g.LogInverse(logX, logU)
			run := func(name string, f func()) {
				b.Run(fmt.Sprintf("%s/d=%d/theta=%v", name, d, theta), func(b *testing.B) {
					for b.Loop() {
						f()
					}
				})
			}
			run("Kendall75", func() { radius.Kendall(g, dst[0][:75], levels) })
			run("Inverse1024", func() { g.LogInverse(dst[0], logU) })
			run("FirstTerm1024", func() { g.LogTerms(dst, 1, logX) })
		}
	}
}

func TestRadialKendallIsTheSurvivalFunction(t *testing.T) {
	for name, params := range radialParams {
		for _, param := range params {
			for _, d := range []int{2, 7} {
				g := radialMember(name, param, d)
				for logW := -8.0; logW < -1e-6; logW *= 0.7 {
					got := radius.One(func(dst, x []float64) { radius.Kendall(g, dst, x) }, logW)
					logX := radius.One(g.LogInverse, logW)
					grain := 4e-15 * max(1, math.Abs(logX))
					slack := radius.SurvivalAt(g, logX-grain) - radius.SurvivalAt(g, logX+grain)
					kit.Near(t, fmt.Sprint(name, param, " K at ", logW), got, radius.SurvivalAt(g, logX), 1e-11*got+math.Abs(slack))
				}
			}
		}
	}
}

func TestGammaSimplexPassesNaNOn(t *testing.T) {
	for _, theta := range []float64{0.3, 2, 99} {
		g, at, terms := radialMember("gamma-simplex", theta, 4), []float64{math.NaN()}, scratch.Grid[float64](6, 1)
		g.LogPsi(terms[0], at)
		g.LogTerms(terms[1:5], 1, at)
		g.LogInverse(terms[5], at)
		for k, row := range terms {
			if !math.IsNaN(row[0]) {
				t.Errorf("θ = %v: result %d is %v", theta, k, row[0])
			}
		}
	}
}
