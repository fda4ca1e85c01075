package adaptive

import "math"

const (
	// degree is that of the polynomial through a panel's nodes.
	degree = 16
	// Nodes is the number of points at which an integrand is called at a time.
	Nodes = degree + 1
	// A panel's error is caution times the sizes of its last few Chebyshev
	// coefficients. That exceeds the true error of a step anywhere in the panel.
	lastCoefficients, caution = 4, 2
	// inset moves the end nodes inwards, relative to 1 + |x|, past the rounding of a
	// computed place of a jump. So each panel sees its own side of the jump.
	inset = 2e-12
)

// The Clenshaw–Curtis rule on [−1, 1]: nodes −cos(πi/n), their weights, and the rows
// that give the last Chebyshev coefficients from the values there.
var nodes, weights, lastRows = func() (x, w [Nodes]float64, last [lastCoefficients][Nodes]float64) {
	halfAtEnds := func(i int) float64 {
		if i == 0 || i == degree {
			return 0.5
		}
		return 1
	}
	for i := range Nodes {
		x[i] = -math.Cos(math.Pi * float64(i) / degree)
		for k := range Nodes {
			part := 2.0 / degree * halfAtEnds(i) * halfAtEnds(k) * math.Cos(math.Pi*float64(i*k)/degree)
			if k%2 == 0 {
				w[i] += part * 2 / float64(1-k*k)
			}
			if degree-k < lastCoefficients {
				last[degree-k][i] = part
			}
		}
	}
	return x, w, last
}()

// Inside returns the first and the last node of the panel from a to b.
func Inside(a, b float64) (first, last float64) {
	step := min(inset*(1+max(math.Abs(a), math.Abs(b))), (b-a)*(1+nodes[1])/4)
	return a + step, b - step
}

func placeNodes(x []float64, a, b float64) {
	for i, node := range nodes {
		x[i] = (a+b)/2 + node*(b-a)/2
	}
	x[0], x[degree] = Inside(a, b)
}

// Rule returns the integral over a panel of the given width, from the values at its nodes.
func Rule(values []float64, width float64) float64 { return dot(&weights, values) * width / 2 }

func ruleError(values []float64, width float64) float64 {
	sum := 0.0
	for k := range lastRows {
		sum += math.Abs(dot(&lastRows[k], values))
	}
	return caution * sum * width / 2
}

func dot(row *[Nodes]float64, values []float64) (sum float64) {
	for i, v := range values[:Nodes] {
		sum += row[i] * v
	}
	return sum
}
