package copula

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Rosenblatt maps each row u, strictly inside the unit cube, to the conditional
// probabilities P(U_j ≤ u_j | U_1 = u_1, …, U_(j−1) = u_(j−1)). For draws from a
// copula with a density they are independent and uniform.
func (c *Copula) Rosenblatt(points mat.Matrix) (*mat.Dense, error) {
	return c.transform(points, func(dst, logU, logS, logX []float64, k int) {
		c.g.LogInverse(logX, logU)
		radius.LogConditional(c.g, dst, logX, logS, k)
	})
}

// InverseRosenblatt undoes Rosenblatt. It maps independent uniform rows to draws
// from the copula, with or without a density.
func (c *Copula) InverseRosenblatt(points mat.Matrix) (*mat.Dense, error) {
	return c.transform(points, func(dst, logP, logS, logX []float64, k int) {
		radius.InvertConditional(c.g, logX, logP, logS, k)
		c.g.LogPsi(dst, logX)
	})
}

// transform takes the columns in turn. step fills dst and the column's logX,
// given log Σ x of the k columns before.
func (c *Copula) transform(points mat.Matrix, step func(dst, input, logS, logX []float64, k int)) (*mat.Dense, error) {
	n, err := matrix.CountPoints(points, c.Dim())
	if err != nil {
		return nil, err
	}
	result := mat.NewDense(n, c.Dim(), nil)
	err = c.eachBlock(points, true, func(b block) error {
		work := b.arena.Rows(3, len(b.logU[0]))
		dst, logS, logX := work[0], work[1], work[2]
		vmath.Fill(logS, math.Inf(-1))
		for k, column := range b.logU {
			step(dst, column, logS, logX, k)
			if i := slices.IndexFunc(dst, math.IsNaN); i >= 0 {
				return fmt.Errorf("row %d: its first %d coordinates lie where %s has no mass", b.row+i+1, k, c.family.Name())
			}
			vmath.LogAddExp(logS, logS, logX)
			c.fromLogU(dst, k)
			for i, v := range dst {
				result.Set(b.row+i, k, v)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}
