package margin_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/parallel"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func TestHeapedLossesKeepAFamily(t *testing.T) {
	selection := kit.Must(margin.Select(t.Context(), column("loss", "loss"), margin.Options{Test: 10}))
	if best := selection.Fits[0]; best.Margin.Family() != "lognormal" || !best.Tested || best.Rejected() {
		t.Error(selection.Verdict())
	}
	// These trail by more than 100 in the reference's log-likelihood.
	for _, r := range selection.Fits {
		if slices.Contains([]string{"exponential", "gamma", "weibull"}, r.Margin.Family()) && !r.Rejected() {
			t.Errorf("%v has p = %v", r.Margin, r.P)
		}
	}
}

func TestOrderAndWorkersDoNotMatter(t *testing.T) {
	summary := func(s margin.Sample, workers int) string {
		done := 0
		opts := margin.Options{Test: 2, Replicates: 99, Workers: workers, Progress: func(count, _ int) { done = count }}
		before := fmt.Sprint(s)
		var text strings.Builder
		for _, r := range kit.Must(margin.Select(t.Context(), s, opts)).Fits {
			fmt.Fprintln(&text, r.Margin.Params(), r.SE, r.LogLik, r.P)
		}
		if done != 12 || fmt.Sprint(s) != before {
			t.Errorf("progress ended at %d, or the sample changed", done)
		}
		return text.String()
	}
	s := column("loss", "loss")
	want := summary(s, 1)
	slices.Reverse(s.Values)
	slices.Reverse(s.Censored)
	if got := summary(s, 3); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// rejections returns the share of count samples in which the test rejects the spec.
func rejections(t *testing.T, spec margin.Spec, count int, sample func(seed uint64) margin.Sample) float64 {
	rejected := make([]bool, count)
	parallel.Each(count, 0, func(_, i int) {
		opts := margin.Options{Specs: []margin.Spec{spec}, Test: 1, Replicates: 39, Seed: uint64(i), Workers: 1}
		rejected[i] = kit.Must(margin.Select(t.Context(), sample(2*uint64(i)), opts)).Fits[0].Rejected()
	})
	return float64(len(slices.DeleteFunc(rejected, func(r bool) bool { return !r }))) / float64(count)
}

func TestTheTestHoldsItsLevel(t *testing.T) {
	const count = 300
	truth := model("lognormal", 5, 1.3)
	for name, sample := range map[string]func(uint64) margin.Sample{
		"censored and truncated": func(seed uint64) margin.Sample { return observed(truth, 400, seed) },
		"rounded": func(seed uint64) margin.Sample {
			return rewritten(draw(truth, 400, seed), func(x float64) float64 { return toStep(x, 50) })
		},
		"raised to a minimum": func(seed uint64) margin.Sample {
			return rewritten(draw(truth, 400, seed), func(x float64) float64 { return max(x, 80) })
		},
	} {
		kit.Near(t, name, rejections(t, margin.Spec{Family: "lognormal"}, count, sample), 0.05, 3.5*math.Sqrt(0.05*0.95/count))
	}
}

func TestTheTestSeesTheUpperTail(t *testing.T) {
	// The laws differ only in their top 1%, too little for Kolmogorov's test at this size.
	body := model("exponential", 1)
	truth := kit.Must(body.WithTail(margin.Tail{Threshold: math.Log(100), Weight: 0.01, Xi: 0.5, Beta: 4}))
	power := rejections(t, margin.Spec{Family: "exponential"}, 40, func(seed uint64) margin.Sample {
		return margin.Sample{Values: draw(truth, 1500, seed)}
	})
	if power < 0.8 {
		t.Errorf("the power is %v", power)
	}
}

func TestCandidatesShareAThresholdAboveTheBody(t *testing.T) {
	// The tail begins at 3, with a sharp drop in the density.
	truth := kit.Must(model("gamma", 4, 1).WithTail(margin.Tail{Threshold: 3, Weight: 0.08, Xi: 0.4, Beta: 5}))
	s := margin.Sample{Values: draw(truth, 4000, 1)}
	specs := []margin.Spec{{Family: "empirical", Tail: true}, {Family: "gamma", Tail: true}, {Family: "lomax", Tail: true}}
	fits := kit.Must(margin.Select(t.Context(), s, margin.Options{Specs: specs, Test: 3})).Fits
	first, _ := fits[0].Margin.Tail()
	kit.Near(t, "xi", first.Xi, 0.4, allowance*fits[0].XiSE)
	for i, r := range fits {
		tail, _ := r.Margin.Tail()
		if tail.Threshold != first.Threshold || tail.Threshold < 3 || !r.Tested || r.HasLikelihood != (i < 2) {
			t.Errorf("fit %d is %v", i, r.Margin)
		}
	}
}

func TestAFlawedWinnerIsNamed(t *testing.T) {
	s := margin.Sample{Values: draw(model("lomax", 0.7, 1), 1000, 1)}
	selection := kit.Must(margin.Select(t.Context(), s, margin.Options{}))
	if !slices.ContainsFunc(selection.Warnings, mentions("best by BIC, but has an infinite mean; the best fit with")) ||
		!strings.Contains(selection.Verdict(), "infinite mean") {
		t.Errorf("the verdict is %q, and the warnings %q", selection.Verdict(), selection.Warnings)
	}
}
