package treefit

import (
	"reflect"
	"testing"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestOnlyAFlatTreeConcedesToItsRival(t *testing.T) {
	const flat, nested = "gumbel(2; 1, 2, 3)", "gumbel(1.2; 1, clayton(4; 2, 3))"
	for _, design := range []string{"plain", "zeros"} {
		for _, truth := range []string{flat, nested} {
			s := observe(draw(truth, 300), design)
			best := fit(t, s, Options{Structure: parse(flat)})
			rival := &modelfit.Rival{Copula: best.tree.Root().Copula, Quality: best.Quality()}
			got, want := fit(t, s, Options{Rival: rival}), best
			if truth == nested {
				want = fit(t, s, Options{})
			}
			if got.status.Rough != (truth == flat) || !reflect.DeepEqual(got.Estimate(), want.Estimate()) || got.logLik != want.logLik {
				t.Errorf("%s, %s: got %v, rough %v; want %v", design, truth, got.tree, got.status.Rough, want.tree)
			}
		}
	}
}

func TestARefitterTakesItsSizeFromTheSample(t *testing.T) {
	const truth = "gumbel(1.5; 1, clayton(3; 2, 3))"
	f, small := fit(t, observe(draw(truth, 900), "plain"), Options{Structure: parse(truth)}), observe(draw(truth, 200), "plain")
	got := kit.Must(f.Refitters(t.Context(), 0, 1))().Refit(small, random.New(1, resampling, 0))
	want := newRefitter(t.Context(), small, f.tree.Root(), f.status.Method).Refit(small, random.New(1, resampling, 0))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinningKeepsWhatWasObserved(t *testing.T) {
	for _, design := range designs {
		s := observe(draw("gumbel(2; 1, 2, 3)", 3000), design)
		thin := thinned(s, 3, 1)
		if thin.Len() != 1000 || thin.Tied() != s.Tied() || thin.HasCensoring() != s.HasCensoring() || thin.HasMissing() != s.HasMissing() {
			t.Errorf("%s: %d rows, tied %v, censored %v, empty %v", design, thin.Len(), thin.Tied(), thin.HasCensoring(), thin.HasMissing())
		}
		if gap := tauOf(thin.Pairs(1)[1][2]) - tauOf(s.Pairs(1)[1][2]); gap < -0.08 || gap > 0.08 { // four standard errors
			t.Errorf("%s: τ moves by %v", design, gap)
		}
	}
}
