package convolution

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// claims returns the empirical margin of n lognormal amounts, rounded up to a unit.
func claims(n int, unit float64, seed uint64) *margin.Margin {
	rng, values := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range values {
		values[i] = unit * math.Ceil(math.Exp(rng.NormFloat64())/unit)
	}
	return testkit.Must(margin.Empirical(margin.Sample{Values: values}))
}

// simulate compares figures with the means of plain draws.
func simulate(t *testing.T, c *copula.Copula, margins []*margin.Margin, covers []*aggregate.Layer, draws int) {
	t.Helper()
	const level, standardErrors = 0.95, 4.5
	layer := aggregate.Layer{Attachment: 3, Limit: 20}
	f := figures(t, c, margins, covers, aggregate.Request{Levels: []float64{level}, Layers: []aggregate.Layer{layer}, Allocate: true, Tolerance: 1e-4})
	u, sums, lines := testkit.Draw(t, c, draws, 1), make([]float64, draws), make([][]float64, len(margins))
	for j, m := range margins {
		lines[j] = make([]float64, draws)
		for i := range sums {
			lines[j][i] = pays(covers[j], testkit.Must(m.Quantile(u.At(i, j))))
			sums[i] += lines[j][i]
		}
	}
	terms := make([]float64, draws)
	agrees := func(what string, got aggregate.Value, term func(i int) float64) {
		for i := range terms {
			terms[i] = term(i)
		}
		mean, deviation := stat.MeanStdDev(terms, nil)
		if se := deviation / math.Sqrt(float64(draws)); !(math.Abs(got.Value-mean) <= got.Error+standardErrors*se) {
			t.Errorf("%s = %v, but the draws give %v with a standard error of %.2g", what, got, mean, se)
		}
	}
	at := f.Levels[0]
	agrees("the tail beyond the VaR", aggregate.Value{Value: 1 - level}, func(i int) float64 { return indicator(sums[i] > at.VaR.Value) })
	agrees("TVaR", at.TVaR, func(i int) float64 { return at.VaR.Value + max(sums[i]-at.VaR.Value, 0)/(1-level) })
	agrees("layer", f.Layers[0], func(i int) float64 { return layer.Pays(sums[i]) })
	for j, line := range lines {
		agrees(fmt.Sprint("share ", j), at.Euler[j], func(i int) float64 { return line[i] * indicator(sums[i] > at.VaR.Value) / (1 - level) })
	}
}

func mixedLines() ([]*margin.Margin, []*aggregate.Layer) {
	spliced := testkit.Must(claims(300, 0.01, 1).WithTail(margin.Tail{Threshold: 3, Weight: 0.1, Xi: 0.2, Beta: 2}))
	margins := []*margin.Margin{
		testkit.Must(law("weibull", 0.6, 2).WithZeros(0.5)), law("lomax", 0.8, 1), law("normal", 0, 1), spliced, claims(200, 0.1, 2),
	}
	return margins, []*aggregate.Layer{nil, {Attachment: 1, Limit: 8}, nil, nil, nil}
}

func TestMixedLinesAgainstSimulation(t *testing.T) {
	margins, covers := mixedLines()
	for i := range 2 * len(members) {
		c := testkit.Model(members[i/2].family+[]string{"", "-180"}[i%2], len(margins), members[i/2].params...)
		t.Run(c.String(), func(t *testing.T) { simulate(t, c, margins, covers, 30000) })
	}
}

// Two independent empirical lines have more sums than the atoms that are followed.
func TestManyAtoms(t *testing.T) {
	levels := []float64{0.5, 0.95, 0.999}
	for _, unit := range []float64{1e-9, 0.01, 0.5} {
		margins, all := []*margin.Margin{claims(400, unit, 3), claims(300, unit, 4)}, []outcome(nil)
		for _, a := range margins[0].Atoms() {
			for _, b := range margins[1].Atoms() {
				all = append(all, outcome{[]float64{a.Value, b.Value}, a.Value + b.Value, a.Mass * b.Mass})
			}
		}
		sortDown(all)
		f := figures(t, testkit.Model("independence", 2), margins, nil, aggregate.Request{Levels: levels, Tolerance: 1e-4})
		for k, p := range levels {
			// At a level that the masses meet exactly, rounding decides between two atoms.
			var tail, beyond float64
			i := 0
			for ; tail+all[i].mass <= 1-p+1e-13; i++ {
				tail, beyond = tail+all[i].mass, beyond+all[i].mass*all[i].sum
			}
			holds(t, fmt.Sprint("VaR at ", p, " in units of ", unit), f.Levels[k].VaR, all[i].sum, closedForm, worstError)
			holds(t, fmt.Sprint("TVaR at ", p, " in units of ", unit), f.Levels[k].TVaR, (beyond+(1-p-tail)*all[i].sum)/(1-p), closedForm, 1e-3)
		}
	}
}
