package margin_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func heapedColumn(file, name string) margin.Sample {
	var s margin.Sample
	for _, r := range records(file + ".csv") {
		s.Values = append(s.Values, r.number(name))
	}
	return s
}

func rewritten(values []float64, write func(x float64) float64) margin.Sample {
	s := margin.Sample{Values: make([]float64, len(values))}
	for i, x := range values {
		s.Values[i] = write(x)
	}
	return s
}

func toStep(x, step float64) float64 { return step * math.Round(x/step) }

func toDigits(x, digits float64) float64 {
	return toStep(x, math.Pow(10, math.Floor(math.Log10(x))+1-digits))
}

// The files hold claims of lognormal(8, 1.2); make_heaped.R has the reference.
func TestHeapedFilesMatchR(t *testing.T) {
	for _, r := range records("heaped.csv") {
		what := r["file"] + ", " + r["column"] + ": "
		selection := kit.Must(margin.Select(t.Context(), heapedColumn(r["file"], r["column"]), margin.Options{Test: 3, Replicates: 199}))
		fits := map[string]margin.Result{}
		for _, f := range selection.Fits {
			fits[f.Margin.Family()] = f
		}
		for _, family := range []string{"lognormal", "weibull", "loglogistic"} {
			kit.Near(t, what+family, fits[family].LogLik-r.number(family), 0, 1e-3)
		}
		best, lognormal := selection.Fits[0], fits["lognormal"]
		relative(t, what+"mu", lognormal.Margin.Params()[0], r.number("mu"), 1e-4)
		relative(t, what+"sigma", lognormal.Margin.Params()[1], r.number("sigma"), 1e-4)
		relative(t, what+"SE of mu", lognormal.SE[0], r.number("se_mu"), 1e-3)
		// With three quarters of the claims in one cell, the reference too has other families a little ahead.
		lead := 0.0
		if r["file"] == "rounded-5000" {
			lead = 2
		}
		if lognormal.BIC > best.BIC+lead || best.Boundary || !lognormal.Tested || lognormal.Rejected() || lognormal.Margin.ZeroMass() > 0 {
			t.Errorf("%s%s", what, selection.Verdict())
		}
		if (len(selection.Warnings) == 0) != (r["file"] == "minimum-none") {
			t.Errorf("%sthe warnings are %q", what, selection.Warnings)
		}
	}
}

func TestAHeapOnTheEntryPointIsLeftOut(t *testing.T) {
	heaped, plain := heapedColumn("minimum-1000", "a"), heapedColumn("minimum-none", "a")
	plain.Values = slices.DeleteFunc(plain.Values, func(x float64) bool { return x <= 1000 })
	var best [2]margin.Result
	for i, s := range []margin.Sample{heaped, plain} {
		s.Entry = slices.Repeat([]float64{1000}, len(s.Values))
		best[i] = fit(t, s, margin.Spec{})
	}
	if best[0].Boundary || best[0].Margin.String() != best[1].Margin.String() || !slices.ContainsFunc(best[0].Warnings, mentions("leave out 89 values")) {
		t.Errorf("got %v with %q, want %v", best[0].Margin, best[0].Warnings, best[1].Margin)
	}
}

func TestWaysOfRecordingAreUndone(t *testing.T) {
	const rate = 1.083719
	ways := map[string]func(x float64) float64{
		"heaped on 1,083.7 ":           func(x float64) float64 { return max(x, 1083.7) },
		"steps of 2,000, so":           func(x float64) float64 { return toStep(x, 2000) },
		"steps of 1,083.7":             func(x float64) float64 { return toStep(rate*toStep(x/rate, 1000), 0.01) },
		"1 significant digit,":         func(x float64) float64 { return rate * toDigits(x/rate, 1) },
		"2 significant digits":         func(x float64) float64 { return toDigits(x, 2) },
		"any amount up to 1,750,":      func(x float64) float64 { return max(toStep(x, 500), 1800) },
		"1,500 look like a minimum":    func(x float64) float64 { return math.Floor(x/3000)*3000 + 1500 },
		"heaped on 2,500 look like a ": func(x float64) float64 { return max(x, 2500*math.Ceil(math.Mod(x, 1)-0.01)) }, // but for 1% of them
	}
	for _, truth := range []*margin.Margin{model("weibull", 0.7, 5000), model("loglogistic", 1.8, 3000), model("gamma", 2, 2500)} {
		for note, write := range ways {
			s := rewritten(draw(truth, 5000, 1), write)
			r := fit(t, s, margin.Spec{Family: truth.Family()})
			for i, want := range truth.Params() {
				kit.Near(t, truth.String()+", "+note, r.Margin.Params()[i], want, allowance*r.SE[i])
			}
			if !slices.ContainsFunc(r.Warnings, mentions(note)) {
				t.Errorf("%v: want %q in %q", truth, note, r.Warnings)
			}
			checkScores(t, r)
		}
	}
}

