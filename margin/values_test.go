package margin_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// A record is a row of a file in testdata, by column.
type record map[string]string

func (r record) number(column string) float64 { return kit.Must(strconv.ParseFloat(r[column], 64)) }

func records(name string) []record {
	lines := kit.Must(csv.NewReader(strings.NewReader(string(kit.Must(os.ReadFile("testdata/" + name))))).ReadAll())
	rows := make([]record, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = record{}
		for j, column := range lines[0] {
			rows[i][column] = line[j]
		}
	}
	return rows
}

func relative(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol*math.Abs(want) && !math.IsInf(want, 0)) {
		t.Errorf("%s: got %v, want %v (relative error %.2g)", what, got, want, math.Abs(got/want-1))
	}
}

func TestValuesMatchMpmath(t *testing.T) {
	const tol = 2e-12
	for _, r := range records("values.csv") {
		var params []float64
		for _, text := range strings.Fields(r["params"]) {
			params = append(params, kit.Must(strconv.ParseFloat(text, 64)))
		}
		m := kit.Must(margin.New(r["family"], params...))
		x, cdf, survival := r.number("x"), r.number("cdf"), r.number("survival")
		at := m.String() + " at " + r["x"] + ": "
		relative(t, at+"CDF", m.CDF(x), cdf, tol)
		relative(t, at+"Survival", m.Survival(x), survival, tol)
		kit.Near(t, at+"LogDensity", m.LogDensity(x), r.number("log_density"), tol)
		relative(t, at+"LimitedMean", m.LimitedMean(x), r.number("limited_mean"), tol)
		relative(t, at+"ExcessMean", m.ExcessMean(x), r.number("excess_mean"), tol)
		quantile := kit.Must(m.Quantile(cdf))
		if survival < cdf {
			quantile = kit.Must(m.UpperQuantile(survival))
		}
		relative(t, at+"quantile", quantile, x, tol)

		lower, upper := make([]float64, 1), make([]float64, 1)
		m.Tails(lower, upper, []float64{x})
		relative(t, at+"Tails, lower", lower[0], cdf, tol)
		relative(t, at+"Tails, upper", upper[0], survival, tol)
		if err := m.Quantiles(lower, []float64{cdf}, []float64{survival}); err != nil {
			t.Fatal(err)
		}
		relative(t, at+"Quantiles", lower[0], x, tol)
	}
}

// Above a deductible, an exponential body of mean 1 is the same wherever the deductible lies.
func TestExcessMeanFarInASplicedBody(t *testing.T) {
	const entry, width = 100.0, 2.0
	body, err := margin.New("exponential", 1)
	if err != nil {
		t.Fatal(err)
	}
	m, err := body.WithTail(margin.Tail{Threshold: entry + width, Weight: math.Exp(-entry - width), Xi: 0.5, Beta: 3})
	if err != nil {
		t.Fatal(err)
	}
	relative(t, "mean excess", m.ExcessMean(entry)/m.Survival(entry), 1-math.Exp(-width)+6*math.Exp(-width), 1e-12)
}
