package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// stepSlope takes any positive difference of two probabilities past 1.
	stepSlope = 0x1p900
	// maxFactors uniform draws, each above 2⁻⁵⁴, have a product that cannot underflow.
	maxFactors = 16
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
	work := arena.Rows(4, len(dst))
	pick, product, factor, taken := work[0], work[1], work[2], work[3]
	rng.Uniforms(pick)
	rng.Uniforms(product)
	clear(dst)
	flush := func() { // Gamma(J) is minus the logarithm of a product of J uniforms
		vmath.Log(product, product)
		vmath.AddScaled(dst, dst, -1, product)
		vmath.Fill(product, 1)
	}
	total := vmath.Sum(weights)
	for i, w := range weights[:len(weights)-1] {
		// taken is 1 where J > i + 1 and 0 elsewhere, without a branch.
		vmath.Affine(pick, pick, 1, -w/total)
		vmath.Affine(taken, pick, stepSlope, 0)
		vmath.Clamp(taken, taken, 0, 1)
		rng.Uniforms(factor)
		vmath.Mul(factor, factor, taken)
		vmath.Affine(factor, factor, -1, 1)
		vmath.Mul(product, product, factor)
		if i%maxFactors == maxFactors-1 {
			flush()
		}
	}
	flush()
	vmath.Log(dst, dst)
}
