package generator

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var independenceFamily = Family{
	Name: "independence", Formula: "ψ(x) = exp(−x)",
	SymmetricTo: Unlimited,
	Build:       build[independence],
}

// independence is ψ(x) = e^(−x). Its terms are Poisson probabilities.
type independence struct{ dimension }

var (
	_ ability.KnownTau       = (*independence)(nil)
	_ ability.KnownMaxDim    = (*independence)(nil)
	_ ability.FrailtySampler = (*independence)(nil)
)

func (g *independence) Tune(_ ability.Key, _ []float64, d int) { g.dimension = dimension(d) }

func (independence) Identity() ability.Identity { return ability.Identity{Family: "independence"} }

func (independence) LogPsi(dst, logX []float64) {
	vmath.Exp(dst, logX)
	vmath.Affine(dst, dst, -1, 0)
}

func (independence) LogInverse(dst, logU []float64) {
	vmath.Affine(dst, logU, -1, 0)
	vmath.Log(dst, dst)
}

func (g independence) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logPsi := arena.Floats(len(logX))
	g.LogPsi(logPsi, logX)
	for j, row := range dst {
		k := first + j
		vmath.Affine(row, logX, float64(k), -numeric.LogFactorial(k))
		vmath.AddScaled(row, row, 1, logPsi)
	}
	vanishAtEnds(dst, logX, logPsi)
}

func (independence) DrawLogFrailty(dst []float64, _ *random.Stream) bool {
	clear(dst)
	return true
}

func (independence) MaxDim() int                   { return Unlimited }
func (independence) Tau() float64                  { return 0 }
func (independence) Tails() (lower, upper float64) { return 0, 0 }
