package margin_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/num/numeric"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

var inf = math.Inf(1)

func model(family string, params ...float64) *margin.Margin {
	return kit.Must(margin.New(family, params...))
}

// members returns one margin of each family, in the order of Families.
func members() []*margin.Margin {
	return []*margin.Margin{
		model("exponential", 300), model("gamma", 0.6, 900), model("lognormal", 5, 1.3), model("weibull", 0.7, 400),
		model("lomax", 2.2, 500), model("loglogistic", 1.6, 200), model("burr", 0.8, 2.5, 150), model("gb2", 2, 1.2, 1.8, 250),
		model("normal", 100, 150), model("gompertz", 86, 10),
	}
}

// variants returns every family alone, with zeros, and with tails of each kind.
func variants() []*margin.Margin {
	bodies := append(members(), model("lomax", 1, 3), model("gb2", 1.5, 0.4, 7, 1), model("gamma", 2000, 1),
		kit.Must(margin.Empirical(margin.Sample{Values: draw(model("normal", 1, 2), 40, 1)})),
		kit.Must(margin.Fit(context.Background(), margin.Sample{Values: draw(model("lomax", 2, 2), 200, 1)}, margin.Spec{Family: margin.Averaged})).Margin)
	var all []*margin.Margin
	for i, m := range bodies {
		u := kit.Must(m.Quantile(0.8))
		zeros := kit.Must(m.WithZeros(0.3))
		xi := []float64{0.4, 0, -0.3, 1, 1.4}
		all = append(all, m, zeros,
			kit.Must(m.WithTail(margin.Tail{Threshold: u, Weight: 0.1, Xi: xi[i%5], Beta: u})),
			kit.Must(zeros.WithTail(margin.Tail{Threshold: u, Weight: 0.05, Xi: xi[(i+1)%5], Beta: u})))
	}
	// This body has 10⁻⁴⁰ of its own mass below the threshold.
	return append(all, kit.Must(model("weibull", 2, 1e21).WithTail(margin.Tail{Threshold: 10, Weight: 0.2, Xi: 0.2, Beta: 3})))
}

var levels = []float64{1e-15, 1e-9, 1e-3, 0.03, 0.12, 0.29, 0.41, 0.5}

// points returns ascending quantiles from both tails.
func points(m *margin.Margin) []float64 {
	var x []float64
	for _, p := range levels {
		x = append(x, kit.Must(m.Quantile(p)), kit.Must(m.UpperQuantile(p)))
	}
	slices.Sort(x)
	return slices.Compact(x)
}

func forEach(t *testing.T, check func(t *testing.T, m *margin.Margin)) {
	for _, m := range variants() {
		t.Run(m.String(), func(t *testing.T) { check(t, m) })
	}
}

func TestEveryFamilyIsInTheSuite(t *testing.T) {
	var names []string
	for _, m := range members() {
		names = append(names, m.Family())
	}
	if !slices.Equal(names, margin.Families()) {
		t.Errorf("the suite has %v of %v", names, margin.Families())
	}
}

func TestQuantilesInvertTheTails(t *testing.T) {
	const nudge, slack = 1e-12, 1e-12
	forEach(t, func(t *testing.T, m *margin.Margin) {
		for _, p := range levels {
			x := kit.Must(m.Quantile(p))
			if step := nudge * math.Abs(x); m.CDF(x+step) < p*(1-slack) || m.CDF(x-step-1e-300) > p*(1+slack) {
				t.Errorf("Quantile(%v) = %v, where the CDF is %v", p, x, m.CDF(x))
			}
			x = kit.Must(m.UpperQuantile(p))
			if step := nudge * math.Abs(x); m.Survival(x+step) > p*(1+slack) || m.Survival(x-step-1e-300) < p*(1-slack) {
				t.Errorf("UpperQuantile(%v) = %v, where the survival is %v", p, x, m.Survival(x))
			}
		}
		lo, hi := m.Support()
		relative(t, "least value", kit.Must(m.Quantile(0)), lo, 0)
		relative(t, "greatest value", kit.Must(m.Quantile(1)), hi, 0)
	})
}

// integral integrates f from a to b, with cuts at a margin's kinks and atoms.
func integral(m *margin.Margin, f func(float64) float64, a, b float64) float64 {
	cuts := m.Kinks()
	for _, atom := range m.Atoms() {
		cuts = append(cuts, atom.Value)
	}
	for x := 8 * a; x > 0 && x < b; x *= 8 {
		cuts = append(cuts, x)
	}
	cuts = append(slices.DeleteFunc(cuts, func(x float64) bool { return x <= a || x >= b }), a, b)
	slices.Sort(cuts)
	return numeric.Integrate(func(dst, x []float64) {
		for i, v := range x {
			dst[i] = f(v)
		}
	}, slices.Compact(cuts), 0, 1e-12).Value
}

