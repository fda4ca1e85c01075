package margin_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func averaged(t *testing.T, s margin.Sample) margin.Result {
	t.Helper()
	return kit.Must(margin.Fit(t.Context(), s, margin.Spec{Family: margin.Averaged}))
}

// evenly returns n evenly spread quantiles of a law, in no order.
func evenly(m *margin.Margin, n int) (values []float64) {
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		values = append(values, kit.Must(m.Quantile((float64(i)+0.5)/float64(n))))
	}
	return values
}

func upper(m *margin.Margin, q float64) float64 { return kit.Must(m.UpperQuantile(q)) }

func TestAnAveragedMarginFindsTheLawHoweverItWasRecorded(t *testing.T) {
	const n = 20_000
	truth := model("lognormal", 8, 1.2)
	for name, record := range map[string]func(i int, x float64) (value, entry float64, censored bool){
		"as it is":     func(_ int, x float64) (float64, float64, bool) { return x, 0, false },
		"in thousands": func(_ int, x float64) (float64, float64, bool) { return max(1000*math.Round(x/1000), 1000), 0, false },
		"a minimum":    func(_ int, x float64) (float64, float64, bool) { return max(x, 1500), 0, false },
		"half censored": func(i int, x float64) (float64, float64, bool) {
			return min(x, 9e3*float64(1+i%2*1e9)), 0, i%2 == 0 && x > 9e3
		},
		"deductibles": func(i int, x float64) (float64, float64, bool) { return x, float64(i % 3 * 4000), false },
	} {
		var s margin.Sample
		for i, x := range evenly(truth, n) {
			if value, entry, censored := record(i, x); value >= entry {
				s.Values, s.Entry, s.Censored = append(s.Values, value), append(s.Entry, entry), append(s.Censored, censored)
			}
		}
		m := averaged(t, s).Margin
		for _, q := range []float64{0.3, 0.05, 0.005} {
			kit.Close(t, fmt.Sprint(name, " at ", q), upper(m, q), upper(truth, q), 0.06)
		}
	}
}

func TestTheBodyKeepsTheLimitedMean(t *testing.T) {
	values := draw(model("gamma", 0.7, 10), 3000, 1)
	for i := range values {
		values[i] = math.Ceil(values[i]*4)/4 + float64(i%2*100) // heaps, and a gap
	}
	r := averaged(t, margin.Sample{Values: values})
	threshold, want := r.Tails[0].Threshold, 0.0
	for _, x := range values {
		want += min(x, threshold) / float64(len(values))
	}
	kit.Close(t, "the mean up to the first threshold", r.Margin.LimitedMean(threshold), want, 1e-3)
}

func TestAnInfiniteMeanIsReported(t *testing.T) {
	for alpha, infinite := range map[float64]bool{0.4: true, 0.7: true, 1.5: false} {
		r := averaged(t, margin.Sample{Values: evenly(model("lomax", alpha, 1), 2000)})
		if math.IsInf(r.Margin.Mean(), 1) != infinite || slices.ContainsFunc(r.Warnings, mentions("infinite")) != infinite {
			t.Errorf("alpha %v: the mean is %v, with the warnings %q", alpha, r.Margin.Mean(), r.Warnings)
		}
	}
}

func TestAmountsThatStopAtALimitHaveNoTail(t *testing.T) {
	values := evenly(model("exponential", 10), 500)
	for i, x := range values {
		values[i] = min(x, 20)
	}
	m := averaged(t, margin.Sample{Values: values}).Margin
	kit.Close(t, "the 95% quantile", upper(m, 0.05), 20, 1e-9)
	kit.Close(t, "the mean", m.Mean(), 10*(1-math.Exp(-2)), 0.005)
}

func TestAHeapThatRoundingMakesIsNoLimit(t *testing.T) {
	values := evenly(model("weibull", 2, 7), 3000)
	for i, x := range values {
		unit := math.Pow10(int(math.Floor(math.Log10(x))))
		values[i] = unit * math.Round(x/unit) // thirty become 20, and none 30
	}
	r := averaged(t, margin.Sample{Values: values})
	if r.Tails == nil || r.Warnings != nil {
		t.Errorf("the tails are %v, and the warnings %q", r.Tails, r.Warnings)
	}
	kit.Near(t, "the 99.9% quantile, which was written as 20", upper(r.Margin, 0.001), 20, 5)
}

// In the body the draws are a bootstrap, so a chance has the binomial error.
func TestDrawsOfTheBodyHaveTheSamplingError(t *testing.T) {
	const n = 4000
	truth, rng := kit.Must(model("weibull", 0.8, 5).WithZeros(0.4)), rand.New(rand.NewPCG(2, 2))
	r := averaged(t, margin.Sample{Values: evenly(truth, n)})
	for _, q := range []float64{0.6, 0.3, 0.1} {
		var chances []float64
		for range 2000 {
			chances = append(chances, kit.Must(r.Draw(rng.NormFloat64)).Survival(upper(truth, q)))
		}
		mean, sd := stat.MeanStdDev(chances, nil)
		kit.Close(t, "the mean chance", mean, q, 0.01)
		kit.Close(t, "its error", sd, math.Sqrt(q*(1-q)/n), 0.1)
	}
}

