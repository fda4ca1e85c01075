package risk_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

func law(family string, params ...float64) *margin.Margin {
	return kit.Must(margin.New(family, params...))
}

func alike(c *copula.Copula, m *margin.Margin) *joint.Model {
	return kit.Must(joint.New(c, slices.Repeat([]*margin.Margin{m}, c.Dim())))
}

// The sum of d independent standard exponentials is Gamma(d).
func TestEachMethodGivesTheSumOfExponentials(t *testing.T) {
	for _, c := range []struct {
		d        int
		simulate bool
		method   risk.Method
		within   float64
	}{{2, false, risk.Quadrature, 1e-6}, {5, false, risk.Convolution, 1e-6}, {5, true, risk.Simulation, 5e-3}} {
		const level = 0.995
		r := kit.Must(risk.Compute(t.Context(), alike(kit.Model("independence", c.d), law("exponential", 1)), risk.Options{Levels: []float64{level}, Simulate: c.simulate}))
		d, l := float64(c.d), r.Levels[0]
		valueAtRisk := distuv.Gamma{Alpha: d, Beta: 1}.Quantile(level)
		tail := d * distuv.Gamma{Alpha: d + 1, Beta: 1}.Survival(valueAtRisk) / (1 - level)
		if r.Method != c.method || l.VaR.Interval != nil || l.VaR.Span != nil {
			t.Errorf("got %s and %+v", r.Method, l.VaR)
		}
		kit.Close(t, "the mean", r.Mean.Value, d, 1e-9)
		kit.Close(t, "VaR", l.VaR.Value, valueAtRisk, c.within)
		kit.Close(t, "TVaR", l.TVaR.Value, tail, c.within)
		kit.Close(t, "a share", l.Euler[1].Value, tail/d, 4*c.within)
		kit.Close(t, "1 − the diversification of VaR", 1-*l.DiversificationVaR, valueAtRisk/(-d*math.Log(1-level)), c.within)
		kit.Close(t, "1 − that of TVaR", 1-*l.DiversificationTVaR, tail/(d*(1-math.Log(1-level))), c.within)
	}
}

func TestAnInfiniteMeanIsSaid(t *testing.T) {
	for _, d := range []int{2, 3} {
		m := alike(kit.Model("gumbel", d, 2), law("lomax", 0.9, 1))
		r := kit.Must(risk.Compute(t.Context(), m, risk.Options{Layers: []risk.Layer{{10, 10}, {10, math.Inf(1)}}}))
		l := r.Highest()
		if !math.IsInf(l.TVaR.Value+r.Mean.Value, 1) || !math.IsInf(r.Layers[1].Price.Value, 1) || math.IsInf(l.VaR.Value+r.Layers[0].Price.Value, 0) ||
			l.DiversificationTVaR != nil || !strings.Contains(strings.Join(r.Warnings, ""), "tail index") || l.TVaR.String() != "infinite" {
			t.Errorf("d = %d: %+v", d, r)
		}
	}
}

