package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var nelsen2Family = Family{
	Name: "nelsen2", Formula: "ψ(x) = (1 − x^(1/θ))₊", Domain: "θ ≥ 1, d = 2",
	Params: fixed(atLeast("theta", 1)), MaxDim: 2,
	Build: build[nelsen2],
}

// nelsen2 is ψ(x) = (1 − x^α)₊ with α = 1/θ, θ ≥ 1, d = 2 (Example 5.2). Below
// x = 1 its terms are t_1 = αx^α and t_2 = t_1·(1 − α)/2.
type nelsen2 struct {
	identity
	dimension
	alpha exponent
	end   [1]Atom
}

var (
	_ ability.Singular[Atom] = (*nelsen2)(nil)
	_ ability.KnownTau       = (*nelsen2)(nil)
	_ ability.RadiusSampler  = (*nelsen2)(nil)
)

func (g *nelsen2) Tune(_ ability.Key, params []float64, d int) {
	g.record("nelsen2", params)
	g.dimension, g.alpha = dimension(d), reciprocal(params[0])
	g.end[0].Mass = g.alpha.value
}

func (g *nelsen2) LogPsi(dst, logX []float64) {
	vmath.Clamp(dst, logX, math.Inf(-1), 0)
	vmath.Affine(dst, dst, g.alpha.value, 0)
	vmath.Log1mExp(dst, dst)
}

func (g *nelsen2) LogInverse(dst, logU []float64) {
	vmath.Log1mExp(dst, logU)
	vmath.Affine(dst, dst, g.alpha.theta, 0)
}

func (g *nelsen2) LogTerms(dst [][]float64, first int, logX []float64) {
	for j, row := range dst {
		logCoef := g.alpha.log
		if first+j == 2 {
			logCoef += math.Log(g.alpha.rest / 2)
		}
		for i, x := range logX {
			if row[i] = logCoef + g.alpha.value*x; x >= 0 {
				row[i] = math.Inf(-1)
			}
		}
	}
}

// DrawLogRadius inverts F_R(r) = (1 − α)r^α, r < 1.
func (g *nelsen2) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.Exponentials(dst)
	vmath.Affine(dst, dst, -g.alpha.theta, -g.alpha.theta*math.Log(g.alpha.rest))
	vmath.Clamp(dst, dst, math.Inf(-1), 0)
}

func (g *nelsen2) Atoms() []Atom                 { return g.end[:] }
func (g *nelsen2) Tau() float64                  { return 1 - 2*g.alpha.value }
func (g *nelsen2) Tails() (lower, upper float64) { return 0, g.alpha.upperTail() }
