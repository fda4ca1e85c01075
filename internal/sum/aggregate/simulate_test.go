package aggregate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// Student's t with 7 degrees of freedom passes 4 of its 95% bounds 3 times in 100,000.
const sureBounds = 4

func covers(t *testing.T, what string, got Value, want, mostError float64) {
	t.Helper()
	kit.Near(t, what, got.Value, want, sureBounds*got.Error)
	kit.Near(t, "the error of "+what, got.Error, 0, mostError*math.Abs(want))
}

func TestSimulationMatchesTheReference(t *testing.T) {
	for _, c := range knownCases() {
		c.request.Draws = 1 << 16
		f := kit.Must(Simulation{}.Figures(t.Context(), c.portfolio, c.request))
		for _, row := range c.rows {
			want, mostError := parsed(row["value"]), 0.1
			if want < 1e-8 {
				mostError = 1 // all ten light-tailed, independent lines must be large, which no tilt aims at
			}
			covers(t, fmt.Sprint(c.name, row), c.pick(f, row), want, mostError)
		}
	}
}

// Beyond maxRanked draws, the VaR of the first ones is corrected by the rest.
func TestLongSimulation(t *testing.T) {
	c := knownCases()[0]
	c.request.Draws = 3*maxRanked + 1000
	f := kit.Must(Simulation{}.Figures(t.Context(), c.portfolio, c.request))
	sharesAddUp(t, c.name, f)
	for _, row := range c.rows {
		covers(t, fmt.Sprint(row), c.pick(f, row), parsed(row["value"]), 1e-3)
	}
}

// The sum of d Lomax(α, 1) lines under clayton-180 at θ = 1/α is beta-prime(d, α).
func TestThousandsOfLinesWithAnInfiniteMean(t *testing.T) {
	const d, alpha = 2000, 0.8
	p := sumOf(kit.Model("clayton-180", d, 1/alpha), slices.Repeat([]*margin.Margin{law("lomax", alpha, 1)}, d)...)
	f := kit.Must(Simulation{}.Figures(t.Context(), p, Request{Levels: []float64{0.995}, Layers: []Layer{{1, inf}}, Allocate: true, Draws: 1 << 12}))
	covers(t, "VaR", f.Levels[0].VaR, 1/mathext.InvRegIncBeta(alpha, d, 0.005)-1, 0.1)
	for _, v := range []Value{f.Mean, f.Layers[0], f.Levels[0].TVaR, f.Levels[0].Euler[d-1]} {
		if v != unbounded {
			t.Errorf("an infinite mean gives %v", v)
		}
	}
}

// opaque hides what kind of model it is, and transformer all but one ability.
type (
	opaque      struct{ copula.Model }
	transformer struct{ copula.Model }
)

func (m transformer) InverseRosenblatt(points mat.Matrix) (*mat.Dense, error) {
	return m.Model.(*copula.Copula).InverseRosenblatt(points)
}

// The fallbacks use the copula's own samplers, so they also check the radial one.
func TestOtherModelsAgreeWithTheRadialSampler(t *testing.T) {
	for _, c := range []*copula.Copula{kit.Model("gamma-simplex", 4, 1.5), kit.Model("clayton-180", 4, -0.3), nonparametric(8, 4)} {
		p := sumOf(c, law("lomax", 1.5, 1), law("lognormal", 0, 0.5), zeros(law("weibull", 0.7, 2), 0.6), law("normal", 0, 2))
		p.Covers, p.ProRata = []*Layer{{0.5, 40}, nil, nil, nil}, map[int]int{1: 0}
		r := Request{Levels: []float64{0.6, 0.99}, Layers: []Layer{{5, 5}, {10, inf}}, Amounts: []float64{9, -1}, Allocate: true, Draws: 1 << 14, Tolerance: 1e-4}
		figures := func() map[string]Value {
			all := named(kit.Must(Simulation{}.Figures(t.Context(), p, r)))
			for name, v := range named(kit.Must(Alone(t.Context(), p, r))[1]) {
				all["expense's "+name] = v
			}
			return all
		}
		radial := figures()
		for _, p.Copula = range []copula.Model{opaque{c}, transformer{c}} {
			for name, got := range figures() {
				want := radial[name]
				kit.Near(t, fmt.Sprintf("%v as %T: %s", c, p.Copula, name), got.Value, want.Value, sureBounds*math.Hypot(got.Error, want.Error))
			}
		}
	}
}

func TestAVaROfZeroLeavesNothingToSimulate(t *testing.T) {
	rare := zeros(law("exponential", 7), 0.999)
	level := kit.Must(Simulation{}.Figures(t.Context(), sumOf(kit.Model("joe", 3, 2), rare, rare, rare), Request{Levels: []float64{0.99}, Allocate: true, Draws: 1 << 12})).Levels[0]
	exact(t, "VaR", level.VaR, 0)
	exact(t, "TVaR", level.TVaR, 3*0.007/0.01)
	exact(t, "share", level.Euler[2], 0.007/0.01)
}

// Under one seed, differences between nearby models are far less noisy than the figures.
func TestDifferencesUnderACommonSeed(t *testing.T) {
	difference := func(run engine) (valueAtRisk, tail float64) {
		for sign, theta := range map[float64]float64{-1: 0.72, 1: 0.68} {
			p := sumOf(kit.Model("gamma-simplex", 2, theta), law("lognormal", 0, 1+sign/40), law("lognormal", 0, 1))
			level := kit.Must(run(t.Context(), p, Request{Levels: []float64{0.995}, Draws: 1 << 14})).Levels[0]
			valueAtRisk, tail = valueAtRisk+sign*level.VaR.Value, tail+sign*level.TVaR.Value
		}
		return valueAtRisk, tail
	}
	gotVaR, gotTail := difference(Simulation{}.Figures)
	wantVaR, wantTail := difference(Quadrature{}.Figures)
	kit.Close(t, "the change of the VaR", gotVaR, wantVaR, 0.1)
	kit.Close(t, "the change of the TVaR", gotTail, wantTail, 0.01)
}

func TestPortfoliosThatAreRefused(t *testing.T) {
	m := law("exponential", 1)
	mutual := sumOf(kit.Model("independence", 2), m, m)
	mutual.ProRata = map[int]int{0: 1, 1: 0}
	for _, p := range []Portfolio{mutual, sumOf(kit.Model("gumbel", 3, 2), m, m, m), sumOf(opaque{mutual.Copula}, m, m)} {
		if _, err := (Quadrature{}).Figures(t.Context(), p, Request{}); err == nil {
			t.Errorf("%v is accepted", p)
		}
	}
}
