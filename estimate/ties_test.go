package estimate_test

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func censoredLoss(ties pseudoobs.Ties, seed uint64) *pseudoobs.Sample {
	var flags []bool
	for _, flag := range mat.Col(nil, 0, kit.Loss("censored")) {
		flags = append(flags, flag == 1)
	}
	return kit.Must(pseudoobs.New(kit.Loss(), pseudoobs.Options{Ties: ties, Censored: map[int][]bool{0: flags}, Seed: seed}))
}

// R: fitCopula(gumbelCopula(), pobs(loss[, 1:2]), method = "mpl"), and "itau".
func TestLossMatchesR(t *testing.T) {
	sample := kit.Rank(kit.Loss(), pseudoobs.Average)
	for family, want := range map[string][2]float64{
		"clayton": {0.506159, 93.11397}, "gumbel": {1.441728, 206.57408}, "frank": {3.074812, 172.05414}, "joe": {1.642568, 192.48080},
	} {
		got := fit(t, sample, family, estimate.PseudoLikelihood)
		kit.Near(t, family+" θ", got.Copula.Params()[0], want[0], 1e-5)
		kit.Near(t, family+" log-likelihood", got.Likelihood.LogLik, want[1], 1e-5)
	}
	for family, want := range map[string]float64{"clayton": 0.921489, "gumbel": 1.460744, "frank": 3.094287} {
		kit.Near(t, family+" θ from τ", fit(t, sample, family, estimate.InverseTau).Copula.Params()[0], want, 1e-5)
	}
	opts := estimate.Options{Method: estimate.PseudoLikelihood, Replicates: 1000, Seed: 1}
	kit.Close(t, "standard error", kit.Must(estimate.Fit(t.Context(), sample, kit.Family("gumbel"), opts)).Uncertainty.ParamSE[0], 0.0323, 0.15)
}

func TestCensoredLoss(t *testing.T) {
	for _, ties := range []pseudoobs.Ties{pseudoobs.Adjust, pseudoobs.Average} {
		kit.Near(t, "θ", fit(t, censoredLoss(ties, 1), "gumbel", estimate.PseudoLikelihood).Copula.Params()[0], 1.445, 0.015)
	}
}

func TestTheSeedHardlyShowsOnLoss(t *testing.T) {
	var taus []float64
	for seed := range uint64(12) {
		taus = append(taus, fit(t, kit.Must(pseudoobs.New(kit.Loss(), pseudoobs.Options{Seed: seed})), "gumbel", estimate.Kendall).Copula.Tau())
	}
	kit.Near(t, "range of τ", slices.Max(taus)-slices.Min(taus), 0, 0.002)
}

// On a table of counts the likelihood is multinomial, with the cells' volumes
// under the CDF.
func TestTiedLikelihoodIsThatOfTheCells(t *testing.T) {
	for name, truth := range map[string]*copula.Copula{
		"joe": kit.Model("joe", 3, 2), "clayton-180": kit.Model("clayton-180", 3, 1), "gumbel-270": kit.Model("gumbel-270", 2, 2),
	} {
		data := kit.Coarsen(kit.Draw(t, truth, 200, 1), 4)
		n, d := data.Dims()
		got, want := fit(t, kit.Rank(data, ""), name, estimate.PseudoLikelihood), 0.0
		for i := range n {
			corners, volume, mass := mat.NewDense(1<<d, d, nil), 1.0, 0.0
			for j := range d {
				column := slices.Sorted(slices.Values(mat.Col(nil, j, data)))
				lo, _ := slices.BinarySearch(column, data.At(i, j))
				hi, _ := slices.BinarySearch(column, data.At(i, j)+0.5)
				volume *= float64(hi-lo) / float64(n)
				for c := range 1 << d {
					corners.Set(c, j, float64([]int{hi, lo}[c>>j&1])/float64(n))
				}
			}
			for c, value := range kit.Must(got.Copula.CDF(corners)) {
				mass += value * float64(1-2*(bits.OnesCount(uint(c))%2))
			}
			want += math.Log(mass / volume)
		}
		kit.Near(t, name, got.Likelihood.LogLik, want, 1e-8)
	}
}

// With the top of column 1 censored, such a row's term is 1 − ∂C/∂v at the cap.
func TestCensoredLikelihoodIsAConditionalProbability(t *testing.T) {
	const n, observed = 100, 70
	u := kit.Rank(kit.Draw(t, kit.Model("clayton", 2, 2), n, 1), "").Uniforms()
	data, flags := mat.DenseCopyOf(u), make([]bool, n)
	for i := range n {
		if flags[i] = u.At(i, 0) > (observed+0.5)/(n+1); flags[i] {
			data.Set(i, 0, (observed+0.5)/(n+1))
		}
	}
	got := fit(t, kit.Must(pseudoobs.New(data, pseudoobs.Options{Censored: map[int][]bool{0: flags}})), "clayton", estimate.Kendall)
	theta, want := got.Copula.Params()[0], 0.0
	for i := range n {
		a, b := u.At(i, 0), u.At(i, 1)
		if flags[i] {
			want += math.Log((1 - math.Pow(b, -theta-1)*math.Pow(math.Pow(0.7, -theta)+math.Pow(b, -theta)-1, -1/theta-1)) / 0.3)
		} else {
			want += math.Log((1 + theta) * math.Pow(a*b, -theta-1) * math.Pow(math.Pow(a, -theta)+math.Pow(b, -theta)-1, -1/theta-2))
		}
	}
	kit.Near(t, "log-likelihood", got.Likelihood.LogLik, want, 1e-8)
}

func warned(r estimate.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestManyTiedColumnsFallBackOnPairs(t *testing.T) {
	truth := kit.Model("gumbel", 20, 2)
	got := fit(t, kit.Rank(kit.Coarsen(kit.Draw(t, truth, 1000, 1), 5), ""), "gumbel", estimate.PseudoLikelihood)
	kit.Near(t, "τ", got.Copula.Tau(), 0.5, 0.04)
	if got.Likelihood != nil || !warned(got, "pairs of columns") {
		t.Errorf("%+v", got)
	}
}

func TestHeavyTiesGiveAWarningAndAWideInterval(t *testing.T) {
	data := kit.Draw(t, kit.Model("clayton", 2, 2), 400, 1)
	opts := estimate.Options{Replicates: 100}
	whole := kit.Must(estimate.Fit(t.Context(), kit.Rank(data, ""), kit.Family("clayton"), opts))
	data.Apply(func(_, _ int, u float64) float64 { return max(u, 0.9) }, data)
	hidden := kit.Must(estimate.Fit(t.Context(), kit.Rank(data, ""), kit.Family("clayton"), opts))
	if !warned(hidden, "poorly determined") || hidden.Method != estimate.PseudoLikelihood || len(whole.Warnings) > 0 || hidden.Uncertainty.TauSE < 3*whole.Uncertainty.TauSE {
		t.Errorf("%v %+v\n%v %+v", whole.Warnings, whole.Uncertainty, hidden.Warnings, hidden.Uncertainty)
	}
}

func TestIntervalOnTheBoundary(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("frank", 2, -3), 300, 1), "")
	u := kit.Must(estimate.Fit(t.Context(), sample, kit.Family("gumbel"), estimate.Options{Replicates: 400})).Uncertainty
	// Under independence τ has the standard deviation 2/(3√n).
	if u.ParamInterval[0][0] != 1 || u.TauInterval[0] != 0 {
		t.Errorf("%+v", u)
	}
	kit.Close(t, "upper end of τ", u.TauInterval[1], 1.96*2/(3*math.Sqrt(300)), 0.3)
}
