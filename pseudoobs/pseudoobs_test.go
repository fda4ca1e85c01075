package pseudoobs_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

var tied = mat.NewDense(5, 2, []float64{30, 5, 10, 4, 30, 3, 20, 2, 30, 1})

// R: rank(c(30, 10, 30, 20, 30), ties.method = …).
func TestRulesRankAsRDoes(t *testing.T) {
	for ties, ranks := range map[pseudoobs.Ties][]float64{
		pseudoobs.Average: {4, 1, 4, 2, 4}, pseudoobs.Min: {3, 1, 3, 2, 3}, pseudoobs.Max: {5, 1, 5, 2, 5},
	} {
		for i, u := range mat.Col(nil, 0, kit.Rank(tied, ties).Uniforms()) {
			kit.Near(t, string(ties), u, ranks[i]/6, 0)
		}
	}
}

func TestBrokenTiesStayInTheirPlacesAndVaryWithTheSeed(t *testing.T) {
	for _, ties := range []pseudoobs.Ties{pseudoobs.Adjust, pseudoobs.Random} {
		firsts := map[float64]bool{}
		for seed := range uint64(40) {
			u := mat.Col(nil, 0, kit.Must(pseudoobs.New(tied, pseudoobs.Options{Ties: ties, Seed: seed})).Uniforms())
			firsts[u[0]] = true
			if u[1] != 1.0/6 || u[3] != 2.0/6 || !slices.Equal(slices.Sorted(slices.Values(u))[2:], []float64{3.0 / 6, 4.0 / 6, 5.0 / 6}) {
				t.Fatalf("%s: %v", ties, u)
			}
		}
		if len(firsts) != 3 {
			t.Errorf("%s: the first row took the places %v, not all three", ties, firsts)
		}
	}
}

func TestBadDataIsNamed(t *testing.T) {
	var none *mat.Dense
	for want, data := range map[string]mat.Matrix{
		"row 2, column 2: the value is NaN": mat.NewDense(3, 2, []float64{1, 2, 3, math.NaN(), 5, 6}),
		"column 1: every value is 7":        mat.NewDense(3, 2, []float64{7, 2, 7, 3, 7, 6}),
		"at least 2 columns":                mat.NewDense(3, 1, []float64{1, 2, 3}),
		"at least 3 rows":                   mat.NewDense(2, 2, []float64{1, 2, 3, 4}),
		"empty":                             none,
	} {
		if _, err := pseudoobs.New(data, pseudoobs.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Two columns of a Dense are read in place, and those of other matrices from copies.
func TestTheLayoutOfTheMatrixChangesNothing(t *testing.T) {
	const n = 70_001
	rng, wide := rand.New(rand.NewPCG(1, 2)), mat.NewDense(n, 3, nil)
	wide.Apply(func(_, j int, _ float64) float64 { return max(rng.NormFloat64(), float64(-9*j)) }, wide)
	view := wide.Slice(0, n, 0, 2)
	narrow := mat.DenseCopyOf(view)
	if !mat.Equal(kit.Rank(narrow, pseudoobs.Adjust).Uniforms(), kit.Rank(view, pseudoobs.Adjust).Uniforms()) {
		t.Error("the ranks differ")
	}
	narrow.Set(n-1, 1, math.NaN())
	if _, err := pseudoobs.New(narrow, pseudoobs.Options{}); err == nil || !strings.Contains(err.Error(), "row 70001, column 2") {
		t.Errorf("got %v for a NaN in the last cell", err)
	}
}
