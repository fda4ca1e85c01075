package elliptical

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// cdfTolerance is relative, and a little above the rounding of the integrand.
	cdfTolerance = 1e-11
	// maxCDFError is the accuracy to which the tests hold every CDF.
	maxCDFError = 1e-9
	// logitSpan leaves out a share e^(−40) of the mass below the integral's upper end.
	logitSpan = 40
	// panelGrowth is the ratio of neighbouring panels, away from a steep place.
	panelGrowth = 4
)

// CDF returns, for each row of the unit square,
//
//	C(u, v) = ∫₀ᵘ P(V ≤ v | U = t) dt,
//
// with a small relative error. It is an error in more than two dimensions.
func (c *Copula) CDF(points mat.Matrix) ([]float64, error) {
	n, err := c.countPoints(points)
	if err != nil {
		return nil, err
	}
	if c.Dim() != 2 {
		return nil, fmt.Errorf("the CDF of %s is computed in dimension 2 only, not %d; estimate it from a sample", c.family, c.Dim())
	}
	columns := [2][]float64{make([]float64, n), make([]float64, n)}
	for j, column := range columns {
		if err := matrix.ReadUnit(column, points, 0, j, false); err != nil {
			return nil, err
		}
	}
	values := columns[0]
	for i, other := range columns[1] {
		u, v := min(values[i], other), max(values[i], other)
		if values[i] = u; u == 0 || v == 1 {
			continue
		}
		share := c.shareBelow(u, v)
		if !(share.Error <= maxCDFError) {
			return nil, fmt.Errorf("row %d: the CDF of %v loses its digits here; estimate it from a sample", i+1, c)
		}
		values[i] = u * min(share.Value, 1) // only rounding takes it past 1
	}
	return values, nil
}

// shareBelow returns C(u, v)/u, as an integral over the logit of t.
func (c *Copula) shareBelow(u, v float64) numeric.Integral {
	margin, rho := c.joint.Margin(), c.correlation[0][1]
	top, level, logU := student.Logit(u, 1-u), margin.Angle(student.Logit(v, 1-v)), numeric.Log(u)
	bottom := min(top, 0) - logitSpan
	cuts := []float64{bottom, top}
	// The integrand can be steep at its end, and where v is the conditional median.
	for _, steep := range []float64{top, margin.Logit(c.joint.Crossing(level))} {
		for step := math.Sqrt(1 - rho*rho); step < logitSpan; step *= panelGrowth {
			cuts = append(cuts, steep-step, steep, steep+step)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(z float64) bool { return !(z >= bottom && z <= top) })
	slices.Sort(cuts)
	var given []float64
	return numeric.Integrate(func(dst, z []float64) {
		given = append(given[:0], z...)
		margin.Angles(given)
		vmath.Fill(dst, level)
		c.joint.Conditional(dst, given)
		for i, logit := range z { // dt/dz = t·(1 − t)
			dst[i] = student.Probability(dst[i]) * math.Exp(logit-2*numeric.Softplus(logit)-logU)
		}
	}, cuts, 0, cdfTolerance)
}
