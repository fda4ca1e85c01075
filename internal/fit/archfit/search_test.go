package archfit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func rank(data mat.Matrix) *ranked.Sample { return (*ranked.Sample)(kit.Rank(data, "")) }

func fitOf(t *testing.T, s *ranked.Sample, f copula.Family, method modelfit.Method) *Fit {
	return kit.Must(NewData(s, f.Rotation, 1).Estimator(f.Base, method).Fit(t.Context(), 1)).(*Fit)
}

// pseudoObservations returns rank/(n + 1) of a column without ties.
func pseudoObservations(data mat.Matrix, j int) []float64 {
	u := mat.Col(nil, j, data)
	sorted := slices.Sorted(slices.Values(u))
	for i, x := range u {
		below, _ := slices.BinarySearch(sorted, x)
		u[i] = float64(below+1) / float64(len(u)+1)
	}
	return u
}

func claytonDensity(θ, u, v float64) float64 {
	return (1 + θ) * math.Pow(u*v, -1-θ) * math.Pow(math.Pow(u, -θ)+math.Pow(v, -θ)-1, -2-1/θ)
}

var densities = map[string]func(θ, u, v float64) float64{
	"clayton":     claytonDensity,
	"clayton-180": func(θ, u, v float64) float64 { return claytonDensity(θ, 1-u, 1-v) },
	"frank": func(θ, u, v float64) float64 {
		return -θ * math.Expm1(-θ) * math.Exp(-θ*(u+v)) / math.Pow(math.Expm1(-θ)+math.Expm1(-θ*u)*math.Expm1(-θ*v), 2)
	},
	"gumbel": func(θ, u, v float64) float64 {
		x, y := -math.Log(u), -math.Log(v)
		a := math.Pow(math.Pow(x, θ)+math.Pow(y, θ), 1/θ)
		return math.Exp(-a) / (u * v) * math.Pow(x*y, θ-1) * math.Pow(a, 1-2*θ) * (a + θ - 1)
	},
}

// argmax finds the peak of a unimodal function between 1 and 12 by golden sections, to 10⁻⁶.
func argmax(f func(θ float64) float64) (θ, value float64) {
	a, b := 1.0, 12.0
	c := a + (b-a)/math.Phi
	for value = f(c); math.Abs(b-a) > 1e-6; {
		d := a + (c-a)/math.Phi
		if there := f(d); there > value {
			b, c, value = c, d, there
		} else {
			a, b = b, d
		}
	}
	return c, value
}

// bruteForce returns the MLE of a family in densities, and its ℓ.
func bruteForce(name string, data mat.Matrix) (θ, logLik float64) {
	u, v := pseudoObservations(data, 0), pseudoObservations(data, 1)
	return argmax(func(θ float64) (sum float64) {
		for i := range u {
			sum += math.Log(densities[name](θ, u[i], v[i]))
		}
		return sum
	})
}

func TestInverseTauHasItsClosedForms(t *testing.T) {
	const n = 300
	data, tau := kit.Draw(t, kit.Model("frank", 2, 5), n, 1), 0.0
	for i := range n {
		for k := range i {
			tau += math.Copysign(2.0/(n*(n-1)), (data.At(i, 0)-data.At(k, 0))*(data.At(i, 1)-data.At(k, 1)))
		}
	}
	for name, want := range map[string]float64{"clayton": 2 * tau / (1 - tau), "gumbel": 1 / (1 - tau), "gumbel-180": 1 / (1 - tau)} {
		kit.Close(t, name, fitOf(t, rank(data), kit.Family(name), modelfit.InverseTau).Copula.Params()[0], want, 1e-6)
	}
}

// The sizes take the search over all rows, from one pilot, and from a pilot with a polish.
func TestPseudoLikelihoodFindsTheMaximum(t *testing.T) {
	for _, n := range []int{200, 5000, 33_000} {
		for name := range densities {
			if n > 5000 && name != "frank" {
				continue
			}
			data, what := kit.Draw(t, kit.Model(name, 2, 3), n, 1), fmt.Sprint(name, " at ", n)
			fit := fitOf(t, rank(data), kit.Family(name), modelfit.PseudoLikelihood)
			θ, logLik := bruteForce(name, data)
			kit.Close(t, what+": θ", fit.Copula.Params()[0], θ, 1e-4)
			kit.Near(t, what+": ℓ", fit.Quality().LogLik, logLik, 1e-4)
			if !fit.Converged || fit.Rough() || fit.OnBoundary() {
				t.Errorf("%s: %+v", what, fit)
			}
		}
	}
}