func TestTheDensityAndTheAtomsAddUpToTheCDF(t *testing.T) {
	forEach(t, func(t *testing.T, m *margin.Margin) {
		x := points(m)
		for i, b := range x[1:] {
			mass := integral(m, func(v float64) float64 { return math.Exp(m.LogDensity(v)) }, x[i], b)
			for _, atom := range m.Atoms() {
				if atom.Value > x[i] && atom.Value <= b {
					mass += atom.Mass
				}
			}
			kit.Near(t, fmt.Sprint("mass up to ", b), mass, m.CDF(b)-m.CDF(x[i]), 1e-10)
			kit.Near(t, "both tails", m.CDF(b)+m.Survival(b), 1, 1e-15)
		}
	})
}

func TestMeansIntegrateTheSurvival(t *testing.T) {
	forEach(t, func(t *testing.T, m *margin.Margin) {
		x := points(m)
		for i, b := range x[1:] {
			area, limited := integral(m, m.Survival, x[i], b), m.LimitedMean(b)
			kit.Near(t, fmt.Sprint("limited mean at ", b), limited-m.LimitedMean(x[i]), area, 1e-10*(area+math.Abs(limited)))
			if m.TailIndex() <= 1 {
				relative(t, "infinite excess mean", m.ExcessMean(b), inf, 0)
				continue
			}
			relative(t, "limited and excess", limited+m.ExcessMean(b), m.Mean(), 1e-12)
			if m.Survival(b) > 1e-12 { // the last digits of a bounded tail's end decide the rest
				relative(t, fmt.Sprint("excess mean at ", x[i]), m.ExcessMean(x[i]), m.ExcessMean(b)+area, 1e-10)
			}
		}
		kit.Near(t, "limited mean at the bottom", m.LimitedMean(x[0]), x[0], 1e-12*math.Abs(x[0]))
		relative(t, "limited mean at infinity", m.LimitedMean(inf), m.Mean(), 0)
		if math.IsInf(m.Mean(), 1) != (m.TailIndex() <= 1) {
			t.Errorf("the mean is %v, and the tail index %v", m.Mean(), m.TailIndex())
		}
	})
}

func TestSliceFormsAgreeWithTheScalars(t *testing.T) {
	p, rest := uniforms(600, 1)
	p, rest = append(p, 0, 1, 1e-15, 1-1e-15, 1e-30, 1), append(rest, 1, 0, 1-1e-15, 1e-15, 1, 1e-30)
	forEach(t, func(t *testing.T, m *margin.Margin) {
		x := slices.Clone(p)
		if err := m.Quantiles(x, x, rest); err != nil {
			t.Fatal(err)
		}
		for i := range x {
			want := kit.Must(m.Quantile(p[i]))
			if rest[i] < p[i] {
				want = kit.Must(m.UpperQuantile(rest[i]))
			}
			relative(t, fmt.Sprint("quantile at ", p[i]), x[i], want, 2e-12)
		}
		x = append(x[:600], -inf, -1, 0, 1e300, inf)
		cdf, survival := slices.Clone(x), make([]float64, len(x))
		m.Tails(cdf, survival, cdf)
		for i, v := range x {
			relative(t, fmt.Sprint("CDF at ", v), cdf[i], m.CDF(v), 2e-12)
			relative(t, fmt.Sprint("survival at ", v), survival[i], m.Survival(v), 2e-12)
		}
	})
}

func TestJSONKeepsEveryDigit(t *testing.T) {
	forEach(t, func(t *testing.T, m *margin.Margin) {
		var read margin.Margin
		text := kit.Must(json.Marshal(m))
		if err := json.Unmarshal(text, &read); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(points(&read), points(m)) || read.Mean() != m.Mean() || !slices.Equal(read.Atoms(), m.Atoms()) {
			t.Errorf("%s became %v", text, &read)
		}
		if json.Unmarshal(text, &read) == nil {
			t.Error("a margin in use was overwritten")
		}
	})
}

