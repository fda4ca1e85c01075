package kinds

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/random"
)

// Single stands in for the copula of a model of one column, which needs none: it is one uniform variate.
type Single struct{}

// Dim returns 1.
func (Single) Dim() int { return 1 }

func (Single) String() string { return "independence" }

// Sample returns n uniform variates.
func (Single) Sample(_ context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	if n < 1 || len(opts.Given) > 0 {
		return nil, fmt.Errorf("a model of one column takes no given value, and draws at least 1 row, not %d", n)
	}
	u := make([]float64, n)
	random.New(opts.Seed, random.Sampling, 0).Uniforms(u)
	return mat.NewDense(n, 1, u), nil
}

// LogDensity returns zeros.
func (Single) LogDensity(points mat.Matrix) ([]float64, error) {
	n, _ := points.Dims()
	return make([]float64, n), nil
}

// Pair fails.
func (Single) Pair(int, int) (copula.Dependence, error) {
	return copula.Dependence{}, errors.New("a model of one column has no pairs")
}

type single struct{ foreign }

func (single) Name() string { return Single{}.String() }

func (single) Survival(q mat.Matrix) ([]float64, error) { return mat.Col(nil, 0, q), nil }
