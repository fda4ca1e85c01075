package gof_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func fitAndTest(t testing.TB, sample *pseudoobs.Sample, family string, replicates int) gof.Result {
	fit := kit.Must(estimate.Fit(t.Context(), sample, kit.Family(family), estimate.Options{}))
	return kit.Must(gof.Test(t.Context(), sample, fit, gof.Options{Replicates: replicates, Seed: 1}))
}

func TestLoss(t *testing.T) {
	sample := kit.Rank(kit.Loss(), "")
	if got := fitAndTest(t, sample, "gumbel", 199); got.Kendall.P <= 0.05 {
		t.Errorf("gumbel: %+v", got)
	}
	if got := fitAndTest(t, sample, "clayton", 199); got.Kendall.P != 1.0/200 || got.Combined.P != 1.0/200 {
		t.Errorf("clayton: %+v", got)
	}
}

func TestReplicatesOnTheBoundaryGoOn(t *testing.T) {
	got := fitAndTest(t, kit.Rank(kit.Draw(t, kit.Model("independence", 2), 40, 1), ""), "gumbel", 99)
	for _, outcome := range []gof.Outcome{got.Kendall, got.Radial, got.Simplex, got.Independence, got.Rival, got.Combined} {
		if count := outcome.P * 100; math.Abs(count-math.Round(count)) > 1e-9 || count < 1 || count > 100 {
			t.Errorf("p = %v is not (1 + exceedances)/100", outcome.P)
		}
	}
}

// Two independent pairs have exchangeable V_j, so only the joint law of S shows
// that they are not Archimedean.
func TestSimplexTestSeesTheJointLaw(t *testing.T) {
	var data mat.Dense
	data.Augment(kit.Draw(t, kit.Model("frank", 2, 4), 300, 1), kit.Draw(t, kit.Model("frank", 2, 4), 300, 2))
	if got := fitAndTest(t, kit.Rank(&data, ""), "frank", 99); got.Simplex.P != 0.01 {
		t.Errorf("%+v", got)
	}
}

func BenchmarkBootstrap(b *testing.B) {
	const replicates = 1000
	sample := kit.Rank(kit.Loss(), "")
	fit := kit.Must(estimate.Fit(b.Context(), sample, kit.Family("gumbel"), estimate.Options{}))
	for b.Loop() {
		kit.Must(gof.Test(b.Context(), sample, fit, gof.Options{Replicates: replicates}))
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*replicates), "µs/replicate")
}

func TestAFixedModelIsNotRefitted(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("gumbel", 2, 2), 500, 1), "")
	opts, wrong := gof.Options{Replicates: 199, Seed: 1}, kit.Model("gumbel", 2, 1.2)
	family := kit.Must(gof.Test(t.Context(), sample, estimate.Result{Copula: wrong}, opts))
	if family.Combined.P <= 0.01 || family.Warning == "" {
		t.Errorf("the family, from a wrong start: %+v", family)
	}
	if own := fitAndTest(t, sample, "gumbel", 19); own.Warning != "" {
		t.Errorf("the sample's own fit: %s", own.Warning)
	}
	fixed := kit.Must(gof.Test(t.Context(), sample, kit.Must(estimate.Evaluate(t.Context(), sample, wrong, estimate.Options{})), opts))
	if fixed.Combined.P != 1.0/200 || fixed.Uncertainty != nil || fixed.Warning != "" {
		t.Errorf("the fixed model: %+v", fixed)
	}
}

func TestAFixedModelKeepsItsLevel(t *testing.T) {
	// At a rate of 20%, a count outside 21 to 61 of 200 has probability 0.0003.
	const samples, least, most = 200, 21, 61
	truth, rejected := kit.Model("clayton-180", 2, 2), 0
	for seed := range uint64(samples) {
		sample := kit.Rank(kit.Coarsen(kit.Draw(t, truth, 60, seed), 12), "")
		fit := kit.Must(estimate.Evaluate(t.Context(), sample, truth, estimate.Options{}))
		if kit.Must(gof.Test(t.Context(), sample, fit, gof.Options{Replicates: 39, Seed: seed})).Combined.P <= 0.2 {
			rejected++
		}
	}
	if rejected < least || rejected > most {
		t.Errorf("%d of %d true models are rejected at 20%%", rejected, samples)
	}
}

func TestAFitIsReusedOnlyForItsOwnSampleCopulaAndMethod(t *testing.T) {
	sample, twin := kit.Rank(kit.Loss(), ""), kit.Rank(kit.Loss(), "")
	own := kit.Must(estimate.Fit(t.Context(), sample, kit.Family("gumbel"), estimate.Options{}))
	moved, byTau := own, own
	moved.Copula, byTau.Method = kit.Model("gumbel", 2, 3), estimate.InverseTau
	adopts := func(s *pseudoobs.Sample, fit estimate.Result) bool {
		return strings.Contains(kit.Must(gof.Test(t.Context(), s, fit, gof.Options{Replicates: 1})).Warning, "was not fitted to this sample")
	}
	if got := [...]bool{adopts(sample, own), adopts(twin, own), adopts(sample, moved), adopts(sample, byTau)}; got != [...]bool{false, true, true, true} {
		t.Errorf("as it is, and with another sample, copula and method, it is adopted: %v", got)
	}
}