// TestExtremesGiveNumbers tries each family at the corners of its range.
func TestExtremesGiveNumbers(t *testing.T) {
	values := []float64{1e-300, 1e-12, 1e-3, 1, 1e4, 1e12, 1e300}
	all := variants()
	for _, member := range members() {
		params := member.Params()
		for code := range int(math.Pow(float64(len(values)), float64(len(params)))) {
			for i := range params {
				params[i], code = values[code%len(values)], code/len(values)
			}
			if m, err := margin.New(member.Family(), params...); err == nil {
				all = append(all, m)
			}
		}
	}
	for _, m := range all {
		for _, x := range []float64{-inf, -1e300, 0, 5e-324, 1e-300, 1, 1e300, math.MaxFloat64, inf} {
			got := []float64{m.CDF(x), m.Survival(x), m.LogDensity(x), m.LimitedMean(x), m.ExcessMean(x), 0, 0}
			m.Tails(got[5:6], got[6:], []float64{x})
			if slices.ContainsFunc(got, math.IsNaN) || got[0] < 0 || got[0] > 1 || got[4] < 0 {
				t.Errorf("%v at %v: %v", m, x, got)
			}
		}
		x := []float64{0, 1e-300, 1e-15, 0.5, 1}
		for _, p := range x {
			if math.IsNaN(kit.Must(m.Quantile(p))) || math.IsNaN(kit.Must(m.UpperQuantile(p))) {
				t.Errorf("%v has no quantile at %v", m, p)
			}
		}
		if err := m.Quantiles(x, x, []float64{1, 1, 1 - 1e-15, 0.5, 0}); err != nil || slices.ContainsFunc(x, math.IsNaN) {
			t.Errorf("%v has the quantiles %v: %v", m, x, err)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func expectErrors(t *testing.T, cases map[string]error) {
	t.Helper()
	for want, err := range cases {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestBadMarginsAreRefused(t *testing.T) {
	m := model("lomax", 2, 1)
	tailed := kit.Must(m.WithTail(margin.Tail{Threshold: 1, Weight: 0.5, Beta: 1}))
	read := func(text string) error { return json.Unmarshal([]byte(text), new(margin.Margin)) }
	expectErrors(t, map[string]error{
		`no parametric margin "pareto"`:              failure(margin.New("pareto", 1)),
		"(alpha, scale), but got 1":                  failure(margin.New("lomax", 1)),
		"lomax: alpha must be above 0, not -1":       failure(margin.New("lomax", -1, 1)),
		"normal: mean must be a number":              failure(margin.New("normal", math.NaN(), 1)),
		"scale must be at most 1e+300, not +Inf":     failure(margin.New("gamma", 1, inf)),
		"lognormal(0, 50): the mean overflows":       failure(margin.New("lognormal", 0, 50)),
		"below 1, not 1":                             failure(m.WithZeros(1)),
		"add up to less than 1, not 1.1":             failure(tailed.WithZeros(0.6)),
		"the weight must be above 0":                 failure(m.WithTail(margin.Tail{Threshold: 1, Beta: 1})),
		"tail: beta must be above 0":                 failure(m.WithTail(margin.Tail{Threshold: 1, Weight: 0.1})),
		"no mass up to the threshold -1":             failure(m.WithTail(margin.Tail{Threshold: -1, Weight: 0.1, Beta: 1})),
		"between 0 and 1, not 2":                     failure(m.Quantile(2)),
		"between 0 and 1, not NaN":                   m.Quantiles([]float64{0}, []float64{0.5}, []float64{math.NaN()}),
		"one length":                                 m.Quantiles(nil, []float64{0.5}, []float64{0.5}),
		"the margin is empty":                        failure(new(margin.Margin).WithZeros(0.1)),
		"the values must ascend":                     read(`{"family": "empirical", "values": [2, 1], "masses": [0.5, 0.5]}`),
		"the masses must add up to 1, not 0.75":      read(`{"family": "empirical", "values": [1, 2], "masses": [0.5, 0.25]}`),
		"exponential: scale must be above 0, not -3": read(`{"family": "exponential", "params": [-3]}`),
	})
}

func TestKaplanMeierByHand(t *testing.T) {
	// At risk: 4 rows at 1; 4 at 2, with the one that enters and the one censored there; 2 at 3.
	m := kit.Must(margin.Empirical(margin.Sample{
		Values:   []float64{1, 2, 2, 3, 5, math.NaN()},
		Censored: []bool{false, false, true, false, true, false},
		Entry:    []float64{1, 0, 0, 2, math.NaN(), 0},
	}))
	want := []margin.Atom{{Value: 1, Mass: 1.0 / 4}, {Value: 2, Mass: 3.0 / 16}, {Value: 3, Mass: 9.0 / 32}, {Value: 5, Mass: 9.0 / 32}}
	if !slices.Equal(m.Atoms(), want) {
		t.Errorf("got %v, want %v", m.Atoms(), want)
	}
}

func TestAnEmpiricalQuantileIsAnOrderStatistic(t *testing.T) {
	values := make([]float64, 1000)
	for i := range values {
		values[i] = float64(max(i-299, 0))
	}
	m := kit.Must(margin.Empirical(margin.Sample{Values: values}))
	for i, v := range values {
		relative(t, "quantile", kit.Must(m.Quantile(float64(i+1)/1000)), v, 0)
		relative(t, "upper quantile", kit.Must(m.UpperQuantile(float64(999-i)/1000)), v, 0)
	}
}
