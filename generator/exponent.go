package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// An exponent is α = 1/θ for θ ≥ 1, with a 1 − α that keeps its digits near
// θ = 1.
type exponent struct{ theta, value, rest, log float64 }

func reciprocal(theta float64) exponent {
	return exponent{theta: theta, value: 1 / theta, rest: (theta - 1) / theta, log: -math.Log(theta)}
}

// minus returns k − jα, for j ≤ k.
func (a exponent) minus(k, j float64) float64 { return k - j + j*a.rest }

// upperTail returns 2 − 2^α, the upper tail coefficient of a generator with
// 1 − ψ(x) of the order of x^α at 0.
func (a exponent) upperTail() float64 { return -2 * math.Expm1(-a.rest*math.Ln2) }

// drawLogGammaMixture draws Gamma(J), where J is i + 1 with a probability in
// proportion to weights[i].
func drawLogGammaMixture(dst, weights []float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	total, carried := vmath.Sum(weights), arena.Floats(len(dst))
	clear(carried)
	for i := range dst {
		product, left := rng.Uniform(), total*rng.Uniform()
		for _, w := range weights[:len(weights)-1] {
			if left -= w; left < 0 {
				break
			}
			if product *= rng.Uniform(); product < safeSum {
				carried[i], product = carried[i]-math.Log(product), 1
			}
		}
		dst[i] = product
	}
	vmath.Log(dst, dst)
	vmath.AddScaled(dst, carried, -1, dst)
	vmath.Log(dst, dst)
}
