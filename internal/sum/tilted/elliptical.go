package tilted

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// The coordinates of a Sobol point, the most important first.
const (
	extremeCoordinate = iota
	scaleCoordinate
	firstNormalCoordinate
)

// conditioned draws a Gaussian or t copula by tilting one column, and drawing the others given it.
// In units of √ν, given y_j,
//
//	y = R_j·y_j + √(1 + y_j²)/χ_(ν+1)·(Z − R_j·Z_j),  Z ~ N(0, R),
//
// and the factor before the bracket is 1 under the normal law.
type conditioned struct {
	correlation, factor [][]float64
	margin              *student.Table
	df                  float64
	columns             picker
}

func newConditioned(c *elliptical.Copula, emphasis []float64) *conditioned {
	d := c.Dim()
	s := &conditioned{correlation: student.Matrix(c.Params()[:d*(d-1)/2], d), factor: scratch.Grid[float64](d, d), df: c.DF(), columns: newPicker(emphasis)}
	joint, _ := student.NewJoint(s.correlation, student.InOrder(d), s.df) // the copula exists
	student.Factor(s.factor, s.correlation, student.InOrder(d))
	s.margin = joint.Margin()
	return s
}

func (*conditioned) Strata() []int { return []int{Parts} }

func (s *conditioned) Run(_ int, seed uint64, index int) Run {
	points := sobol.New(firstNormalCoordinate+len(s.factor), seed, index)
	return func(_ context.Context, z [][]float64, weight []float64, first int) error {
		arena := scratch.Get()
		defer arena.Release()
		s.drawNormals(z, points, first)
		given, scales, picked := arena.Floats(len(weight)), arena.Floats(len(weight)), make([]int, len(weight))
		points.Fill(given, extremeCoordinate, first)
		points.Fill(scales, scaleCoordinate, first)
		for i, v := range given {
			var tail float64
			picked[i], tail = s.columns.pick(v)
			given[i] = student.Logit(1-tail, tail)
		}
		s.margin.Angles(given)
		s.condition(z, picked, given, scales)
		clear(weight)
		for j, column := range z {
			s.margin.Logits(column)
			vmath.Clamp(column, column, -LastLogit, LastLogit)
			vmath.Softplus(given, column)
			vmath.Affine(given, given, -1, 0)
			addTiltDensity(weight, s.columns.chances[j], given)
		}
		vmath.Fill(given, 1)
		vmath.Div(weight, given, weight)
		return nil
	}
}

// drawNormals sets the columns to draws of Z.
func (s *conditioned) drawNormals(z [][]float64, points sobol.Sequence, first int) {
	for j, column := range z {
		points.Fill(column, firstNormalCoordinate+j, first)
		for i, u := range column {
			column[i] = special.NormalQuantile(u, 1-u)
		}
	}
	for a := len(z) - 1; a > 0; a-- {
		vmath.Affine(z[a], z[a], s.factor[a][a], 0)
		for b, weight := range s.factor[a][:a] {
			vmath.AddScaled(z[a], z[a], weight, z[b])
		}
	}
}

// condition replaces Z by the angles asinh(y), given that of each row's picked column. scales are uniform.
func (s *conditioned) condition(z [][]float64, picked []int, given, scales []float64) {
	const largestAngle = 300 // beyond it asinh is a logarithm, and cosh may overflow
	normal, chi := math.IsInf(s.df, 1), special.Gamma{}
	if !normal {
		chi = special.NewGamma((s.df + 1) / 2)
	}
	for i, j := range picked {
		own, w, scale := z[j][i], given[i], 0.0
		if !normal {
			scale = math.Exp(-chi.LogQuantile(scales[i], 1-scales[i])/2) / math.Sqrt2
		}
		tanh, cosh, beyond := math.Tanh(w), math.Cosh(min(math.Abs(w), largestAngle)), max(math.Abs(w)-largestAngle, 0)
		for k, r := range s.correlation[j] {
			if residual := z[k][i] - r*own; normal {
				z[k][i] = r*w + residual
			} else {
				angle := math.Asinh(cosh * (r*tanh + scale*residual))
				z[k][i] = angle + math.Copysign(beyond, angle)
			}
		}
	}
}
