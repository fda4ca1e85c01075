package cli

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/output/report"
)

// printed runs a command line that must succeed.
func printed(t *testing.T, line string, more ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := Main(append(strings.Fields(line), more...), strings.NewReader(""), &stdout, &stderr); status != 0 {
		t.Fatalf("%s: exit status %d: %s", line, status, stderr.String())
	}
	return stdout.String()
}

func riskOf(t *testing.T, line string, more ...string) (doc report.Risk) {
	t.Helper()
	if err := json.Unmarshal([]byte(printed(t, "risk --format json "+line, more...)), &doc); err != nil {
		t.Fatal(err)
	}
	return doc
}

// money assesses a file of simulated claims at 99.5%.
func money(t *testing.T, line string) report.Risk {
	t.Helper()
	return riskOf(t, "--levels 0.995 --bootstrap 39 testdata/money/"+line)
}

func wantInside(t *testing.T, what string, f report.Figure, truth report.Number) {
	t.Helper()
	if !(f.Lower <= truth && truth <= f.Upper) {
		t.Errorf("%s: the interval %v to %v misses %v", what, f.Lower, f.Upper, truth)
	}
}

func wantNear(t *testing.T, what string, got, want report.Number, relative float64) {
	t.Helper()
	if !(math.Abs(float64(got/want)-1) <= relative) {
		t.Errorf("%s is %v, want %v to within %v of it", what, got, want, relative)
	}
}

func TestAMixtureOfLognormalsHasItsTVaRInTheInterval(t *testing.T) {
	t.Parallel()
	wantInside(t, "TVaR", money(t, "two-lognormals.csv").Levels[0].TVaR, 138_000)
}

// The files hold the same 500 claims, whose law has the VaR 108,000 and the TVaR 162,000.
func TestHeapsLeaveTheCapitalAlone(t *testing.T) {
	t.Parallel()
	plain := money(t, "minimum-none.csv").Levels[0]
	for _, line := range []string{"minimum-1000.csv", "rounded-1000.csv", "rounded-5000.csv", "minimum-1000.csv --truncated a=1000"} {
		got := money(t, line).Levels[0]
		wantInside(t, line+": VaR", got.VaR, 108_000)
		wantInside(t, line+": TVaR", got.TVaR, 162_000)
		wantNear(t, line+": VaR", got.VaR.Value, plain.VaR.Value, 0.25)
		wantNear(t, line+": TVaR", got.TVaR.Value, plain.TVaR.Value, 0.25)
		// 500 claims cannot place the amount that one in 200 exceeds to within a tenth.
		if got.VaR.Upper < 1.2*got.VaR.Lower {
			t.Errorf("%s: the VaR's interval is only %v to %v", line, got.VaR.Lower, got.VaR.Upper)
		}
	}
}

func TestOneColumnPricesALayer(t *testing.T) {
	t.Parallel()
	wantNear(t, "the price", money(t, "one_column.csv --margin lognormal --layer 500000xs250000").Layers[0].Price.Value, 7759.83, 1e-6)
}

func TestALineWithOneClaimGetsFiguresAndAWarning(t *testing.T) {
	t.Parallel()
	doc := money(t, "one-nonzero.csv")
	wantInside(t, "the mean", doc.Mean, *doc.ObservedMean)
	if !slices.ContainsFunc(doc.Warnings, func(w string) bool { return strings.HasPrefix(w, "b: ") && strings.Contains(w, "too few") }) {
		t.Errorf("the warnings are %q", doc.Warnings)
	}
}

// The price itself is simulated to about a tenth, and the interval moves with it.
func TestTheSeedLeavesAnIntervalsWidthAlone(t *testing.T) {
	t.Parallel()
	var widths []report.Number
	for seed := range 3 {
		price := riskOf(t, "dataset:danish --family t --layer 10xs120 --levels 0.995 --test 0 --bootstrap 39 --seed", strconv.Itoa(seed+1)).Layers[0].Price
		widths = append(widths, price.Upper-price.Lower)
	}
	wantNear(t, "the widest interval", slices.Max(widths), slices.Min(widths), 0.2)
}

func TestNumericalErrorsCoverClosedForms(t *testing.T) {
	t.Parallel()
	// The sum has the variance 1, and the covariance ½ with the second line, whose share is thus φ(z_p)/(2(1 − p)).
	normal := riskOf(t, "--family gaussian --params=-0.5 --margin 1=normal(1e8,1) --margin 2=normal(0,1) --levels 0.5,0.995")
	share := func(p float64) float64 {
		z := math.Sqrt2 * math.Erfinv(2*p-1)
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / (2 * (1 - p))
	}
	for _, c := range []struct {
		got  report.Figure
		want float64
	}{
		{normal.Levels[0].Euler[1], share(0.5)},
		{normal.Levels[1].Euler[1], share(0.995)},
		// Mardia's Pareto law has P(S > s) = (1 + 2s)/(1 + s)², and the level is not exactly 1 − 10⁻⁹ in binary.
		{riskOf(t, "--family clayton-180 --params 1 --margin lomax(1,1) --levels 0.999999999").Levels[0].VaR, 2_000_000_055},
	} {
		if !(math.Abs(float64(c.got.Value)-c.want) <= float64(c.got.Error)) || float64(c.got.Error) > 1e-6*c.want {
			t.Errorf("got %v ± %v, want %v", c.got.Value, c.got.Error, c.want)
		}
	}
}

func TestASavedModelGivesThePrintedFigures(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"one_column.csv", "rounded-1000.csv"} {
		path := filepath.Join(t.TempDir(), "model.json")
		fitted := riskOf(t, "--layer 50000xs50000 --bootstrap 19 testdata/money/"+file+" --save", path)
		given := riskOf(t, "--layer 50000xs50000 --model", path)
		values := func(d report.Risk) []report.Number {
			top := d.Levels[2]
			return []report.Number{d.Mean.Value, top.VaR.Value, top.TVaR.Value, top.Euler[0].Value, top.Alone[0].TVaR, d.Layers[0].Price.Value}
		}
		if !slices.Equal(values(given), values(fitted)) {
			t.Errorf("%s: the saved model gives %v, and the fit %v", file, values(given), values(fitted))
		}
	}
}

func TestWideFiguresOfManyLinesFitTheText(t *testing.T) {
	t.Parallel()
	text := printed(t, "risk --family gumbel --params 2 --dim 100 --margin exponential(1e12) --margin 77=exponential(2e12)")
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 101 {
			t.Errorf("too long: %s", line)
		}
	}
	_, capital, _ := strings.Cut(text, "Capital at 99.5%")
	rows := strings.Split(capital, "\n")
	if !strings.HasPrefix(rows[1], "x77 ") || !strings.HasPrefix(strings.Join(strings.Fields(rows[21]), " "), "80 other lines 80,000,000,000,000 ") {
		t.Errorf("want the largest line first, and the rest in one row:\n%s", text)
	}
}
