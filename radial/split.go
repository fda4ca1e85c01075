package radial

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Split returns, for each row u of a sample strictly inside the unit cube, the
// logarithm of R = Σ ψ⁻¹(u_j) and the point S = ψ⁻¹(u)/R of the simplex
// (section 5.3).
func Split(g generator.Generator, u mat.Matrix) (logR []float64, s *mat.Dense, err error) {
	if g == nil {
		return nil, nil, errNoGenerator
	}
	n, d, err := matrix.Dims(u)
	if err != nil {
		return nil, nil, err
	}
	if d != g.Dim() {
		return nil, nil, fmt.Errorf("the sample has %d columns, but the generator has dimension %d", d, g.Dim())
	}
	logX, logU := scratch.Grid[float64](d, n), make([]float64, n)
	for j := range logX {
		if err := matrix.ReadUnit(logU, u, 0, j, true); err != nil {
			return nil, nil, err
		}
		vmath.Log(logU, logU)
		g.LogInverse(logX[j], logU)
	}
	logR, s = make([]float64, n), mat.NewDense(n, d, nil)
	vmath.LogSumExp(logR, logX)
	for j, column := range logX {
		for i, x := range column {
			s.Set(i, j, math.Exp(x-logR[i]))
		}
	}
	return logR, s, nil
}
