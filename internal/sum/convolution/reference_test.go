package convolution

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// rows returns a file without its header.
func rows(t testing.TB, name string) [][]string {
	t.Helper()
	text := testkit.Must(os.ReadFile(name))
	return testkit.Must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:]
}

func number(text string) float64 { return testkit.Must(strconv.ParseFloat(text, 64)) }

func numbers(text string) (values []float64) {
	for field := range strings.FieldsSeq(text) {
		values = append(values, number(field))
	}
	return values
}

// parseMargins reads "lomax(2 1);gamma(3 1)", or "lomax(2 1) each" for d equal lines.
func parseMargins(text string, d int) (margins []*margin.Margin) {
	parts := strings.Split(strings.TrimSuffix(text, " each"), ";")
	for j := range d {
		family, params, _ := strings.Cut(strings.TrimSuffix(parts[j%len(parts)], ")"), "(")
		margins = append(margins, law(family, numbers(params)...))
	}
	return margins
}

func law(family string, params ...float64) *margin.Margin {
	return testkit.Must(margin.New(family, params...))
}

// holds checks that a figure is within its own error of the truth, which is known to
// the relative error known, and that this error is at most tolerance of it.
func holds(t *testing.T, what string, got aggregate.Value, want, known, tolerance float64) {
	t.Helper()
	if math.IsInf(want, 1) {
		if got != (aggregate.Value{Value: want}) {
			t.Errorf("%s = %v, want +Inf with no error", what, got)
		}
		return
	}
	if miss := math.Abs(got.Value - want); !(miss <= got.Error+known*math.Abs(want)) {
		t.Errorf("%s = %.12g ± %.2g, but misses %.12g by %.2g", what, got.Value, got.Error, want, miss)
	}
	if got.Error > tolerance*math.Abs(want) {
		t.Errorf("%s = %.12g ± %.2g, an error above %g of it", what, got.Value, got.Error, tolerance)
	}
}

func TestReferenceValues(t *testing.T) {
	const printed = 1e-10 // the file has 11 digits
	values := rows(t, "../aggregate/testdata/aggregate_values.csv")
	for _, c := range rows(t, "../aggregate/testdata/aggregate_cases.csv") {
		own := slices.DeleteFunc(slices.Clone(values), func(row []string) bool { return row[0] != c[0] })
		d, known := int(number(c[3])), printed
		if c[5] == "frailty-FFT" {
			known += number(c[7])
		}
		r := aggregate.Request{Allocate: true}
		for _, row := range own {
			switch row[1] {
			case "var":
				r.Levels = append(r.Levels, number(row[2]))
			case "layer":
				r.Layers = append(r.Layers, aggregate.Layer{Attachment: number(row[3]), Limit: number(row[4])})
			}
		}
		for _, r.Tolerance = range []float64{1e-4, 1e-7} {
			t.Run(fmt.Sprint(c[0], " to ", r.Tolerance), func(t *testing.T) {
				f := figures(t, testkit.Model(c[1], d, numbers(c[2])...), parseMargins(c[4], d), nil, r)
				for _, row := range own {
					var got []aggregate.Value
					switch row[1] {
					case "layer":
						got, f.Layers = f.Layers[:1], f.Layers[1:]
					case "var", "tvar", "euler_tvar":
						got = pick(f.Levels[slices.Index(r.Levels, number(row[2]))], row[1], row[5])
					}
					for _, figure := range got {
						holds(t, strings.Join(row[1:6], " "), figure, number(row[6]), known, max(r.Tolerance, 1e-6))
					}
				}
			})
		}
	}
}

func pick(l aggregate.Level, measure, component string) []aggregate.Value {
	switch {
	case measure == "var":
		return []aggregate.Value{l.VaR}
	case measure == "tvar":
		return []aggregate.Value{l.TVaR}
	case component == "each":
		return l.Euler
	}
	return l.Euler[int(number(component))-1:][:1]
}

// The first line of Arbenz, Embrechts and Puccetti (2011) has an infinite mean.
func TestPublishedProbabilities(t *testing.T) {
	for _, row := range rows(t, "testdata/aep_published.csv") {
		var margins []*margin.Margin
		for _, alpha := range numbers(row[2]) {
			margins = append(margins, law("lomax", alpha, 1))
		}
		c, want := testkit.Model("clayton", len(margins), number(row[1])), 1-number(row[5])
		known := 1e-8 // the absolute error of the recomputed values
		if len(margins) == 4 {
			known = 6e-8 // these are 5e-8 too low, as the next test shows
		}
		f := figures(t, c, margins, nil, aggregate.Request{Amounts: numbers(row[3])})
		holds(t, strings.Join(row[:4], ", "), f.Exceedance[0], want, known/want, pictureTolerance)
	}
}

// Far out, P(S > s) = Σ P(X_j > s) + f_1(s)·Σ_(j>1) E[X_j | U_1 = 1], to within 10⁻⁹
// here. Given U_1 = 1, Clayton's other lines have the CDF F^(1+θ).
func TestFourPublishedLinesAgainstTheirExpansion(t *testing.T) {
	const theta, s = 0.2, 1e4
	alphas := []float64{0.9, 1.8, 2.6, 3.3}
	var margins []*margin.Margin
	want, density := 0.0, alphas[0]*math.Pow(1+s, -alphas[0]-1)
	for j, alpha := range alphas {
		margins = append(margins, law("lomax", alpha, 1))
		if want += math.Pow(1+s, -alpha); j > 0 {
			want += density * ((1+theta)*mathext.Beta(1+theta, 1-1/alpha) - 1)
		}
	}
	f := figures(t, testkit.Model("clayton", 4, theta), margins, nil, aggregate.Request{Amounts: []float64{s}})
	holds(t, "P(S > s)", f.Exceedance[0], want, 1e-9/want, pictureTolerance)
}