func TestBadTermsAreErrors(t *testing.T) {
	m, cover := alike(kit.Model("gumbel", 2, 2), law("lognormal", 0, 1)), risk.Layer{Limit: 1}
	for _, opts := range []risk.Options{
		{Levels: []float64{1}}, {Levels: []float64{math.NaN()}}, {Layers: []risk.Layer{{0, 0}}}, {Layers: []risk.Layer{{-1, 1}}},
		{Covers: map[int]risk.Layer{2: cover}}, {ProRata: map[int]int{1: 0}}, {ProRata: map[int]int{0: 0}, Covers: map[int]risk.Layer{0: cover}},
		{Draws: 5}, {Names: []string{"a"}}, {Amounts: []float64{math.NaN()}},
	} {
		if _, err := risk.Compute(t.Context(), m, opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
	if _, err := risk.Compute(t.Context(), nil, risk.Options{}); err == nil {
		t.Error("no model was accepted")
	}
	if _, err := risk.Assess(t.Context(), new(joint.Result), risk.Options{}); err == nil {
		t.Error("no fit was accepted")
	}
}

func fitted(t *testing.T, truth *joint.Model, n int, opts joint.Options) *joint.Result {
	x := kit.Must(truth.Sample(t.Context(), n, joint.SampleOptions{Seed: 1}))
	return kit.Must(joint.Fit(t.Context(), []margin.Sample{{Values: mat.Col(nil, 0, x)}, {Values: mat.Col(nil, 1, x)}}, opts))
}

// The mean of two independent exponential lines has the variance Σ scale²/n.
func TestTheIntervalOfAMean(t *testing.T) {
	const n = 4000
	independence, specs := kit.Model("independence", 2), []margin.Spec{{Family: "exponential"}}
	for _, method := range []estimate.Method{estimate.Kendall, joint.Likelihood} {
		fit := fitted(t, alike(independence, law("exponential", 3)), n, joint.Options{Copula: independence, Margins: [][]margin.Spec{specs, specs}, Method: method})
		r := kit.Must(risk.Assess(t.Context(), fit, risk.Options{Levels: []float64{0.9}}))
		kit.Close(t, "the interval's width", r.Mean.Interval.Upper-r.Mean.Interval.Lower, 2*1.96*3*math.Sqrt(2.0/n), 0.07)
		kit.Near(t, "the sums beyond the VaR", float64(r.Beyond(r.Levels[0].VaR.Value)), n/10, 60)
	}
}

func TestAMeanThatMayBeInfiniteHasNoUpperEnd(t *testing.T) {
	c, specs := kit.Model("frank", 2, 2), []margin.Spec{{Family: "lomax"}}
	fit := fitted(t, alike(c, law("lomax", 1.3, 1)), 150, joint.Options{Copula: c, Margins: [][]margin.Spec{specs, specs}})
	r := kit.Must(risk.Assess(t.Context(), fit, risk.Options{}))
	if l := r.Highest(); math.IsInf(l.VaR.Interval.Upper, 0) || l.TVaR.Interval != nil && !math.IsInf(l.TVaR.Interval.Upper, 1) || len(r.Warnings) == 0 {
		t.Errorf("VaR %v, TVaR %v: %v", l.VaR.Interval, l.TVaR.Interval, r.Warnings)
	}
	covered := kit.Must(risk.Assess(t.Context(), fit, risk.Options{Covers: map[int]risk.Layer{0: {Limit: 5}, 1: {Limit: 5}}}))
	if top := covered.Highest().TVaR.Interval.Upper; top > 10 {
		t.Errorf("two covers of 5 pay up to %v", top)
	}
}

func TestTheSpanJoinsTheAlternatives(t *testing.T) {
	c, specs := kit.Model("frank", 2, 2), []margin.Spec{{Family: "exponential", Params: []float64{2}}}
	fit := fitted(t, alike(c, law("exponential", 2)), 50, joint.Options{Copula: c, Margins: [][]margin.Spec{specs, specs}})
	fit.Columns[0].Alternatives = []*margin.Margin{law("exponential", 1), law("exponential", 3)}
	fit.Columns[1].Alternatives = []*margin.Margin{law("exponential", 7), law("exponential", 2.5)}
	r := kit.Must(risk.Assess(t.Context(), fit, risk.Options{}))
	kit.Close(t, "the least mean", r.Mean.Span.Lower, 1+2, 1e-9)
	kit.Close(t, "the largest", r.Mean.Span.Upper, 3+7, 1e-9)
	if got := r.Mean.String(); got != "4.00" {
		t.Errorf("without an interval the mean is written as %s", got)
	}
	if !strings.Contains(r.Summary, "the choice of model") {
		t.Error(r.Summary)
	}
}

func TestAVaRThatTheDataContradicts(t *testing.T) {
	c := kit.Model("frank", 2, 2)
	for scale, want := range map[float64]string{1: "too low", 2: "", 4: "too high"} {
		specs := []margin.Spec{{Family: "exponential", Params: []float64{scale}}}
		fit := fitted(t, alike(c, law("exponential", 2)), 1000, joint.Options{Copula: c, Margins: [][]margin.Spec{specs, specs}})
		got := strings.Join(kit.Must(risk.Assess(t.Context(), fit, risk.Options{})).Warnings, "; ")
		if !strings.Contains(got, want) || strings.Contains(got, "contradicts") != (want != "") {
			t.Errorf("at the scale %v: %s", scale, got)
		}
	}
}

// Under t with few degrees of freedom, one line is also large when the other is small.
func TestSimulatedEllipticalSumsAgreeWithQuadrature(t *testing.T) {
	for family, params := range map[string][]float64{"t": {-0.25, 2.8}, "gaussian": {0.6}} {
		model := kit.Must(joint.New(kit.Must(elliptical.New(family, params, 2)), []*margin.Margin{law("lomax", 2.5, 1), law("lomax", 1.7, 1)}))
		opts := risk.Options{Levels: []float64{0.99, 0.99999}}
		want := kit.Must(risk.Compute(t.Context(), model, opts))
		opts.Simulate = true
		for k, got := range kit.Must(risk.Compute(t.Context(), model, opts)).Levels {
			kit.Close(t, family+": VaR", got.VaR.Value, want.Levels[k].VaR.Value, 0.005)
			kit.Close(t, family+": the first share", got.Euler[0].Value, want.Levels[k].Euler[0].Value, 0.02)
		}
	}
}
