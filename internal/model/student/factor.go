package student

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
)

// Matrix returns the correlation matrix with the given upper triangle, by rows.
func Matrix(upper []float64, d int) [][]float64 {
	r := scratch.Grid[float64](d, d)
	for a := range r {
		r[a][a] = 1
		for b := a + 1; b < d; b++ {
			r[a][b], r[b][a], upper = upper[0], upper[0], upper[1:]
		}
	}
	return r
}

// Factor sets the lower triangle of l to the Cholesky factor of the columns of r in the
// given order. It returns how many of them have a positive definite matrix.
func Factor(l, r [][]float64, order []int) int {
	for a, column := range order {
		for b, other := range order[:a+1] {
			rest := r[column][other]
			for k, v := range l[b][:b] {
				rest -= l[a][k] * v
			}
			switch {
			case b < a:
				l[a][b] = rest / l[b][b]
			case rest > 0:
				l[a][a] = math.Sqrt(rest)
			default:
				return a
			}
		}
	}
	return len(order)
}

// InOrder returns 0, 1, …, d − 1.
func InOrder(d int) []int { return lists.Indices[int](d) }