// A row of a table of counts has the probability of its cell, over the cell's area.
func TestTiedRowsHaveTheLikelihoodOfTheirCells(t *testing.T) {
	const n, levels = 600, 4
	u := kit.Draw(t, kit.Model("clayton", 2, 3), n, 1)
	u.Apply(func(_, _ int, u float64) float64 { return math.Floor(levels * u) }, u)
	var counts [levels][levels]float64
	var ends [2][levels + 1]float64
	for i := range n {
		counts[int(u.At(i, 0))][int(u.At(i, 1))]++
		for j := range ends {
			for k := int(u.At(i, j)) + 1; k <= levels; k++ {
				ends[j][k] += 1.0 / n
			}
		}
	}
	θ, logLik := argmax(func(θ float64) (sum float64) {
		cdf := func(a, b int) float64 { return math.Pow(math.Pow(ends[0][a], -θ)+math.Pow(ends[1][b], -θ)-1, -1/θ) }
		for a, row := range counts {
			for b, count := range row {
				area := (ends[0][a+1] - ends[0][a]) * (ends[1][b+1] - ends[1][b])
				sum += count * math.Log((cdf(a+1, b+1)-cdf(a, b+1)-cdf(a+1, b)+cdf(a, b))/area)
			}
		}
		return sum
	})
	fit := fitOf(t, rank(u), kit.Family("clayton"), modelfit.PseudoLikelihood)
	kit.Close(t, "θ", fit.Copula.Params()[0], θ, 1e-4)
	kit.Near(t, "ℓ", fit.Quality().LogLik, logLik, 1e-4)
}

// Ties at four levels take a random completion's τ from 0.5 to about 0.4.
func TestTheCorrectionUndoesTies(t *testing.T) {
	s := rank(kit.Coarsen(kit.Draw(t, kit.Model("gumbel", 2, 2), 10_000, 1), 4))
	for _, method := range []modelfit.Method{modelfit.Kendall, modelfit.InverseTau} {
		kit.Near(t, string(method), fitOf(t, s, kit.Family("gumbel"), method).Copula.Tau(), 0.5, 0.02) // three times 2/(3√n)
	}
}

func TestAPolishedFitIsTheWholeFitAndKeepsToItsBound(t *testing.T) {
	for method, data := range map[modelfit.Method]*mat.Dense{
		modelfit.PseudoLikelihood: kit.Draw(t, kit.Model("gumbel", 2, 2), 33_000, 1),
		modelfit.Kendall:          kit.Coarsen(kit.Draw(t, kit.Model("gumbel", 2, 2), 1500, 1), 4),
	} {
		s := rank(data)
		highest := fitOf(t, s, kit.Family("gumbel"), modelfit.PseudoLikelihood).logLik
		for _, name := range []string{"gumbel", "clayton", "bb7"} {
			f := kit.Family(name)
			rough := kit.Must(NewData(s, f.Rotation, 1).Pilot(f.Base, method).Fit(t.Context(), 1)).(*Fit)
			rough.Release()
			polished, whole := kit.Must(rough.Polish(t.Context(), 1)), fitOf(t, s, f, method)
			if !rough.Rough() || polished.Rough() || !slices.Equal(polished.Copula.Params(), whole.Copula.Params()) {
				t.Errorf("%s, %s: rough is %v; polished %v, whole %v", method, name, rough.Rough(), polished.Copula, whole.Copula)
			}
			if gain, most := polished.logLik-rough.logLik, rough.GainBound(max(highest, polished.logLik)); gain > most+1e-9 {
				t.Errorf("%s, %s: the polish gains %v, past its bound %v", method, name, gain, most)
			}
		}
	}
}

func TestKnownCollapses(t *testing.T) {
	data := NewData(rank(kit.Loss()), copula.Unrotated, 1)
	for _, c := range []struct {
		larger, smaller *copula.Copula
		same            bool
	}{
		{kit.Model("bb1", 2, 1e-7, 2), kit.Model("gumbel", 2, 2), true},
		{kit.Model("bb1", 2, 2, 1), kit.Model("clayton", 2, 2), true},
		{kit.Model("bb6", 2, 1, 2), kit.Model("gumbel", 2, 2), true},
		{kit.Model("bb7", 2, 1, 2), kit.Model("clayton", 2, 2), true},
		{kit.Model("bb8", 2, 2, 1), kit.Model("joe", 2, 2), true},
		{kit.Model("frank-180", 2, 4), kit.Model("frank", 2, 4), true},
		{kit.Model("gumbel-180", 2, 2), kit.Model("gumbel", 2, 2), false},
		{kit.Model("bb1", 2, 0.1, 2), kit.Model("gumbel", 2, 2.1), false}, // of equal τ
		{kit.Model("bb1", 2, 2, 1), kit.Model("gumbel", 2, 2), false},
	} {
		adopt := func(c *copula.Copula) *Fit { return kit.Must(data.Adopt(t.Context(), c, modelfit.Kendall, 1)) }
		if onto := Collapses(t.Context(), []*Fit{adopt(c.smaller), adopt(c.larger)}); onto[0] != 0 || (onto[1] == 0) != c.same {
			t.Errorf("%v and %v: got %v", c.smaller, c.larger, onto)
		}
	}
}

