package datacheck

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A recording says what is written down of a uniform in column j.
type recording func(j int, u float64) float64

func exact(_ int, u float64) float64        { return u }
func unequalZeros(j int, u float64) float64 { return max(u, 0.3*float64(j%3)) }
func unequalLevels(j int, u float64) float64 {
	return math.Floor(u * []float64{4, 12, 1000}[j%3])
}

func tauWarning(data *mat.Dense, record recording, ties pseudoobs.Ties, workers int) string {
	var recorded mat.Dense
	recorded.Apply(func(_, j int, u float64) float64 { return record(j, u) }, data)
	return equalTauWarning((*ranked.Sample)(kit.Rank(&recorded, ties)), workers)
}

func TestFalseAlarmsAreRare(t *testing.T) {
	// At a rate of 1%, more than 7 of 200 has probability 0.001.
	const samples, allowed = 200, 7
	for name, c := range map[string]struct {
		theta  float64
		record recording
		ties   pseudoobs.Ties
	}{
		"weak":                   {0.2, exact, pseudoobs.Adjust},
		"strong":                 {40, exact, pseudoobs.Adjust},
		"zeros":                  {4, unequalZeros, pseudoobs.Adjust},
		"zeros broken at random": {4, unequalZeros, pseudoobs.Random},
		"levels":                 {4, unequalLevels, pseudoobs.Average},
	} {
		alarms := 0
		for seed := range uint64(samples) {
			if tauWarning(kit.Draw(t, kit.Model("clayton", 4, c.theta), 200, seed), c.record, c.ties, 1) != "" {
				alarms++
			}
		}
		if alarms > allowed {
			t.Errorf("%s: %d alarms in %d samples", name, alarms, samples)
		}
	}
}

// withStranger returns dependent columns, and a last one independent of them.
func withStranger(t *testing.T, n, d int) *mat.Dense {
	data := kit.Draw(t, kit.Model("gumbel", d, 3), n, 1)
	data.SetCol(d-1, mat.Col(nil, 0, kit.Draw(t, kit.Model("independence", 2), n, 2)))
	return data
}

func TestNamesThePairs(t *testing.T) {
	for _, n := range []int{1000, 30000} {
		for _, record := range []recording{exact, unequalZeros, unequalLevels} {
			data := withStranger(t, n, 3)
			got := tauWarning(data, record, pseudoobs.Adjust, 1)
			high, low, _ := strings.Cut(got, "low for")
			if !strings.Contains(high, "1–2 (0.") || !strings.Contains(low, "–3 (") {
				t.Errorf("n = %d: %q", n, got)
			}
			if other := tauWarning(data, record, pseudoobs.Adjust, 3); other != got {
				t.Errorf("three workers gave %q, not %q", other, got)
			}
		}
	}
}

func TestCoarseColumnsDoNotHideTheOthers(t *testing.T) {
	firstTwoCoarse := func(j int, u float64) float64 { return math.Floor(u * []float64{2, 3, 1e9}[min(j, 2)]) }
	if got := tauWarning(withStranger(t, 500, 5), firstTwoCoarse, pseudoobs.Adjust, 1); !strings.Contains(got, "high for 3–4") {
		t.Errorf("got %q", got)
	}
}

func TestSaysNothingWithoutEvidence(t *testing.T) {
	identical := mat.NewDense(100, 3, nil)
	identical.Apply(func(i, _ int, _ float64) float64 { return float64(i) / 100 }, identical)
	for name, data := range map[string]*mat.Dense{"two columns": withStranger(t, 100, 2), "three rows": withStranger(t, 3, 3), "identical": identical} {
		if got := tauWarning(data, exact, pseudoobs.Adjust, 1); got != "" {
			t.Errorf("%s: %q", name, got)
		}
	}
	if got := tauWarning(identical, unequalZeros, pseudoobs.Adjust, 1); got != "" {
		t.Errorf("identical but for zeros: %q", got)
	}
}

// In R, with the columns in m:
//
//	dev <- function(m) { k <- cor(m, method = "kendall"); k <- k[lower.tri(k)]; k - mean(k) }
//	dev(m); sqrt(mean(apply(sapply(1:12, function(i) dev(m[-i, ])), 1, var)) * 11^2/12)
func TestDeviationsAndTheirJackknife(t *testing.T) {
	columns := []column{
		{below: []int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
		{below: []int32{1, 0, 3, 2, 6, 4, 5, 9, 7, 11, 8, 10}},
		{below: []int32{7, 2, 9, 0, 4, 11, 1, 6, 10, 3, 8, 5}},
	}
	for _, counted := range []string{"from below", "in all four quadrants"} {
		pairs, standardError := tauDeviations(columns, 2)
		for k, want := range []float64{0.4646464646464646, -0.2020202020202020, -0.2626262626262627} {
			kit.Close(t, "a deviation counted "+counted, pairs[k].deviation, want, 1e-14)
		}
		kit.Close(t, "the standard error counted "+counted, standardError, 0.1059402876939547, 1e-14)
		for j := range columns {
			for _, rank := range columns[j].below {
				columns[j].above = append(columns[j].above, 11-rank)
			}
		}
	}
}
