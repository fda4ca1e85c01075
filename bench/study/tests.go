package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
)

// replicates is one less than a multiple of 20, so that 5% is a possible p-value.
const replicates = 199

var testNames = []string{"Kendall", "Radial", "Simplex", "Independence", "Rival", "Combined"}

// rejections measures which tests reject the family at 5%.
func rejections(n, replicates int, draw source, t treatment, tested string) func(seed uint64) []float64 {
	return func(seed uint64) []float64 {
		sample := observe(draw, n, t, seed)
		return rejectedBy(testOf(sample, fit(sample, family(tested), estimate.Options{}), replicates, seed))
	}
}

// rejectedBy has a 1 for each of testNames that rejects at 5%.
func rejectedBy(r gof.Result) []float64 {
	outcomes := []gof.Outcome{r.Kendall, r.Radial, r.Simplex, r.Independence, r.Rival, r.Combined}
	return lists.Map(outcomes, func(o gof.Outcome) float64 { return indicator(o.P <= 0.05) })
}

func size(s study) {
	count := s.samples(1000)
	s.heading(fmt.Sprintf("Share of %d samples in which a true model is rejected at 5%% (n = 150, τ = 0.5, %d replicates)", count, replicates),
		append([]string{"Data", "d", "Family"}, testNames...)...)
	for _, cell := range []struct {
		treatment
		d int
	}{{untied, 2}, {fiveLevels, 2}, {someZeros, 2}, {censored, 2}, {untied, 5}, {someZeros, 5}} {
		for _, name := range []string{"clayton", "gumbel", "frank"} {
			s.rowOfMeans([]string{cell.name, strconv.Itoa(cell.d), name}, count, rejections(150, replicates, from(atTau(name, 0.5, cell.d)), cell.treatment, name))
		}
	}
}

// large is size where K_n is estimated from blocks of rows.
func large(s study) {
	const n, few = 50_001, 19
	count := s.samples(1000)
	s.heading(fmt.Sprintf("Share of %d samples in which a true model is rejected at 5%% when K_n is estimated (n = %d, τ = 0.5, %d replicates)", count, n, few),
		append([]string{"d", "Family"}, testNames...)...)
	s.row([]string{"4", "gumbel"}, "%.3f", s.means(count, rejections(n, few, from(atTau("gumbel", 0.5, 4)), untied, "gumbel"))...)
}

func gaussian(tau float64) source {
	return normalMixture(tau, distuv.UnitNormal.CDF, func(*rand.Rand) float64 { return 1 })
}

func student(tau, df float64) source {
	scale := func(rng *rand.Rand) float64 { return math.Sqrt(df / distuv.ChiSquared{K: df, Src: rng}.Rand()) }
	return normalMixture(tau, distuv.StudentsT{Sigma: 1, Nu: df}.CDF, scale)
}

// normalMixture draws from the copula of a normal pair with the given τ times a random scale, whose margins have the cdf.
func normalMixture(tau float64, cdf func(float64) float64, drawScale func(*rand.Rand) float64) source {
	rho := math.Sin(math.Pi * tau / 2)
	return func(n int, seed uint64) *mat.Dense {
		rng, data := rand.New(rand.NewPCG(seed, 2)), mat.NewDense(n, 2, nil)
		for i := range n {
			z, scale := rng.NormFloat64(), drawScale(rng)
			data.SetRow(i, []float64{cdf(scale * z), cdf(scale * (rho*z + math.Sqrt(1-rho*rho)*rng.NormFloat64()))})
		}
		return data
	}
}

// khoudraji draws from C(u^a, v^b)·u^(1−a)·v^(1−b), which is not exchangeable.
func khoudraji(c *copula.Copula, shapes ...float64) source {
	return func(n int, seed uint64) *mat.Dense {
		rng, data := rand.New(rand.NewPCG(seed, 2)), from(c)(n, seed)
		data.Apply(func(_, j int, u float64) float64 {
			return max(math.Pow(u, 1/shapes[j]), math.Pow(rng.Float64(), 1/(1-shapes[j])))
		}, data)
		return data
	}
}

type falseModel struct {
	name, tested string
	draw         source
}

func falseModels() []falseModel {
	return []falseModel{
		{"Frank, τ = 0.25", "gumbel", from(atTau("frank", 0.25, 2))},
		{"Gumbel, τ = 0.25", "frank", from(atTau("gumbel", 0.25, 2))},
		{"Clayton, τ = 0.25", "frank", from(atTau("clayton", 0.25, 2))},
		{"Gaussian, τ = 0.5", "gumbel", gaussian(0.5)},
		{"Khoudraji–Gumbel(4; 0.4, 0.95)", "gumbel", khoudraji(atTau("gumbel", 0.75, 2), 0.4, 0.95)},
	}
}

func power(s study) {
	count, models := s.samples(1000), falseModels()
	s.heading(fmt.Sprintf("Share of %d samples in which a false model is rejected at 5%% (n = 150, d = 2, %d replicates)", count, replicates),
		append([]string{"Data", "Tested as"}, testNames...)...)
	mean := make([]float64, len(testNames))
	for _, m := range models {
		shares := s.means(count, rejections(150, replicates, m.draw, untied, m.tested))
		s.row([]string{m.name, m.tested}, "%.3f", shares...)
		floats.AddScaled(mean, 1/float64(len(models)), shares)
	}
	s.row([]string{"mean", ""}, "%.3f", mean...)
}
