package datacheck

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func sampleOf(data mat.Matrix, ties pseudoobs.Ties) *ranked.Sample {
	return (*ranked.Sample)(kit.Rank(data, ties))
}

// expectWarning wants one warning with the given words, or none if there are no words.
func expectWarning(t *testing.T, what string, got []string, words string) {
	t.Helper()
	if words == "" && len(got) > 0 || words != "" && (len(got) != 1 || !strings.Contains(got[0], words)) {
		t.Errorf("%s: got %q, want %q", what, got, words)
	}
}

func TestLocalAutocorrelation(t *testing.T) {
	// R: e <- resid(lm(x ~ seq_along(x))); g <- function(k) mean(diff(e, k)^2); 1 - g(1)/mean(sapply(3:6, g))
	x := []float64{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4}
	kit.Close(t, "the autocorrelation", localAutocorrelation(x), 0.2000136062868983, 1e-13)
}

// autoregressive returns two independent AR(1) series with the given coefficients.
func autoregressive(n int, first, second float64, seed uint64) *mat.Dense {
	rng, data := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(n, 2, nil)
	var x, y float64
	for i := range n {
		x, y = first*x+rng.NormFloat64(), second*y+rng.NormFloat64()
		data.SetRow(i, []float64{x, y})
	}
	return data
}

func TestSerialDependence(t *testing.T) {
	sorted := autoregressive(1000, 0, 0.8, 1)
	sorted.SetCol(0, slices.Sorted(slices.Values(mat.Col(nil, 0, sorted))))
	for what, c := range map[string]struct {
		data  *mat.Dense
		words string
	}{
		"one column":         {autoregressive(1000, 0, 0.5, 1), "serially dependent (in 2)"},
		"alternating":        {autoregressive(1000, -0.6, 0, 1), "serially dependent (in 1)"},
		"both columns":       {autoregressive(20000, 0.3, 0.7, 1), "in 2 of the 2 columns, most of all 2"},
		"too weak to matter": {autoregressive(20000, 0.08, 0, 1), ""},
		"sorted":             {sorted, ""},
	} {
		expectWarning(t, what, RowWarnings(sampleOf(c.data, pseudoobs.Adjust)), c.words)
	}
}

func TestIndependentRowsSeldomRaiseAnAlarm(t *testing.T) {
	// At the 2% that is aimed at, more than 15 of 300 has probability 0.0005. R: 1 - pbinom(15, 300, 0.02)
	const samples, allowed = 300, 15
	for _, levels := range []float64{3, 20, 1e9} {
		alarms := 0
		for seed := range uint64(samples) {
			data := kit.Coarsen(kit.Draw(t, kit.Model("gumbel", 2, 3), 300, seed), levels)
			alarms += len(RowWarnings(sampleOf(data, pseudoobs.Adjust)))
		}
		if alarms > allowed {
			t.Errorf("%v levels: %d alarms in %d samples", levels, alarms, samples)
		}
	}
}

func TestCopiedRowsAreCounted(t *testing.T) {
	const n = 1000
	for copies, words := range map[int]string{20: "", 100: "100 of 1000 rows are duplicates", 500: "500 of 1000 rows are duplicates"} {
		data := kit.Draw(t, kit.Model("clayton", 3, 2), n, 1)
		for i := range copies { // each follows its original, as after a join
			data.SetRow(2*i+1, data.RawRowView(2*i))
		}
		for _, ties := range []pseudoobs.Ties{pseudoobs.Adjust, pseudoobs.Random} {
			expectWarning(t, "copies", RowWarnings(sampleOf(data, ties)), words)
		}
	}
}

func TestTies(t *testing.T) {
	u := kit.Draw(t, kit.Model("frank", 2, 3), 1000, 1)
	expectWarning(t, "5 values, averaged", ForAnyModel(sampleOf(kit.Coarsen(u, 5), pseudoobs.Average)), "heavily tied")
	expectWarning(t, "5 values, adjusted", ForAnyModel(sampleOf(kit.Coarsen(u, 5), pseudoobs.Adjust)), "")
	expectWarning(t, "30 values, averaged", ForAnyModel(sampleOf(kit.Coarsen(u, 30), pseudoobs.Average)), "")
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(1000)[:900] {
		u.SetRow(i, []float64{0, 0})
	}
	expectWarning(t, "zeros", ForAnyModel(sampleOf(u, pseudoobs.Adjust)), "on average 90% of a column's rows")
}

func TestUnequalTauMattersOnlyToArchimedeanFits(t *testing.T) {
	s := sampleOf(withStranger(t, 300, 3), pseudoobs.Adjust)
	expectWarning(t, "an Archimedean fit", Warnings(t.Context(), s, 1), "the pairwise τ differ")
	expectWarning(t, "any fit", ForAnyModel(s), "")
}
