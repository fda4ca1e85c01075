package copula

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// ErrNoDensity is wrapped by the errors of copulas with a singular part.
var ErrNoDensity = errors.New("no density")

// HasDensity reports whether c is absolutely continuous, which it is exactly
// when its radial law is (Proposition 4.1).
func (c *Copula) HasDensity() bool { return len(generator.Atoms(c.g)) == 0 }

// LogDensity returns, for each row u strictly inside the unit cube, the
// logarithm of
//
//	c(u) = |ψ^(d)(x_1 + … + x_d)| / (|ψ′(x_1)| ⋯ |ψ′(x_d)|),  x_j = ψ⁻¹(u_j)
//
// (Proposition 4.2). It is −Inf outside the support.
func (c *Copula) LogDensity(points mat.Matrix) ([]float64, error) {
	if !c.HasDensity() {
		mass := lists.Sum(generator.Atoms(c.g), func(atom generator.Atom) float64 { return atom.Mass })
		return nil, fmt.Errorf("%s in dimension %d has %w: it puts mass %.6g on level sets, which have no volume",
			c.family.Name(), c.Dim(), ErrNoDensity, mass)
	}
	n, err := matrix.CountPoints(points, c.Dim())
	if err != nil {
		return nil, err
	}
	values := make([]float64, n)
	err = c.eachBlock(points, true, func(b block) error {
		rows := len(b.logU[0])
		logX, slopes, work := b.arena.Rows(c.Dim(), rows), b.arena.Floats(rows), b.arena.Floats(rows)
		radius.LogInverseAndSlope(c.g, logX[0], slopes, b.logU[0])
		for j := 1; j < c.Dim(); j++ {
			radius.LogInverseAndSlope(c.g, logX[j], work, b.logU[j])
			vmath.AddScaled(slopes, slopes, 1, work)
		}
		vmath.LogSumExp(b.logU[0], logX)
		radius.LogDerivative(c.g, work, b.logU[0], c.Dim())
		dst := values[b.row:][:rows]
		vmath.AddScaled(dst, work, -1, slopes)
		radius.ZeroOutsideSupport(dst)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}
