package elliptical

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/matrix"
)

// LogDensity returns, for each row u strictly inside the unit cube, the logarithm of
//
//	c(u) = f_R(x)/(f(x_1) ⋯ f(x_d)),  x_j = F⁻¹(u_j),
//
// where f_R is the density of X, and f and F belong to its margins.
func (c *Copula) LogDensity(points mat.Matrix) ([]float64, error) {
	n, err := c.countPoints(points)
	if err != nil {
		return nil, err
	}
	values := make([]float64, n)
	err = c.eachColumn(points, func(chain *student.Chain, z []float64, row, _ int) {
		chain.AddLogDensity(values[row:row+len(z)], z)
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// Rosenblatt maps each row u, strictly inside the unit cube, to the conditional
// probabilities P(U_j ≤ u_j | U_1 = u_1, …, U_(j−1) = u_(j−1)). For draws from the
// copula they are independent and uniform.
func (c *Copula) Rosenblatt(points mat.Matrix) (*mat.Dense, error) {
	return c.transform(points, (*student.Chain).Condition)
}

// InverseRosenblatt undoes Rosenblatt. It maps independent uniform rows to draws.
func (c *Copula) InverseRosenblatt(points mat.Matrix) (*mat.Dense, error) {
	return c.transform(points, (*student.Chain).Invert)
}

func (c *Copula) transform(points mat.Matrix, step func(*student.Chain, []float64)) (*mat.Dense, error) {
	n, err := c.countPoints(points)
	if err != nil {
		return nil, err
	}
	result := mat.NewDense(n, c.Dim(), nil)
	err = c.eachColumn(points, func(chain *student.Chain, z []float64, row, j int) {
		step(chain, z)
		for i, logit := range z {
			result.Set(row+i, j, inside(logit))
		}
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// inside returns the probability with a logit, rounded away from 0 and 1.
func inside(logit float64) float64 {
	return min(max(student.Probability(logit), 0x1p-1074), 1-0x1p-53)
}

func toLogits(u []float64) {
	for i, v := range u {
		u[i] = student.Logit(v, 1-v)
	}
}

func (c *Copula) countPoints(points mat.Matrix) (int, error) {
	if c.joint == nil {
		return 0, errNoCopula
	}
	return matrix.CountPoints(points, c.Dim())
}

// eachColumn shows visit the logits of the points, by blocks of rows and then by column.
func (c *Copula) eachColumn(points mat.Matrix, visit func(chain *student.Chain, z []float64, row, j int)) error {
	n, d := points.Dims()
	return draws.EachBlock(context.Background(), n, 1, func(row, rows int, arena *scratch.Arena) error {
		z := arena.Floats(rows)
		chain := c.joint.NewChain(len(z), arena)
		for j := range d {
			if err := matrix.ReadUnit(z, points, row, j, true); err != nil {
				return err
			}
			toLogits(z)
			visit(chain, z, row, j)
		}
		return nil
	})
}
