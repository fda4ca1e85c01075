package risk_test

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

func claims(t *testing.T, truth *joint.Model, n int, seed uint64) (columns []margin.Sample) {
	x := kit.Must(truth.Sample(t.Context(), n, joint.SampleOptions{Seed: seed}))
	for j := range truth.Dim() {
		columns = append(columns, margin.Sample{Values: mat.Col(nil, j, x)})
	}
	return columns
}

func assessed(t *testing.T, data []margin.Sample, fitting joint.Options, opts risk.Options) (*joint.Result, *risk.Result) {
	fitting.Capital = true
	fit := kit.Must(joint.Fit(t.Context(), data, fitting))
	return fit, kit.Must(risk.Assess(t.Context(), fit, opts))
}

func families(names string) (all []copula.Family) {
	for _, name := range strings.Fields(names) {
		all = append(all, kit.Family(name))
	}
	return all
}

// The rough values on shared points against the engines, run on every draw.
func TestAnIntervalIsThatOfTheDraws(t *testing.T) {
	opts := risk.Options{Levels: []float64{0.99}, Layers: []risk.Layer{{Attachment: 10, Limit: 20}}, Covers: map[int]risk.Layer{0: {Attachment: 1, Limit: 50}}}
	specs := []margin.Spec{{Family: "lognormal"}}
	fit, r := assessed(t, claims(t, alike(kit.Model("gumbel", 2, 1.5), law("lognormal", 0, 1.2)), 400, 1),
		joint.Options{Families: families("gumbel frank joe"), Margins: [][]margin.Spec{specs, specs}, Replicates: 99}, opts)
	var exact [3][]float64
	for i := range fit.Draws() {
		d := kit.Must(risk.Compute(t.Context(), kit.Must(fit.Draw(i)), opts))
		for k, f := range []risk.Figure{d.Levels[0].VaR, d.Levels[0].Euler[1], d.Layers[0].Price} {
			exact[k] = append(exact[k], f.Value)
		}
	}
	for k, f := range []risk.Figure{r.Levels[0].VaR, r.Levels[0].Euler[1], r.Layers[0].Price} {
		slices.Sort(exact[k])
		kit.Close(t, "the lower end", f.Interval.Lower, exact[k][12], 0.03)
		kit.Close(t, "the upper end", f.Interval.Upper, exact[k][499], 0.03)
	}
}

func TestThePrintedFiguresAreThoseOfTheSavedModel(t *testing.T) {
	data := claims(t, alike(kit.Model("gumbel", 3, 1.5), law("lomax", 2.5, 1)), 300, 2)
	for _, columns := range [][]margin.Sample{data[:1], data[:2], data} {
		fit, r := assessed(t, columns, joint.Options{}, risk.Options{})
		path := filepath.Join(t.TempDir(), "model.json")
		if err := fit.Model.Save(path, nil); err != nil {
			t.Fatal(err)
		}
		saved, _, err := joint.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		top, again := r.Highest(), kit.Must(risk.Compute(t.Context(), saved, risk.Options{})).Highest()
		if again.VaR.Value != top.VaR.Value || again.TVaR.Value != top.TVaR.Value {
			t.Errorf("%d lines: %v and %v are now %v and %v", len(columns), top.VaR.Value, top.TVaR.Value, again.VaR.Value, again.TVaR.Value)
		}
		for j, share := range top.Euler {
			if share.Interval.Lower < 0 || share.Interval.Upper > top.Alone[j].TVaR.Interval.Upper {
				t.Errorf("%d lines: the share %v passes the line's own %v", len(columns), share.Interval, top.Alone[j].TVaR.Interval)
			}
		}
	}
}

func TestNeitherTheSeedNorTheWorkersMoveAnInterval(t *testing.T) {
	data := claims(t, alike(kit.Model("frank", 2, 4), law("lognormal", 0, 1.5)), 500, 3)
	run := func(seed uint64, workers int) *risk.Result {
		_, r := assessed(t, data, joint.Options{Families: families("frank gumbel"), Replicates: 199, Seed: seed, Workers: workers}, risk.Options{Curve: true, Seed: seed, Workers: workers})
		return r
	}
	one, other := run(1, 1), run(2, 1)
	if !reflect.DeepEqual(one, run(1, 3)) {
		t.Error("the workers change the result")
	}
	kit.Close(t, "the upper end", other.Highest().VaR.Interval.Upper, one.Highest().VaR.Interval.Upper, 0.02)
	// On logarithmic axes a smooth band hardly bends from one amount to the next.
	for k := 2; k < len(one.Exceedance); k++ {
		at := func(k int) float64 { return math.Log(one.Exceedance[k].Interval.Upper) }
		kit.Near(t, "the band's bend", at(k)-2*at(k-1)+at(k-2), 0, 0.15)
	}
}

func TestThinDataEarnsNoCreditForIndependence(t *testing.T) {
	opts := joint.Options{Families: families("independence gumbel frank clayton"), Replicates: 39}
	for n, want := range map[int]string{25: "gumbel", 3000: "independence"} {
		data := []margin.Sample{{}, {}}
		for i := range n { // a lattice, whose τ is all but 0
			_, u := math.Modf(float64(i+1) * math.Phi)
			data[0].Values, data[1].Values = append(data[0].Values, -math.Log((float64(i)+0.5)/float64(n))), append(data[1].Values, -math.Log(u))
		}
		fit, r := assessed(t, data, opts, risk.Options{})
		if top := r.Highest(); fit.Ranking.Best().Name() != "independence" || fit.Dependence.Name() != want || (top.TVaR.Value > 1.02*top.Independent.TVaR.Value) != (n == 25) {
			t.Errorf("%d rows: %s is best, the copula is %v, and the TVaR %v against %v", n, fit.Ranking.Best().Name(), fit.Model.Copula(), top.TVaR, top.Independent.TVaR)
		}
	}
}

