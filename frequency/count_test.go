package frequency

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/testing/testkit"
)

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func TestACountIsReadAsItIsWritten(t *testing.T) {
	for text, want := range map[string]string{" NegBin ( 197,55.5 ) ": "negbin(197, 55.5)", "poisson(1e3)": "poisson(1000)", "fixed(123456789)": "fixed(123456789)"} {
		c, again := testkit.Must(Parse(text)), new(Count)
		if err := json.Unmarshal(testkit.Must(json.Marshal(c)), again); err != nil || *again != *c || c.String() != want {
			t.Errorf("%q gives %v, and from JSON %v, %v", text, c, again, err)
		}
	}
	for text, want := range map[string]string{
		"poisson": "write poisson(mean)", "poisson()": "where a number belongs", "poisson(1,000)": "got 2 parameters", "binomial(3)": `no count "binomial"`,
		"poisson(NaN)": "above 0", "poisson(2e9)": "at most", "negbin(3, inf)": "finite", "fixed(1.5)": "whole", "poisson(3) x": "cannot read",
	} {
		_, err := Parse(text)
		wantError(t, err, want)
	}
	for text, want := range map[string]string{
		`{"params":[1]}`: `"family"`, `{"family":null,"params":[1]}`: `"family"`, `{"family":"poisson"}`: `"params"`,
		`{"family":"negbin","params":[1,null]}`: `"params"`, `{"family":"poisson","params":[-1]}`: "above 0", `[]`: "damaged",
	} {
		wantError(t, json.Unmarshal([]byte(text), new(Count)), want)
	}
}

func TestSamplesHaveTheMomentsOfTheirLaw(t *testing.T) {
	const n = 40_000
	for _, c := range []struct {
		text           string
		mean, variance float64
	}{
		{"poisson(0.5)", 0.5, 0.5}, {"poisson(197)", 197, 197}, {"poisson(1e9)", 1e9, 1e9},
		{"negbin(3, 0.5)", 3, 21}, {"negbin(1e6, 100)", 1e6, 1e6 + 1e10}, {"fixed(12)", 12, 0},
	} {
		count := testkit.Must(Parse(c.text))
		draws := testkit.Must(count.Sample(n, 1))
		x := lists.Map(draws, func(n int) float64 { return float64(n) })
		squares, spread := stat.MeanStdDev(lists.Map(x, func(x float64) float64 { return (x - c.mean) * (x - c.mean) }), nil)
		testkit.Near(t, c.text+": mean", stat.Mean(x, nil), c.mean, 4*math.Sqrt(c.variance/n))
		testkit.Near(t, c.text+": variance", squares, c.variance, 4*spread/math.Sqrt(n))
		if !slices.Equal(testkit.Must(count.Sample(50, 1)), draws[:50]) || slices.Equal(testkit.Must(count.Sample(50, 2)), draws[:50]) != (c.variance == 0) {
			t.Errorf("%s: the seed does not decide the sample", c.text)
		}
	}
	_, err := new(Count).Sample(1, 1)
	wantError(t, err, "empty")
	_, err = testkit.Must(New(Poisson, 1)).Sample(-1, 1)
	wantError(t, err, "number of years")
}
