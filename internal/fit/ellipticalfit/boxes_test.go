package ellipticalfit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A bivariate copula gives the exact mean density over any box.
type bivariate interface {
	CDF(mat.Matrix) ([]float64, error)
	LogDensity(mat.Matrix) ([]float64, error)
	Rosenblatt(mat.Matrix) (*mat.Dense, error)
}

// exactLogLik takes two columns of s under an exchangeable copula.
func exactLogLik(s *ranked.Sample, c bivariate) (sum float64) {
	given := func(u, v float64) float64 {
		if v == 0 || v == 1 {
			return v
		}
		return kit.Must(c.Rosenblatt(kit.Point(u, v))).At(0, 1)
	}
	known := map[[4]float64]float64{}
	for i := range s.Len() {
		a, b := likelihood.Span(s, i, 0)
		lo, hi := likelihood.Span(s, i, 1)
		if lo == hi {
			a, b, lo, hi = lo, hi, a, b
		}
		key := [4]float64{a, b, lo, hi}
		switch _, seen := known[key]; {
		case seen:
		case lo == hi:
			known[key] = kit.Must(c.LogDensity(kit.Point(a, lo)))[0]
		case a == b:
			known[key] = math.Log((given(a, hi) - given(a, lo)) / (hi - lo))
		default:
			p := kit.Must(c.CDF(mat.NewDense(4, 2, []float64{b, hi, a, hi, b, lo, a, lo})))
			known[key] = math.Log((p[0] - p[1] - p[2] + p[3]) / (b - a) / (hi - lo))
		}
		sum += known[key]
	}
	return sum
}

func TestLikelihoodAgainstExactRectangles(t *testing.T) {
	for _, c := range []*elliptical.Copula{model("gaussian", 2, -0.6), model("t", 2, 0.8, 2.5)} {
		u := draw(t, c, 400, 1)
		for how, tolerance := range map[string]float64{"plain": 1e-6, "zeros": 0.02, "levels": 0.02, "censored": 0.02} {
			s := observe(u, how)
			kit.Near(t, c.String()+" "+how, logLik(t, s, c), exactLogLik(s, c), tolerance)
		}
		for _, ties := range []pseudoobs.Ties{pseudoobs.Average, pseudoobs.Max, pseudoobs.Random} {
			s := kit.Rank(kit.Coarsen(u, 10), ties)
			want := mat.Sum(mat.NewVecDense(400, kit.Must(c.LogDensity(s.Uniforms()))))
			kit.Near(t, c.String()+" "+string(ties), logLik(t, (*ranked.Sample)(s), c), want, 1e-6)
		}
	}
}

// The reference above gives an Archimedean copula the likelihood that it has in a ranking.
func TestTheScaleIsThatOfPackageLikelihood(t *testing.T) {
	c := kit.Model("gumbel", 2, 1.5)
	for _, s := range []*ranked.Sample{rank(kit.Loss()), observe(draw(t, c, 300, 1), "censored")} {
		var rows likelihood.Rows
		rows.Load(s, 1, false)
		kit.Near(t, "log-likelihood", exactLogLik(s, c), likelihood.New(&rows, 1).At(c.Generator()), 1e-6)
	}
}

// An orthant of three elliptical columns has the probability 1/8 + Σ ±asin(ρ)/(4π).
func TestLikelihoodOfOrthants(t *testing.T) {
	rho, data, want := []float64{0.7, -0.3, 0.2}, mat.NewDense(80, 3, nil), 0.0
	for i := range 80 {
		a, b, c := float64(i&1*2-1), float64(i&2-1), float64(i&4/2-1)
		data.SetRow(i, []float64{a, b, c})
		want += math.Log(1 + 2/math.Pi*(a*b*math.Asin(rho[0])+a*c*math.Asin(rho[1])+b*c*math.Asin(rho[2])))
	}
	for _, c := range []*elliptical.Copula{model("gaussian", 3, rho...), model("t", 3, append(rho, 3)...)} {
		kit.Near(t, c.String(), logLik(t, rank(data), c), want, 0.02)
	}
}

func TestAnEmptyCellLeavesTheOtherColumnsCopula(t *testing.T) {
	rho := []float64{0.7, -0.3, 0.2}
	c := model("t", 3, append(rho, 3)...)
	s, want := observe(draw(t, c, 90, 1), "missing"), 0.0
	for i := range s.Len() {
		var u []float64
		var pair *elliptical.Copula
		for j := range 3 {
			if lo, _ := likelihood.Span(s, i, j); s.Column(j).Missing(i) {
				pair = model("t", 2, rho[2-j], 3)
			} else {
				u = append(u, lo)
			}
		}
		want += kit.Must(pair.LogDensity(kit.Point(u...)))[0]
	}
	kit.Near(t, "log-likelihood", logLik(t, s, c), want, 1e-6)
}

// Stochastic EM ends within a fraction of a standard error of the boxes' maximum, also of a
// false model.
func TestTheFitOfBoxesIsNearTheirMaximum(t *testing.T) {
	s := observe(draw(t, kit.Model("gumbel", 2, 2), 600, 1), "zeros")
	p := fit(t, s, "t", modelfit.PseudoLikelihood).Estimate().Params
	best := exactLogLik(s, model("t", 2, p...))
	for _, move := range [][2]float64{{0.02, 1}, {-0.02, 1}, {0, 1.25}, {0, 0.8}} {
		if near := exactLogLik(s, model("t", 2, p[0]+move[0], p[1]*move[1])); near > best {
			t.Errorf("%v has %v, and a move by %v has %v", p, best, move, near)
		}
	}
}
