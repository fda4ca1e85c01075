package numeric

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// AddUniform returns Gauss rules, of size and of three quarters of size nodes,
// for scale·T + U, where r is a rule for T and U is uniform on [0, 1].
func (r Rule) AddUniform(scale float64, size int) (fine, coarse Rule) {
	uniform := GaussLegendre(size)
	var product Rule
	for i, node := range r.Nodes {
		for j, u := range uniform.Nodes {
			product.Nodes = append(product.Nodes, scale*node+u)
			product.Weights = append(product.Weights, r.Weights[i]*uniform.Weights[j])
		}
	}
	diagonal, beside := product.recurrence(size)
	return gaussRule(diagonal, beside), gaussRule(diagonal[:size*3/4], beside)
}

// recurrence returns the Jacobi matrix of r's orthonormal polynomials, by
// Stieltjes' procedure.
func (r Rule) recurrence(size int) (diagonal, beside []float64) {
	previous, current := make([]float64, len(r.Nodes)), make([]float64, len(r.Nodes))
	for i, w := range r.Weights {
		current[i] = math.Sqrt(w)
	}
	b := 0.0
	for range size {
		a, norm := 0.0, 0.0
		for i, x := range r.Nodes {
			a += x * current[i] * current[i]
		}
		for i, x := range r.Nodes {
			previous[i] = (x-a)*current[i] - b*previous[i]
			norm += previous[i] * previous[i]
		}
		b = math.Sqrt(norm)
		for i := range previous {
			previous[i] /= b
		}
		previous, current = current, previous
		diagonal, beside = append(diagonal, a), append(beside, b)
	}
	return diagonal, beside
}

// gaussRule takes its weights from the polynomials, not from eigenvectors, so
// that tiny ones keep their digits.
func gaussRule(diagonal, beside []float64) Rule {
	size := len(diagonal)
	jacobi := mat.NewSymDense(size, nil)
	for k, a := range diagonal {
		jacobi.SetSym(k, k, a)
		if k > 0 {
			jacobi.SetSym(k-1, k, beside[k-1])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(jacobi, false) {
		return Rule{Nodes: []float64{math.NaN()}, Weights: []float64{1}}
	}
	rule := Rule{Nodes: eigen.Values(nil), Weights: make([]float64, size)}
	for i, x := range rule.Nodes {
		previous, current, b, sum := 0.0, 1.0, 0.0, 0.0
		for k, a := range diagonal {
			sum += current * current
			previous, current, b = current, ((x-a)*current-b*previous)/beside[k], beside[k]
		}
		rule.Weights[i] = 1 / sum
	}
	return rule
}