// checkScores holds the scores to those of the likelihood that was maximised, under a true family.
func checkScores(t *testing.T, r margin.Result) {
	t.Helper()
	for _, scores := range r.Influence() {
		kit.Near(t, "sum of scores", floats.Sum(scores), 0, 0.01)
		kit.Near(t, "sum of squared scores", floats.Dot(scores, scores), 1, 0.3)
	}
}

func TestRoundingWithZerosEntriesLimitsAndATail(t *testing.T) {
	want := margin.Tail{Threshold: 650, Weight: 0.1, Xi: 0.4, Beta: 400}
	truth := kit.Must(kit.Must(model("lognormal", 5, 1).WithZeros(0.3)).WithTail(want))
	// Rows are recorded by their written amounts, so some of those at the entry point were truly below it.
	var s margin.Sample
	for i, x := range draw(truth, 30000, 1) {
		if entry, written := []float64{-inf, 200}[i%2], toStep(x, 100); written >= entry {
			s.Values, s.Censored, s.Entry = append(s.Values, min(written, 3000)), append(s.Censored, x > 3000), append(s.Entry, entry)
		}
	}
	asked := 600.0
	r := fit(t, s, margin.Spec{Family: "lognormal", Tail: true, Threshold: &asked})
	got, _ := r.Margin.Tail()
	relative(t, "threshold", got.Threshold, want.Threshold, 1e-12)
	kit.Near(t, "mu", r.Margin.Params()[0], 5, allowance*r.SE[0])
	kit.Near(t, "sigma", r.Margin.Params()[1], 1, allowance*r.SE[1])
	kit.Near(t, "xi", got.Xi, want.Xi, allowance*r.XiSE)
	kit.Near(t, "beta", got.Beta, want.Beta, allowance*r.BetaSE)
	// Rounding makes 39% of the rows zeros.
	kit.Near(t, "zeros", r.Margin.ZeroMass(), 0.3, 0.04)
	kit.Near(t, "weight", got.Weight, want.Weight, allowance*math.Sqrt(0.1*0.9/15000))
	checkScores(t, r)
}

func TestReadings(t *testing.T) {
	s := heapedColumn("rounded-1000", "a")
	s.Values = append([]float64{0, 2000, 3000, 3000, 4000, 7000, math.NaN()}, s.Values...)
	s.Censored, s.Entry = make([]bool, len(s.Values)), slices.Repeat([]float64{math.NaN()}, len(s.Values))
	s.Entry[2], s.Entry[3], s.Entry[4], s.Censored[5] = 3000, 1000, 3200, true
	want := []margin.Reading{
		{Lo: -inf, Hi: 500, Entry: -inf}, {Lo: 1500, Hi: 2500, Entry: -inf}, {Lo: -inf, Hi: inf, Entry: -inf, LeftOut: true},
		{Lo: 2500, Hi: 3500, Entry: 1500}, {Lo: 3500, Hi: 4500, Entry: 3500}, {Lo: 7000, Hi: inf, Entry: -inf}, {Lo: -inf, Hi: inf, Entry: -inf},
	}
	if got := kit.Must(s.Readings())[:len(want)]; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, s := range []margin.Sample{column("loss", "loss"), column("loss", "alae"), column("danish", "total"), column("danish", "profits")} {
		for i, r := range kit.Must(s.Readings()) {
			if r.Lo != s.Values[i] || r.LeftOut {
				t.Fatalf("%s: %v is read as %v", s.Name, s.Values[i], r)
			}
		}
	}
}

func TestACornerOnATariffDoesNotWin(t *testing.T) {
	s := margin.Sample{Values: append(draw(model("lognormal", 7, 1.2), 600, 1), slices.Repeat([]float64{1204}, 400)...)}
	selection := kit.Must(margin.Select(t.Context(), s, margin.Options{}))
	if len(selection.Skipped) != 1 || !mentions("corner on the 400 values of 1204")(selection.Skipped[0].Reason) || selection.Fits[0].Boundary {
		t.Errorf("%s Skipped: %v", selection.Verdict(), selection.Skipped)
	}
	if alone := fit(t, s, margin.Spec{Family: "gb2"}); !alone.Boundary || alone.BIC > selection.Fits[0].BIC {
		t.Errorf("gb2 alone is %v, and would not have won", alone.Margin)
	}
}
