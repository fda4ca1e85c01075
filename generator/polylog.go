package generator

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// Frank's and AMH's derivatives are polylogarithms of z = c·e^(−x), so their
// P_k are Eulerian polynomials: of order k − 1 for Frank and k for AMH. For
// c < 0 the generator stays d-monotone until c passes the largest root of P_d.

// fillEulerian fills the table with the Eulerian polynomials of order
// k − 1 + shift, over k!.
func fillEulerian(t *polynomials, d int, shift float64) {
	if len(t.coef) != d*(d+1)/2 { // they do not depend on θ
		t.fill(d, func(k, i float64) (stay, step float64) { return i + 1, k + shift - i })
	}
}

var eulerianRoots sync.Map // by order

// eulerianRoot returns the root nearest to 0 of the Eulerian polynomial of the
// given order ≥ 2. It is −1 at order 2, and tends to −2^(−order).
func eulerianRoot(order int) float64 {
	if order == 2 {
		return -1
	}
	if root, ok := eulerianRoots.Load(order); ok {
		return root.(float64)
	}
	var t polynomials
	fillEulerian(&t, order, 1)
	logCoef := rowOf(t.logCoef, order)
	// In units of the first Newton step from 0, the root lies between 1 and
	// 1.1, and the next one beyond 1.4.
	const lo, hi = 0.9, 1.3
	logUnit := logCoef[0] - logCoef[1]
	multiple, _ := numeric.Root(func(m float64) float64 {
		sum := 0.0
		for i, c := range logCoef {
			sum += math.Pow(-m, float64(i)) * math.Exp(c-logCoef[0]+float64(i)*logUnit)
		}
		return sum
	}, lo, hi, 0)
	root := -multiple * math.Exp(logUnit)
	eulerianRoots.Store(order, root)
	return root
}

// largestDim returns the last dimension from d on whose range holds theta.
func largestDim(theta float64, d int, lowest func(d int) float64) int {
	if theta >= 0 {
		return Unlimited
	}
	for theta >= lowest(d+1) {
		d++
	}
	return d
}
