package joint

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A covariance is the normal approximation to the error of an estimate.
type covariance struct {
	*layout
	estimate []float64
	// axes are independent moves of one standard error. Their outer products add up
	// to the covariance.
	axes [][]float64
}

// Free returns the number of independent directions in which the parameters are uncertain. An averaged
// margin has none; see Draw. It is 0 if nothing was estimated, or if the copula was fitted to ranks without a bootstrap.
func (r *Result) Free() int {
	if r.covariance == nil {
		return 0
	}
	return len(r.covariance.axes)
}

// Moved returns the model at the estimate plus delta, which has Free independent
// coordinates, each in standard errors. The error of a smooth function of the model is
// then the length of its gradient. A parameter stops at the end of its range.
func (r *Result) Moved(delta []float64) (*Model, error) {
	if len(delta) != r.Free() || !numeric.Finite(delta...) {
		return nil, fmt.Errorf("a move takes %d finite numbers; got %v", r.Free(), delta)
	}
	if r.Model == nil {
		return nil, errors.New("there is no model to move")
	}
	if len(delta) == 0 {
		return r.Model, nil
	}
	return r.covariance.model(r.covariance.moved(delta))
}

// moved returns the layout's point after a move. A margin's coordinate there is the asinh of its
// standard errors, in which the error is normal; so it moves along the tangent.
func (c *covariance) moved(delta []float64) []float64 {
	t := make([]float64, len(c.estimate))
	for k, axis := range c.axes {
		vmath.AddScaled(t, t, delta[k], axis)
	}
	for k, from := range c.estimate {
		if k < c.first() {
			t[k] = math.Asinh(math.Sinh(from) + t[k]*math.Cosh(from))
		} else {
			t[k] += from
		}
	}
	return t
}

// leastEigenvalue, over the largest, is where an eigenvalue is only rounding.
const leastEigenvalue = 1e-10

// principalAxes returns the eigenvectors of a symmetric matrix, each times its eigenvalue
// to the given power. It leaves out those whose eigenvalue is not positive.
func principalAxes(m *mat.SymDense, power float64) (axes [][]float64) {
	var eigen mat.EigenSym
	if m == nil || !eigen.Factorize(m, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for k, value := range values {
		if value > leastEigenvalue*values[len(values)-1] && value > 0 {
			axis := mat.Col(nil, k, &vectors)
			vmath.Affine(axis, axis, math.Pow(value, power), 0)
			axes = append(axes, axis)
		}
	}
	return axes
}

// stagedCovariance returns the covariance of a fit in two stages. The margins' covariances, across
// columns too, are sums over the rows of their influences. The copula's come from its
// bootstrap. The two are tied through the rows' influence on the strength of dependence,
// since a sample with large values together overstates both.
func stagedCovariance(l *layout, params []float64, sample *ranked.Sample, replicates resample.Replicates) *covariance {
	s := &covariance{layout: l, estimate: l.origin(params)}
	if l.Len() == 0 {
		return s
	}
	var influences [][]float64
	for _, m := range l.margins {
		influences = append(influences, m.Influence()...)
	}
	// errors has each of the copula's coordinates by replicate, and last τ, scaled to sum as covariances.
	errors := scratch.Grid[float64](l.Len()-l.first()+1, len(replicates))
	tau, scale := errors[len(errors)-1], 1/math.Sqrt(float64(len(replicates)))
	for b, replicate := range replicates {
		for k, t := range l.origin(replicate.Params)[l.first():] {
			errors[k][b] = (t - s.estimate[l.first()+k]) * scale
		}
		tau[b] = replicate.Tau
	}
	standardise(tau)
	strength, matrix := strengthInfluence(sample), mat.NewSymDense(l.Len(), nil)
	for a := range l.Len() {
		for b := range a + 1 {
			switch first := l.first(); {
			case a < first:
				matrix.SetSym(a, b, vmath.Dot(influences[a], influences[b]))
			case b < first:
				matrix.SetSym(a, b, vmath.Dot(errors[a-first], tau)*vmath.Dot(influences[b], strength))
			default:
				matrix.SetSym(a, b, vmath.Dot(errors[a-first], errors[b-first]))
			}
		}
	}
	s.axes = principalAxes(matrix, 0.5)
	return s
}

// standardise gives values a sum of 0, and a sum of squares of 1 unless they are all equal.
func standardise(values []float64) {
	if len(values) == 0 {
		return
	}
	vmath.Affine(values, values, 1, -vmath.Sum(values)/float64(len(values)))
	if length := math.Sqrt(vmath.Dot(values, values)); length > 0 {
		vmath.Affine(values, values, 1/length, 0)
	}
}

// strengthInfluence returns, standardised and in the order of the input, each row's
// influence on the mean of Spearman's ρ over the pairs of columns: its own products of
// ranks, and what it adds to those of the rows that it pushes up.
func strengthInfluence(s *ranked.Sample) []float64 {
	n := s.Len()
	u, totals := scratch.Grid[float64](s.Dim(), n), make([]float64, n)
	for j := range u {
		for i := range n {
			u[j][i] = s.Column(j).Rank(i, ranked.Average)/float64(n+1) - 0.5
		}
		vmath.AddScaled(totals, totals, 1, u[j])
	}
	influence, above := make([]float64, n), make([]float64, n+2)
	for j := range u {
		clear(above)
		for i := range n {
			above[s.Column(j).Level(i)] += (totals[i] - u[j][i]) / float64(n)
		}
		for level := n; level >= 0; level-- {
			above[level] += above[level+1]
		}
		for i := range n {
			if level := s.Column(j).Level(i); !s.Column(j).Missing(i) {
				influence[s.InputRow(i)] += u[j][i]*(totals[i]-u[j][i])/2 + (above[level]+above[level+1])/2
			}
		}
	}
	standardise(influence)
	return influence
}