func TestLikeliestGivesBothMaxima(t *testing.T) {
	const n, lead = 500, 4
	data, penalty := kit.Draw(t, kit.Model("gumbel", 2, 2.5), n, 1), math.Log(n)
	s := rank(data)
	frank, gumbel, clayton := fitOf(t, s, kit.Family("frank"), modelfit.Kendall), fitOf(t, s, kit.Family("gumbel"), modelfit.Kendall), fitOf(t, s, kit.Family("clayton"), modelfit.Kendall)
	_, ofGumbel := bruteForce("gumbel", data)
	_, ofFrank := bruteForce("frank", data)
	for how, c := range map[string]struct {
		fits     []*Fit
		unfitted []copula.Family
	}{
		"fitted":   {[]*Fit{frank, clayton, gumbel}, nil},
		"unfitted": {[]*Fit{frank, clayton}, []copula.Family{kit.Family("gumbel")}},
	} {
		best, first, found := Likeliest(t.Context(), c.fits, c.unfitted, penalty, lead, 1)
		if !found || best.Copula.Family().Name() != "gumbel" {
			t.Fatalf("%s: got %v", how, best)
		}
		kit.Near(t, how+": the best BIC", best.BIC, penalty-2*ofGumbel, climbError)
		kit.Near(t, how+": the first BIC", first.BIC, penalty-2*ofFrank, climbError)
	}
	if best, _, found := Likeliest(t.Context(), []*Fit{gumbel, frank, clayton}, nil, penalty, lead, 1); found {
		t.Errorf("%v beats the true family", best)
	}
}

// Frank's coordinate t has no end near here. Newton's rule is exact on a parabola, and takes steps of 1/40 on e^(−40t).
func TestAClimbConvergesOnlyAtAMaximum(t *testing.T) {
	m := kit.Must(NewMember(t.Context(), kit.Family("frank").Base, 2))
	parabola := func(t float64) float64 { return 10 * (t - 1) * (t - 1) }
	for name, c := range map[string]struct {
		f           func(t float64) float64
		goal        float64
		least, most float64 // where it ends
		converged   bool
	}{
		"no goal":         {parabola, math.Inf(1), 0.999, 1.001, true},
		"a goal in reach": {parabola, 1, 0.999, 1.001, true},
		"a hopeless goal": {parabola, -100, 0, 0, false},
		"too few steps":   {func(t float64) float64 { return math.Exp(40 * (1 - t)) }, math.Inf(1), 0.6, 0.7, false},
	} {
		objective := m.NewSmooth(func(t []float64) float64 { return c.f(t[0]) })
		got := m.climbFrom(search.Optimum{At: []float64{0}, Value: c.f(0)}, objective, c.goal)
		if got.At[0] < c.least || got.At[0] > c.most || got.Converged != c.converged || got.Value != c.f(got.At[0]) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// The family builds no new members after those of the lattice, so no descent can start.
func TestAStarvedSearchHasNotConverged(t *testing.T) {
	s := rank(kit.Draw(t, kit.Model("gumbel", 2, 2), 300, 1))
	for _, method := range []modelfit.Method{modelfit.Kendall, modelfit.InverseTau, modelfit.PseudoLikelihood} {
		for _, members := range []int{25, math.MaxInt} {
			f, built := kit.Family("gumbel"), map[float64]bool{}
			build := f.Base.Build
			f.Base.Build = func(params []float64, d int) (generator.Generator, error) {
				if !built[params[0]] && len(built) == members {
					return nil, errors.New("no more")
				}
				built[params[0]] = true
				return build(params, d)
			}
			if got := fitOf(t, s, f, method).Converged; got != (members > 25) {
				t.Errorf("%s, %d members: converged is %v", method, members, got)
			}
		}
	}
}
