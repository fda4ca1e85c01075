package margin_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// allowance is the number of standard errors by which an estimate may miss the truth.
const allowance = 4

func fit(t *testing.T, s margin.Sample, spec margin.Spec) margin.Result {
	t.Helper()
	r, err := margin.Fit(t.Context(), s, spec)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// observed draws n values, censors a third of the rows and gives a half entry points,
// and drops those that do not reach theirs.
func observed(m *margin.Margin, n int, seed uint64) margin.Sample {
	var s margin.Sample
	chance, _ := uniforms(n, seed+1)
	for i, x := range draw(m, n, seed) {
		entry, limit := -inf, inf
		if i%2 == 0 {
			entry = kit.Must(m.Quantile(0.3 + 0.3*chance[i]))
		}
		if i%3 == 0 {
			limit = kit.Must(m.Quantile(0.6 + 0.39*chance[i]))
		}
		if x >= entry {
			s.Values, s.Censored, s.Entry = append(s.Values, min(x, limit)), append(s.Censored, x > limit), append(s.Entry, entry)
		}
	}
	return s
}

// logLik adds up the rows by the definition.
func logLik(m *margin.Margin, s margin.Sample) float64 {
	sum := 0.0
	for i, x := range s.Values {
		switch {
		case s.Censored != nil && s.Censored[i]:
			sum += math.Log(m.Survival(x))
		case x == 0:
			sum += math.Log(m.ZeroMass())
		default:
			sum += m.LogDensity(x)
		}
		if s.Entry != nil && s.Entry[i] != 0 {
			sum -= math.Log(m.Survival(s.Entry[i]))
		}
	}
	return sum
}

// checkCoordinates holds a fit to the meaning of its free coordinates: the
// log-likelihood is −|delta|²/2 about its maximum, and the scores are its slopes.
// If the family is right, the scores' squares also add up to the information.
func checkCoordinates(t *testing.T, r margin.Result, s margin.Sample) {
	t.Helper()
	checkCurvature(t, r, s)
	for k, scores := range r.Influence() {
		kit.Near(t, fmt.Sprint("sum of squared scores ", k), floats.Dot(scores, scores), 1, 0.3)
	}
}

// checkCurvature is the part of checkCoordinates that holds for a wrong family too.
func checkCurvature(t *testing.T, r margin.Result, s margin.Sample) {
	t.Helper()
	const step = 0.02
	peak := logLik(r.Margin, s)
	kit.Near(t, "log-likelihood", r.LogLik, peak, 1e-6)
	for k, scores := range r.Influence() {
		delta := make([]float64, r.Free())
		delta[k] += step
		delta[(k+1)%len(delta)] += step
		square, up := floats.Dot(delta, delta), logLik(kit.Must(r.Moved(delta)), s)
		floats.Scale(-1, delta)
		kit.Near(t, fmt.Sprint("information ", k), (2*peak-up-logLik(kit.Must(r.Moved(delta)), s))/square, 1, 0.01)
		kit.Near(t, fmt.Sprint("sum of scores ", k), floats.Sum(scores), 0, 0.01)
	}
}

func TestEveryFamilyIsRecovered(t *testing.T) {
	for _, truth := range members() {
		t.Run(truth.Family(), func(t *testing.T) {
			s := observed(truth, 8000, 1)
			r := fit(t, s, margin.Spec{Family: truth.Family()})
			for i, want := range truth.Params() {
				kit.Near(t, truth.ParamNames()[i], r.Margin.Params()[i], want, allowance*r.SE[i])
			}
			if r.Boundary || r.Free() != len(r.SE) || r.LogLik < logLik(truth, s) {
				t.Errorf("got %+v", r)
			}
			checkCoordinates(t, r, s)
		})
	}
}

func TestZerosAndTailsAreRecovered(t *testing.T) {
	u := 600.0
	for _, xi := range []float64{-0.3, 0, 0.5, 1.5} {
		t.Run(fmt.Sprint(xi), func(t *testing.T) {
			want := margin.Tail{Threshold: u, Weight: 0.15, Xi: xi, Beta: 400}
			truth := kit.Must(kit.Must(model("lognormal", 5, 1).WithZeros(0.35)).WithTail(want))
			s := observed(truth, 8000, 1)
			for _, family := range []string{"lognormal", "empirical"} {
				r := fit(t, s, margin.Spec{Family: family, Tail: true, Threshold: &u})
				got, _ := r.Margin.Tail()
				kit.Near(t, "xi", got.Xi, xi, allowance*r.XiSE)
				kit.Near(t, "beta", got.Beta, want.Beta, allowance*r.BetaSE)
				// Binomial errors, of the 4,000 rows without an entry point.
				kit.Near(t, "weight", got.Weight, want.Weight, allowance*math.Sqrt(0.15*0.85/4000))
				kit.Near(t, "zeros", r.Margin.ZeroMass(), 0.35, allowance*math.Sqrt(0.35*0.65/4000))
				if r.Free() != 4+len(r.SE) || slices.ContainsFunc(r.Warnings, mentions("infinite")) != (xi > 1) {
					t.Errorf("%d are free, and the warnings are %q", r.Free(), r.Warnings)
				}
				if r.HasLikelihood {
					checkCoordinates(t, r, s)
					kit.Near(t, "BIC", r.BIC, 6*math.Log(float64(len(s.Values)))-2*r.LogLik, 1e-9)
					continue
				}
				for _, scores := range r.Influence() {
					kit.Near(t, "sum of squared scores", floats.Dot(scores, scores), 1, 0.3)
				}
			}
		})
	}
}

func mentions(text string) func(string) bool {
	return func(warning string) bool { return strings.Contains(warning, text) }
}

func TestZerosAreCountedWhereTheyCouldBeSeen(t *testing.T) {
	s := margin.Sample{
		Values:   []float64{0, 0, 0, 1, 2, 5, 7, math.NaN()},
		Censored: []bool{false, false, true, false, false, false, false, false},
		Entry:    []float64{0, 0, 0, 0, 0, 3, 3, 0},
	}
	r := fit(t, s, margin.Spec{Family: "exponential"})
	relative(t, "zeros", r.Margin.ZeroMass(), 2.0/5, 0)
	relative(t, "scale, the time at risk over the events", r.Margin.Params()[0], (1+2+2+4)/4.0, 1e-6)
	if scores := r.Influence(); len(scores) != 2 || scores[0][7] != 0 || math.Abs(scores[0][6]) > 1e-9 {
		t.Errorf("the scores are %v", scores)
	}
}

func TestNegativeValuesLeaveTheNormal(t *testing.T) {
	values := append(draw(model("normal", 1, 2), 200, 1), 0, 0)
	selection := kit.Must(margin.Select(t.Context(), margin.Sample{Values: values}, margin.Options{}))
	if m := selection.Fits[0].Margin; len(selection.Fits) != 1 || len(selection.Skipped) != 9 || m.Family() != "normal" || m.ZeroMass() != 0 {
		t.Errorf("got %v, and skipped %v", m, selection.Skipped)
	}
	s := margin.Sample{Values: append(values, make([]float64, 98)...)}
	r := fit(t, s, margin.Spec{})
	relative(t, "zeros that rounding did not make", r.Margin.ZeroMass(), 1.0/3, 0)
	checkCoordinates(t, r, s)
}

func TestGivenParametersStay(t *testing.T) {
	s := column("danish", "profits")
	r := fit(t, s, margin.Spec{Family: "lomax", Params: []float64{2, 1}})
	if !slices.Equal(r.Margin.Params(), []float64{2, 1}) || r.SE != nil || r.Free() != 1 {
		t.Errorf("got %+v", r)
	}
	checkCoordinates(t, r, s)
}

func TestTheUnitOfMoneyDoesNotMatter(t *testing.T) {
	for _, s := range []margin.Sample{column("loss", "loss"), column("danish", "total")} {
		base := kit.Must(margin.Select(t.Context(), s, margin.Options{}))
		events := float64(len(s.Values) - len(slices.DeleteFunc(slices.Clone(s.Censored), func(c bool) bool { return !c })))
		for _, unit := range []float64{1e-9, 1e12} {
			other := margin.Sample{Values: slices.Clone(s.Values), Censored: s.Censored, Entry: slices.Clone(s.Entry)}
			floats.Scale(unit, other.Values)
			floats.Scale(unit, other.Entry)
			for i, r := range kit.Must(margin.Select(t.Context(), other, margin.Options{})).Fits {
				want := base.Fits[i]
				what := fmt.Sprintf("%s in units of %g, %s", s.Name, unit, want.Margin.Family())
				kit.Near(t, what, r.LogLik+events*math.Log(unit), want.LogLik, 1e-4)
				relative(t, what, r.Margin.Survival(8*unit)/r.Margin.Survival(unit), want.Margin.Survival(8)/want.Margin.Survival(1), 1e-4)
				if r.Boundary != want.Boundary {
					t.Errorf("%s: Boundary is %v", what, r.Boundary)
				}
			}
		}
	}
}

func TestABoundaryFitIsUsable(t *testing.T) {
	s := column("danish", "total")
	for _, family := range []string{"gamma", "gb2"} {
		checkCurvature(t, fit(t, s, margin.Spec{Family: family}), s)
	}
	// With a tail lighter than the exponential's, Lomax's best member is that limit.
	light := margin.Sample{Values: draw(model("gamma", 2, 1), 500, 1)}
	r, mean := fit(t, light, margin.Spec{Family: "lomax"}), floats.Sum(light.Values)/500
	kit.Near(t, "supremum", r.LogLik, -500*(1+math.Log(mean)), 1e-4)
	relative(t, "mean", r.Margin.Mean(), mean, 1e-4)
	if !r.Boundary || r.Free() != 1 {
		t.Errorf("got %+v", r)
	}
}

func TestLivesSeenForFiveYears(t *testing.T) {
	truth := model("gompertz", 86, 10)
	var s margin.Sample
	entries := draw(model("normal", 70, 6), 14000, 2)
	for i, x := range draw(truth, len(entries), 1) {
		if end := entries[i] + 5; x >= entries[i] {
			s.Values, s.Censored, s.Entry = append(s.Values, min(x, end)), append(s.Censored, x > end), append(s.Entry, entries[i])
		}
	}
	r := fit(t, s, margin.Spec{Family: "gompertz"})
	kit.Near(t, "mode", r.Margin.Params()[0], 86, allowance*r.SE[0])
	kit.Near(t, "dispersion", r.Margin.Params()[1], 10, allowance*r.SE[1])
	checkCoordinates(t, r, s)
}

func TestBadSamplesAreRefused(t *testing.T) {
	good := []float64{1, 2, 3, 5, 8}
	try := func(s margin.Sample, spec margin.Spec) error { return failure(margin.Fit(t.Context(), s, spec)) }
	values := func(x ...float64) error { return try(margin.Sample{Name: "x", Values: x}, margin.Spec{}) }
	spec := func(spec margin.Spec) error { return try(margin.Sample{Values: good}, spec) }
	r := fit(t, margin.Sample{Values: good}, margin.Spec{Family: "gamma"})
	expectErrors(t, map[string]error{
		"x: there are no values":             values(math.NaN()),
		"x: every value is 0":                values(0, 0),
		"x: row 2 has the value +Inf":        values(1, inf),
		"needs 2 distinct uncensored values": values(3, 3, 3),
		"normal needs 3 distinct":            values(-1, 1),
		"5 values but 1 censoring flags":     try(margin.Sample{Values: good, Censored: []bool{true}}, margin.Spec{}),
		"5 values but 1 entry points":        try(margin.Sample{Values: good, Entry: []float64{1}}, margin.Spec{}),
		"every value is censored":            try(margin.Sample{Values: good[:1], Censored: []bool{true}}, margin.Spec{}),
		"below its entry point 2":            try(margin.Sample{Values: good[:1], Entry: []float64{2}}, margin.Spec{}),
		"gamma has no negative values":       try(margin.Sample{Values: []float64{-1, 1, 2}}, margin.Spec{Family: "gamma"}),
		"no row is under observation":        failure(margin.Empirical(margin.Sample{Values: good, Entry: good})),
		`no parametric margin "beta"`:        spec(margin.Spec{Family: "beta"}),
		"only a parametric family":           spec(margin.Spec{Params: good}),
		"a threshold needs a tail":           spec(margin.Spec{Threshold: &good[1]}),
		"a tail needs 10 uncensored values":  spec(margin.Spec{Tail: true, Threshold: &good[1]}),
		"choosing a threshold takes 50":      spec(margin.Spec{Tail: true}),
		"leaves no body":                     try(column("loss", "alae"), margin.Spec{Tail: true, Threshold: &good[0]}),
		"the option Replicates must be":      failure(margin.Select(t.Context(), margin.Sample{Values: good}, margin.Options{Replicates: 5})),
		"2 free coordinates, not 5":          failure(r.Moved(good)),
		"a move must be finite":              failure(r.Moved([]float64{0, inf})),
	})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := margin.Fit(ctx, margin.Sample{Values: good}, margin.Spec{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

// TestAwkwardSamplesGiveNumbers fits and tests every family on tiny, tied, narrow and wild data.
func TestAwkwardSamplesGiveNumbers(t *testing.T) {
	lots := draw(model("lognormal", 0, 1), 60, 1)
	samples := []margin.Sample{
		{Values: []float64{1, 2}}, {Values: []float64{0, 1, 1, 2, 2, 2, 3, 4, 9}}, {Values: []float64{1e-100, 1e-30, 1, 5, 1e40, 1e100}},
		{Values: draw(model("normal", 1e6, 1e-3), 60, 1)}, {Values: draw(model("lomax", 0.1, 1), 60, 1)},
		{Values: append(slices.Repeat([]float64{7}, 500), lots...)}, {Values: lots, Entry: lots},
		limited(lots, slices.Repeat([]float64{0.3}, 60)), limited(lots, slices.Repeat([]float64{0, 9}, 30)),
	}
	for k, s := range samples {
		specs := []margin.Spec{{}, {Family: "empirical"}, {Family: "weibull", Tail: true}, {Family: "empirical", Tail: true}}
		selection, err := margin.Select(t.Context(), s, margin.Options{Specs: specs, Test: 13, Replicates: 19})
		if err != nil {
			t.Logf("sample %d: %v", k, err)
			continue
		}
		for _, r := range selection.Fits {
			numbers := slices.Concat(r.SE, []float64{r.LogLik, r.BIC, r.P, r.XiSE, r.Margin.Mean()}, slices.Concat(r.Influence()...))
			if slices.ContainsFunc(numbers, math.IsNaN) || math.IsInf(r.LogLik, 0) {
				t.Errorf("sample %d gives %+v", k, r)
			}
		}
	}
}