// awkward returns a small sample with any mixture of ties, zeros, signs, censoring and entries, in any unit.
func awkward(rng *rand.Rand) (s margin.Sample) {
	n, unit, sigma := 1+rng.IntN(1<<rng.IntN(9)), math.Pow(10, float64(rng.IntN(25)-12)), 3*rng.Float64()
	shift := []float64{0, 0, -2, -1e3, 1e7}[rng.IntN(5)]
	rounded, zeros, censored, entered := rng.IntN(2) == 0, rng.IntN(3) == 0, rng.IntN(3) == 0, rng.IntN(3) == 0
	for i := range n {
		x, entry := math.Exp(sigma*rng.NormFloat64()), math.NaN()
		if rounded {
			x = math.Ceil(x)
		}
		if x = (x + shift) * unit; i > 0 && zeros && rng.IntN(2) == 0 {
			x = 0
		}
		if entered && x > 0 && i > 0 {
			entry = x * float64(rng.IntN(3)) / 2
		}
		s.Values, s.Entry, s.Censored = append(s.Values, x), append(s.Entry, entry), append(s.Censored, i > 0 && censored && rng.IntN(2) == 0)
	}
	return s
}

func TestAwkwardSamplesGiveALaw(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 250 {
		s := awkward(rng)
		if s.Values[0] == 0 {
			continue
		}
		r, err := margin.Fit(t.Context(), s, margin.Spec{Family: margin.Averaged})
		if err != nil {
			t.Fatalf("%v: %v", s, err)
		}
		for _, m := range []*margin.Margin{r.Margin, kit.Must(r.Draw(rng.NormFloat64)), kit.Must(r.Draw(func() float64 { return -4 }))} {
			again := new(margin.Margin)
			if err := json.Unmarshal(kit.Must(json.Marshal(m)), again); err != nil {
				t.Fatalf("%v: %v", s, err)
			}
			quantiles := []float64{upper(m, 0.9), upper(m, 0.5), upper(m, 0.01), upper(m, 1e-6)}
			if !slices.IsSorted(quantiles) || math.IsNaN(quantiles[0]+quantiles[3]+m.Mean()+m.ExcessMean(quantiles[1])) || again.Mean() != m.Mean() || upper(again, 1e-6) != quantiles[3] {
				t.Fatalf("%v: the quantiles are %v, and the mean %v, or %v when read again", s, quantiles, m.Mean(), again.Mean())
			}
		}
	}
}

func TestNeitherTheUnitNorTheOrderMovesAnAveragedMargin(t *testing.T) {
	values := draw(model("burr", 1.5, 1.4, 3), 400, 5)
	want := averaged(t, margin.Sample{Values: values}).Margin
	slices.Reverse(values)
	for i := range values {
		values[i] *= 1000
	}
	kit.Close(t, "the 99.5% quantile", upper(averaged(t, margin.Sample{Values: values}).Margin, 0.005), 1000*upper(want, 0.005), 1e-9)
}

// Two pieces that are the same Pareto law make that law.
func TestStoredKnots(t *testing.T) {
	read := func(text string) (*margin.Margin, error) {
		m := new(margin.Margin)
		return m, json.Unmarshal([]byte(`{"family": "averaged", `+text+`}`), m)
	}
	m, want := kit.Must(read(fmt.Sprintf(`"knots": [[0, 0, 0.5], [2, %v, 0.5]], "beta": 2`, 2*math.Ln2))), model("lomax", 2, 2)
	for _, x := range []float64{0.3, 2, 50} {
		kit.Close(t, "survival", m.Survival(x), want.Survival(x), 1e-13)
		kit.Close(t, "log density", m.LogDensity(x), want.LogDensity(x), 1e-13)
		kit.Close(t, "limited mean", m.LimitedMean(x), want.LimitedMean(x), 1e-13)
		kit.Close(t, "excess mean", m.ExcessMean(x), want.ExcessMean(x), 1e-13)
		kit.Close(t, "quantile", upper(m, want.Survival(x)), x, 1e-13)
	}
	for _, text := range []string{
		`"beta": 1`, `"knots": [[0, 0, 0.5]]`, `"knots": [[0, 0]], "beta": 1`, `"knots": [[0, 1, 0]], "beta": 1`,
		`"knots": [[1, 0, 0], [1, 1, 0]], "beta": 1`, `"knots": [[0, 0, 0], [1, 0, 0]], "beta": 1`, `"knots": [[0, 0, 900], [1, 1, 0]], "beta": 1`,
	} {
		if _, err := read(text); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}
