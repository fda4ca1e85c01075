package aggregate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func awkwardCopulas() []*copula.Copula {
	return []*copula.Copula{
		kit.Model("gumbel", 2, 100), kit.Model("gumbel-90", 2, 100), kit.Model("clayton", 2, 198), kit.Model("clayton-180", 2, 198),
		kit.Model("clayton", 2, -0.8), kit.Model("clayton-270", 2, 2), kit.Model("frank", 2, -30), kit.Model("frank", 2, 400),
		kit.Model("joe", 2, 3), kit.Model("amh-180", 2, 0.9), kit.Model("bb1", 2, 0.6, 1.3), kit.Model("bb6-180", 2, 1.5, 2),
		kit.Model("bb7", 2, 2, 1), kit.Model("bb8", 2, 4, 0.7), kit.Model("gamma-simplex", 2, 0.4), kit.Model("gamma-simplex-180", 2, 9),
		kit.Model("pareto-simplex", 2, 0.7), kit.Model("reciprocal-uniform-180", 2, 20), kit.Model("nelsen2", 2, 3),
		kit.Model("lower-bound", 2), kit.Model("independence", 2), nonparametric(40, 2),
	}
}

func awkwardPortfolios() []Portfolio {
	values := make([]float64, 61)
	for i := range values {
		values[i] = math.Round(10*math.Exp(2*math.Sin(float64(i)))) / 10
	}
	tail := margin.Tail{Threshold: 5, Weight: 0.12, Xi: 0.6, Beta: 3}
	two := func(a, b *margin.Margin) []*margin.Margin { return []*margin.Margin{a, b} }
	return []Portfolio{
		{Margins: two(law("gb2", 1.5, 1.2, 0.4, 3), law("burr", 2, 0.8, 1))},
		{Margins: two(zeros(law("lognormal", 0, 2), 0.999), zeros(law("gamma", 0.2, 5), 0.7))},
		{Margins: two(law("lomax", 0.6, 1), law("weibull", 0.5, 1))},
		{Margins: two(law("lomax", 0.6, 1), law("lognormal", 0, 1)), Covers: []*Layer{{2, 50}, {1, 3}}},
		{Margins: two(law("normal", 1, 4), law("loglogistic", 1.3, 1))},
		{Margins: two(law("lognormal", -14, 1), law("lognormal", 1, 1))},
		{Margins: two(kit.Must(empirical(values...).WithTail(tail)), kit.Must(law("lognormal", 0, 1).WithTail(tail)))},
		{Margins: two(law("lomax", 2.1, 1), law("lomax", 1.1, 1)), Covers: []*Layer{nil, {1, 20}}, ProRata: map[int]int{0: 1}},
		{Margins: two(kit.Must(empirical(values...).WithTail(tail)), law("gamma", 2, 1)), Covers: []*Layer{{0.7, inf}, nil}, ProRata: map[int]int{1: 0}},
		{Margins: two(zeros(law("gompertz", 3, 2), 0.4), law("lognormal", 0, 1)), Covers: []*Layer{nil, {0.5, 6}}, ProRata: map[int]int{1: 0}},
	}
}

func named(f Figures) map[string]Value {
	all := map[string]Value{"mean": f.Mean}
	for i, level := range f.Levels {
		all[fmt.Sprint("VaR ", i)], all[fmt.Sprint("TVaR ", i)] = level.VaR, level.TVaR
		for j, share := range level.Euler {
			all[fmt.Sprint("share ", i, j)] = share
		}
	}
	for i, v := range f.Layers {
		all[fmt.Sprint("layer ", i)] = v
	}
	for i, v := range f.Exceedance {
		all[fmt.Sprint("exceedance ", i)] = v
	}
	return all
}

func sharesAddUp(t *testing.T, what string, f Figures) {
	t.Helper()
	for _, level := range f.Levels {
		sum := 0.0
		for _, share := range level.Euler {
			sum += share.Value
		}
		kit.Close(t, what+": the sum of the shares", sum, level.TVaR.Value, 1e-9)
	}
}

// promised returns the error that the manual allows a figure at a tolerance of 10⁻⁷.
func promised(c *copula.Copula, name string, f Figures) float64 {
	const rounding = 1e-13 // of a probability
	size, part := math.Abs(named(f)[name].Value), 1e-6
	kind, number, _ := strings.Cut(name, " ")
	if kind == "exceedance" {
		return 1.01e-4*size + rounding
	}
	if kind == "mean" || kind == "layer" {
		return part*size + rounding
	}
	level := int(number[0] - '0')
	if kind == "share" { // it may be all but 0
		size = max(size, 0.01*math.Abs(f.Levels[level].VaR.Value))
	}
	if len(generator.Atoms(c.Generator())) > 0 && allLevels[level] > 0.99999 {
		part = 1e-5 // the tail lies in slivers whose edges rounding blurs
	}
	return part*size + rounding
}

// The engines share little but the margins, so each checks the other. A rough quadrature must
// also lie within its error of a fine one.
func TestTheEnginesAgreeOnAwkwardModels(t *testing.T) {
	// Student's t with 7 degrees of freedom passes 6 of its 95% bounds twice in a million.
	const bounds = 6
	const stride = 5 // a fifth of all crossings keeps the test short
	for i, c := range awkwardCopulas() {
		for k, p := range awkwardPortfolios() {
			if (i+k)%stride != 0 {
				continue
			}
			t.Run(fmt.Sprint(c, "-", k), func(t *testing.T) {
				p.Copula = c
				r := Request{Levels: allLevels, Layers: []Layer{{2, 5}, {6, inf}}, Amounts: []float64{0, 4}, Allocate: true, Tolerance: 1e-4, Draws: 1 << 16}
				rough, simulated := kit.Must(Quadrature{}.Figures(t.Context(), p, r)), kit.Must(Simulation{}.Figures(t.Context(), p, r))
				r.Tolerance = 1e-7
				fine := kit.Must(Quadrature{}.Figures(t.Context(), p, r))
				sharesAddUp(t, "quadrature", fine)
				sharesAddUp(t, "simulation", simulated)
				roughs, simulations := named(rough), named(simulated)
				// A share may be all but 0, and is then judged against the sum.
				dust := 1e-12 * fine.Levels[len(allLevels)-1].VaR.Value
				for name, want := range named(fine) {
					kit.Near(t, "rough "+name, roughs[name].Value, want.Value, roughs[name].Error+want.Error)
					kit.Near(t, "error of "+name, want.Error, 0, promised(c, name, fine))
					kit.Near(t, "simulated "+name, simulations[name].Value, want.Value, bounds*simulations[name].Error+want.Error+dust)
				}
			})
		}
	}
}

type engine func(context.Context, Portfolio, Request) (Figures, error)

func TestWorkersAndCancellation(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	p := awkwardPortfolios()[7]
	p.Copula = kit.Model("gamma-simplex", 2, 0.8)
	for name, run := range map[string]engine{"quadrature": Quadrature{}.Figures, "simulation": Simulation{}.Figures} {
		r := Request{Levels: allLevels, Layers: []Layer{{2, 5}}, Amounts: []float64{3}, Allocate: true, Tolerance: 1e-4, Draws: 5000, Workers: 1}
		one := kit.Must(run(t.Context(), p, r))
		r.Workers = 5
		if five := kit.Must(run(t.Context(), p, r)); !reflect.DeepEqual(one, five) {
			t.Errorf("%s: one worker gives %v, and five give %v", name, one, five)
		}
		if _, err := run(cancelled, p, r); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: a cancelled context gives the error %v", name, err)
		}
	}
}
