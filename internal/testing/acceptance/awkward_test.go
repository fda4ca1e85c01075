package acceptance

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// Every family must come through every method and the tests on these, with no NaN.
func TestAwkwardSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	table := func(n, d int, cell func(i, j int) float64) *mat.Dense {
		m := mat.NewDense(n, d, nil)
		m.Apply(func(i, j int, _ float64) float64 { return cell(i, j) }, m)
		return m
	}
	flags := func(n int, censored func(i int) bool) map[int][]bool {
		marks := make([]bool, n)
		for i := range marks {
			marks[i] = censored(i)
		}
		return map[int][]bool{0: marks, 1: marks}
	}
	noise := func(int, int) float64 { return rng.Float64() }
	rising := func(i, _ int) float64 { return float64(i) }
	for name, c := range map[string]struct {
		data     *mat.Dense
		censored map[int][]bool
	}{
		"three rows":             {data: table(3, 2, noise)},
		"more columns than rows": {data: table(5, 7, noise)},
		"comonotone":             {data: table(40, 3, rising)},
		"countermonotone":        {data: table(40, 2, func(i, j int) float64 { return float64(i * (1 - 2*j)) })},
		"equal binary columns":   {data: table(30, 2, func(i, _ int) float64 { return float64(i % 2) })},
		"one claim in each":      {data: table(30, 2, func(i, j int) float64 { return float64(1 - min(1, (i-j)*(i-j))) })},
		"nearly all censored":    {table(20, 2, noise), flags(20, func(i int) bool { return i > 1 })},
		"smallest censored":      {table(20, 2, rising), flags(20, func(i int) bool { return i < 8 })},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for ties, method := range map[pseudoobs.Ties]estimate.Method{
				pseudoobs.Adjust: estimate.Kendall, "": estimate.PseudoLikelihood, pseudoobs.Min: estimate.InverseTau, pseudoobs.Random: estimate.Kendall,
			} {
				sample := kit.Must(pseudoobs.New(c.data, pseudoobs.Options{Ties: ties, Censored: c.censored}))
				opts := selection.Options{Families: selection.Candidates(sample, generator.All()), Method: method, Test: 99, Replicates: 10, Workers: 1}
				result, err := selection.Select(t.Context(), sample, opts)
				if err != nil {
					t.Errorf("%s, %s: %v", ties, method, err)
					continue
				}
				for _, m := range result.Models {
					u := m.Uncertainty
					sum := m.Distance + m.Copula.Tau() + m.Tests.Radial.Statistic + u.TauSE + u.TailLowerSE + u.TailUpperSE + u.TauInterval[1]
					if math.IsNaN(m.Score) || math.IsNaN(sum) || math.IsInf(sum, 0) {
						t.Errorf("%s, %s, %s: %+v %+v", ties, method, m.Copula.Family().Name(), m, u)
					}
				}
				if strings.Contains(result.Verdict(), "NaN") {
					t.Error(result.Verdict())
				}
			}
		})
	}
}