// Two standard exponential lines: alone the TVaR is 1 − log q, and their independent sum is gamma(2).
func TestTheCapitalTable(t *testing.T) {
	r := kit.Must(risk.Compute(t.Context(), alike(kit.Model("gumbel", 2, 2), law("exponential", 1)), risk.Options{Levels: []float64{0.99}}))
	l, v := r.Levels[0], r.Levels[0].Independent.VaR.Value
	kit.Close(t, "a line's mean", r.Means[1].Value, 1, 1e-12)
	kit.Close(t, "a line's VaR", l.Alone[0].VaR.Value, math.Log(100), 1e-12)
	kit.Close(t, "the comonotone TVaR", l.Comonotone().TVaR.Value, 2*(1+math.Log(100)), 1e-12)
	kit.Close(t, "the chance of the independent VaR", (1+v)*math.Exp(-v), 0.01, 1e-3)
}

func TestTheDataOwnFigures(t *testing.T) {
	data := []margin.Sample{{Values: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 30}}, {Values: []float64{2, 1, 4, 3, 6, 5, 8, 7, 10, 9}}}
	opts := risk.Options{Levels: []float64{0.8}, Layers: []risk.Layer{{Attachment: 14, Limit: 4}}, Covers: map[int]risk.Layer{0: {Limit: 20}}}
	given := joint.Options{Copula: kit.Model("gumbel", 2, 2)}
	_, r := assessed(t, data, given, opts) // the sums are 3, 3, 7, 7, 11, 11, 15, 15, 19 and 29
	got := []float64{*r.ObservedMean, *r.Levels[0].ObservedVaR, *r.Levels[0].ObservedTVaR, *r.Layers[0].Observed, r.ObservedMeans[0], r.ObservedMeans[1]}
	for k, want := range []float64{12, 15, 24, 1, 6.5, 5.5} {
		kit.Close(t, "an observed figure", got[k], want, 1e-12)
	}
	given.Unpaired = true
	if fit, r := assessed(t, data, given, opts); r.Sums != nil || r.Levels[0].OfSum != nil || fit.Tests != nil || r.Levels[0].VaR.Interval == nil {
		t.Errorf("unpaired columns give %+v", r)
	}
}

func TestAModelThatTheSumsContradict(t *testing.T) {
	data := claims(t, alike(kit.Model("gumbel", 4, 5), law("gamma", 3, 1)), 2000, 4)
	for theta, want := range map[float64]bool{1: true, 5: false} {
		_, r := assessed(t, data, joint.Options{Copula: kit.Model("gumbel", 4, theta)}, risk.Options{})
		if got := strings.Join(r.Warnings, "; "); strings.Contains(got, "fitted as one column") != want {
			t.Errorf("θ = %v: %s", theta, got)
		}
	}
}

// Deductibles that differ need the joint likelihood, and one that all rows share does not.
func TestAveragedMarginsUnderTruncation(t *testing.T) {
	data := claims(t, alike(kit.Model("gumbel", 2, 2), law("exponential", 1)), 3000, 5)
	for step, method := range map[int]string{0: "kendall", 1: "ml"} {
		kept := []margin.Sample{{Entry: []float64{}}, {}}
		for i, x := range data[0].Values {
			if entry := 0.001 + 0.3*float64(i%2*step); x >= entry {
				kept[0].Values, kept[0].Entry, kept[1].Values = append(kept[0].Values, x), append(kept[0].Entry, entry), append(kept[1].Values, data[1].Values[i])
			}
		}
		fit, r := assessed(t, kept, joint.Options{Families: families("gumbel frank"), Replicates: 19}, risk.Options{})
		kit.Close(t, "θ", fit.Dependence.Copula.Params()[0], 2, 0.1)
		kit.Close(t, "the first line's mean", r.Means[0].Value, 1, 0.06)
		if string(fit.Dependence.Method) != method || r.Mean.Interval == nil {
			t.Errorf("the method is %s, and the interval %v", fit.Dependence.Method, r.Mean.Interval)
		}
	}
}

// The sum of the normal lines has the variance 1, and the second has half of it. Two Lomax lines under
// that Clayton copula have P(S > s) = 1 − (s/(1 + s))².
func TestErrorsHoldBesideALargeConstantAndFarOut(t *testing.T) {
	gaussian := kit.Must(elliptical.New("gaussian", []float64{-0.5}, 2))
	shifted := kit.Must(joint.New(gaussian, []*margin.Margin{law("normal", 1e8, 1), law("normal", 0, 1)}))
	share := kit.Must(risk.Compute(t.Context(), shifted, risk.Options{Levels: []float64{0.5}})).Levels[0].Euler[1]
	kit.Near(t, "the second share", share.Value, 1/math.Sqrt(2*math.Pi), min(share.Error, 1e-6))

	level := 0.999999999
	far := kit.Must(risk.Compute(t.Context(), alike(kit.Model("clayton-180", 2, 1), law("lomax", 1, 1)), risk.Options{Levels: []float64{level}})).Levels[0].VaR
	kit.Near(t, "the VaR", far.Value, 1/math.Expm1(-math.Log(level)/2), far.Error)
}
