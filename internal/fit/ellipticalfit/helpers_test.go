package ellipticalfit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

var methods = []modelfit.Method{modelfit.InverseTau, modelfit.PseudoLikelihood}

func model(family string, d int, params ...float64) *elliptical.Copula {
	return kit.Must(elliptical.New(family, params, d))
}

func draw(t *testing.T, c copula.Model, n int, seed uint64) *mat.Dense {
	return kit.Must(c.Sample(t.Context(), n, copula.SampleOptions{Seed: seed}))
}

func rank(data mat.Matrix) *ranked.Sample { return (*ranked.Sample)(kit.Rank(data, pseudoobs.Adjust)) }

func fit(t *testing.T, s *ranked.Sample, family string, method modelfit.Method) *Fit {
	return kit.Must(Estimator(s, family, method).Fit(t.Context(), 1)).(*Fit)
}

func logLik(t *testing.T, s *ranked.Sample, c *elliptical.Copula) float64 {
	return kit.Must(Evaluate(t.Context(), s, c, 1)).Quality().LogLik
}

// observe ranks uniforms as "plain", with 50% "zeros", in five "levels", 30% "censored", or
// with one cell "missing" in each row.
func observe(u *mat.Dense, how string) *ranked.Sample {
	n, d := u.Dims()
	rng, flags := rand.New(rand.NewPCG(math.Float64bits(u.At(0, 0)), 1)), map[int][]bool{}
	for j := range d {
		flags[j] = make([]bool, n)
	}
	var data mat.Dense
	data.Apply(func(i, j int, v float64) float64 {
		switch {
		case how == "zeros":
			return max(v, 0.5)
		case how == "levels":
			return math.Floor(5 * v)
		case how == "missing" && i%d == j:
			return math.NaN()
		case how == "censored":
			limit := math.Pow(rng.Float64(), 3.0/7)
			flags[j][i] = v > limit
			return min(v, limit)
		}
		return v
	}, u)
	return (*ranked.Sample)(kit.Must(pseudoobs.New(&data, pseudoobs.Options{Censored: flags, KeepMissing: true, Seed: 1})))
}
