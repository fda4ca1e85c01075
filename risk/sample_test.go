package risk_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/base/lists"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

func lossAndExpense() *joint.Model {
	gumbel := kit.Must(kit.Must(copula.LookupFamily("gumbel")).New([]float64{2}, 2))
	return kit.Must(joint.New(gumbel, []*margin.Margin{kit.Must(margin.New("lognormal", 0, 1)), kit.Must(margin.New("exponential", 1))}))
}

func drawnYears(t *testing.T, n int, opts risk.Options) (years []risk.Year) {
	t.Helper()
	err := risk.StreamYears(t.Context(), lossAndExpense(), n, opts, func(y risk.Year) error {
		y.Lines, y.Ceded = slices.Clone(y.Lines), slices.Clone(y.Ceded)
		years = append(years, y)
		return nil
	})
	if err != nil || len(years) != n {
		t.Fatalf("got %d years of %d: %v", len(years), n, err)
	}
	return years
}

// Annual simulates no year, so the two share only the terms.
func TestDrawnYearsAgreeWithTheAnnualFigures(t *testing.T) {
	t.Parallel()
	opts := risk.Options{
		Count: kit.Must(frequency.New("negbin", 4, 3)), Levels: []float64{0.9}, Covers: map[int]risk.Layer{0: {Attachment: 0.5, Limit: 8}},
		Treaties: []risk.Treaty{{Layer: risk.Layer{Attachment: 2, Limit: 3}, Deductible: 1, Reinstatements: 1}},
	}
	a, years := kit.Must(risk.Compute(t.Context(), lossAndExpense(), opts)).Annual, drawnYears(t, 100_000, opts)
	check := func(name string, want float64, of func(risk.Year) float64) {
		mean, sd := stat.MeanStdDev(lists.Map(years, of), nil)
		if se := sd / math.Sqrt(float64(len(years))); !(math.Abs(mean-want) <= 4*se) {
			t.Errorf("%s: the years give %v ± %v, want %v", name, mean, se, want)
		}
	}
	indicator := map[bool]float64{true: 1}
	check("claims", 4, func(y risk.Year) float64 { return float64(y.Claims) })
	check("no claim", math.Pow(3.0/7, 3), func(y risk.Year) float64 { return indicator[y.Claims == 0] })
	check("loss", a.Means[0].Value, func(y risk.Year) float64 { return y.Lines[0] })
	check("expense", 4, func(y risk.Year) float64 { return y.Lines[1] })
	check("total", a.Mean.Value, func(y risk.Year) float64 { return y.Total })
	check("ceded", a.Treaties[0].Ceded.Value, func(y risk.Year) float64 { return y.Ceded[0] })
	check("exhausted", a.Treaties[0].Exhaustion.Value, func(y risk.Year) float64 { return indicator[y.Ceded[0] == 6] })
	check("net", a.Net.Mean.Value, func(y risk.Year) float64 { return y.Net })
	check("beyond the VaR", 0.1, func(y risk.Year) float64 { return indicator[y.Total > a.Levels[0].VaR.Value] })
	check("beyond the net VaR", 0.1, func(y risk.Year) float64 { return indicator[y.Net > a.Net.Levels[0].VaR.Value] })
	period := a.Periods[2]
	check("largest", 1/period.Years, func(y risk.Year) float64 { return indicator[y.Largest > period.Largest.Value] })
}

func TestDrawnYearsDependOnTheSeedAlone(t *testing.T) {
	t.Parallel()
	draw := func(seed uint64, workers int) []risk.Year {
		return drawnYears(t, 9000, risk.Options{Count: kit.Must(frequency.New("fixed", 3)), Seed: seed, Workers: workers})
	}
	years := draw(1, 1)
	if fmt.Sprint(years) != fmt.Sprint(draw(1, 3)) || years[0].Total == draw(2, 1)[0].Total {
		t.Error("want the same years from any number of workers, and others from another seed")
	}
	totals := lists.Map(years, func(y risk.Year) float64 { return y.Total })
	if slices.Sort(totals); len(slices.Compact(totals)) != len(years) {
		t.Error("a year repeats")
	}
}

func TestStreamYearsStopsOnAnError(t *testing.T) {
	t.Parallel()
	rare, full := risk.Options{Count: kit.Must(frequency.New("poisson", 1e-9))}, errors.New("full")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	take := func(risk.Year) error { return nil }
	if err := risk.StreamYears(cancelled, lossAndExpense(), math.MaxInt, rare, take); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if err := risk.StreamYears(t.Context(), lossAndExpense(), 5, rare, func(risk.Year) error { return full }); !errors.Is(err, full) {
		t.Errorf("emit failed: %v", err)
	}
	if risk.StreamYears(t.Context(), lossAndExpense(), 5, risk.Options{}, take) == nil {
		t.Error("no error without a count")
	}
}

func TestApplyCoversSharesAnExpense(t *testing.T) {
	t.Parallel()
	claims := mat.NewDense(3, 2, []float64{1, 10, 4, 10, 100, 10})
	if err := risk.ApplyCovers(claims, risk.Options{Covers: map[int]risk.Layer{0: {Attachment: 2, Limit: 6}}, ProRata: map[int]int{1: 0}}); err != nil {
		t.Fatal(err)
	}
	if want := mat.NewDense(3, 2, []float64{0, 0, 2, 5, 6, 7.5}); !mat.EqualApprox(claims, want, 1e-12) {
		t.Errorf("got %v", mat.Formatted(claims))
	}
	if risk.ApplyCovers(claims, risk.Options{Covers: map[int]risk.Layer{2: {Limit: 1}}}) == nil {
		t.Error("no error for a third line")
	}
}
