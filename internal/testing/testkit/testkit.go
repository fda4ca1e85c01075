// Package testkit holds what the tests of several packages share.
package testkit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Must returns value, and panics on an error, which fails the test.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Near fails the test unless got is within tol of want.
func Near(t testing.TB, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.16g, want %.16g ± %.2g", what, got, want, tol)
	}
}

// Close fails the test unless got is within the share tol of want.
func Close(t testing.TB, what string, got, want, tol float64) {
	t.Helper()
	Near(t, what, got, want, tol*math.Abs(want))
}

// Family returns a built-in family.
func Family(name string) copula.Family { return Must(copula.LookupFamily(name)) }

// Model returns a built-in copula.
func Model(name string, d int, params ...float64) *copula.Copula {
	return Must(copula.New(name, params, d))
}

// Draw returns n draws from c.
func Draw(t testing.TB, c *copula.Copula, n int, seed uint64) *mat.Dense {
	return Must(c.Sample(t.Context(), n, copula.SampleOptions{Seed: seed}))
}

// Rank ranks data under the rule, with seed 1.
func Rank(data mat.Matrix, ties pseudoobs.Ties) *pseudoobs.Sample {
	return Must(pseudoobs.New(data, pseudoobs.Options{Ties: ties, Seed: 1}))
}

// Loss returns columns of the LOSS/ALAE data; by default loss and alae.
func Loss(columns ...string) *mat.Dense {
	return Must(Must(datasets.Lookup("loss")).Matrix(columns...))
}

// Point returns a matrix of one row.
func Point(u ...float64) *mat.Dense { return mat.NewDense(1, len(u), u) }

// Coarsen returns the uniforms rounded down to the given number of levels.
func Coarsen(u *mat.Dense, levels float64) *mat.Dense {
	var tied mat.Dense
	tied.Apply(func(_, _ int, v float64) float64 { return math.Floor(v * levels) }, u)
	return &tied
}
