package estimate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

func recovered(t *testing.T, data mat.Matrix) estimate.Result {
	t.Helper()
	return kit.Must(estimate.FitNonparametric(t.Context(), kit.Rank(data, pseudoobs.Adjust), copula.Unrotated, estimate.Options{}))
}

func mentions(r estimate.Result, words string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), words)
}

func TestNonparametricSolvesThreeRowsAsByHand(t *testing.T) {
	// The counts are 0, 0, 2, so (2/3)(1 − r) = 2/4, and K is 1/3 above K_n on [1/2, 1).
	r := recovered(t, mat.NewDense(3, 2, []float64{1, 2, 2, 1, 3, 3}))
	atoms := generator.Atoms(r.Copula.Generator())
	kit.Near(t, "ratio of radii", math.Exp(atoms[0].LogRadius-atoms[1].LogRadius), 0.25, 1e-12)
	kit.Near(t, "mass", atoms[0].Mass, 1.0/3, 1e-12)
	kit.Near(t, "distance", r.Distance, 1.0/18, 1e-12)
	if r.Likelihood != nil || !mentions(r, "too few atoms") {
		t.Errorf("got %+v", r)
	}
}

func TestNonparametricReproducesKn(t *testing.T) {
	const n = 200
	for _, model := range []*copula.Copula{kit.Model("frank", 2, -4), kit.Model("gumbel", 3, 2), kit.Model("clayton", 20, 50)} {
		data := kit.Draw(t, model, n, 1)
		k := kendall.Of(recovered(t, data).Copula.Generator())
		kn := kendall.Estimate(kit.Rank(data, pseudoobs.Adjust), kendall.Options{})
		for count := 0.5; count < n-1; count++ {
			kit.Near(t, fmt.Sprint("K at count ", count), kit.Must(k.At(count/(n+1))), kit.Must(kn.At(count/(n-1))), 1e-9)
		}
	}
}

func TestNonparametricRecoversTau(t *testing.T) {
	for _, c := range []struct {
		d     int
		theta float64
	}{{2, 2}, {3, 2}, {5, 2}, {5, 0.5}, {2, -0.6}, {3, -0.3}, {5, -0.2}} {
		// At this size τ has a standard error below 0.007.
		r := recovered(t, kit.Draw(t, kit.Model("clayton", c.d, c.theta), 10000, 1))
		kit.Near(t, fmt.Sprint("τ at ", c), r.Copula.Tau(), c.theta/(c.theta+2), 0.025)
	}
}

func TestNonparametricMergesAtomsWithoutMovingTau(t *testing.T) {
	const n = 50000
	data := kit.Draw(t, kit.Model("gumbel", 2, 2), n, 1)
	c := recovered(t, data).Copula
	if atoms := len(generator.Atoms(c.Generator())); atoms > 2000 {
		t.Errorf("%d atoms", atoms)
	}
	tau := kendall.Tau(kit.Rank(data, pseudoobs.Adjust), 1)[0][1]
	kit.Near(t, "τ", c.Tau(), (1+tau)*(n-1)/(n+1)-1, 1e-5)
}

func TestNonparametricTakesPerfectDependence(t *testing.T) {
	line := func(n int, slopes ...float64) *mat.Dense {
		data := mat.NewDense(n, len(slopes), nil)
		data.Apply(func(i, j int, _ float64) float64 { return float64(i) * slopes[j] }, data)
		return data
	}
	kit.Near(t, "positive", recovered(t, line(99, 1, 1)).Copula.Tau(), 4*49.0/100-1, 1e-9)
	kit.Near(t, "positive, merged", recovered(t, line(50000, 1, 1, 1)).Copula.Tau(), 1, 0.002)
	kit.Near(t, "negative", recovered(t, line(99, 1, -1)).Copula.Tau(), -1, 1e-9)
	turned := kit.Must(estimate.FitNonparametric(t.Context(), kit.Rank(line(99, 1, -1), pseudoobs.Adjust), copula.Rotate90, estimate.Options{}))
	kit.Near(t, "negative, rotated", turned.Copula.Tau(), 1-4*49.0/100, 1e-9)
}

func TestNonparametricWarnsInManyDimensions(t *testing.T) {
	if r := recovered(t, kit.Draw(t, kit.Model("gumbel", 20, 1.2), 500, 1)); !mentions(r, "too few atoms") {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestNonparametricRecoversExample45(t *testing.T) {
	law := []generator.Atom{{LogRadius: 0, Mass: 2.0 / 3}, {LogRadius: math.Ln2, Mass: 1.0 / 3}}
	model := kit.Must(copula.FromGenerator("example", kit.Must(generator.Discrete(law, 2)), copula.Unrotated))
	atoms := generator.Atoms(recovered(t, kit.Draw(t, model, 10000, 1)).Copula.Generator())
	var inner, outer float64
	for _, atom := range atoms {
		switch ratio := math.Exp(atom.LogRadius - atoms[len(atoms)-1].LogRadius); {
		case math.Abs(ratio-0.5) < 0.05:
			inner += atom.Mass
		case ratio > 0.95:
			outer += atom.Mass
		}
	}
	kit.Near(t, "mass at 1", inner, 2.0/3, 0.03)
	kit.Near(t, "mass at 2", outer, 1.0/3, 0.03)
}

func TestNonparametricCorrectsForTies(t *testing.T) {
	data := kit.Draw(t, kit.Model("gumbel", 2, 2), 5000, 1)
	untied := kendall.Tau(kit.Rank(data, pseudoobs.Adjust), 1)[0][1]
	r := recovered(t, kit.Coarsen(data, 5))
	kit.Near(t, "τ", r.Copula.Tau(), untied, 0.02) // random ties alone lose 0.045
	if !mentions(r, "ties or censoring") {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestNonparametricIgnoresRowOrderAndWorkers(t *testing.T) {
	const n = 60
	data, reversed := kit.Coarsen(kit.Draw(t, kit.Model("joe", 3, 2), n, 1), 8), mat.NewDense(n, 3, nil)
	reversed.Apply(func(i, j int, _ float64) float64 { return data.At(n-1-i, j) }, data)
	atoms := func(data mat.Matrix, workers int) []generator.Atom {
		r := kit.Must(estimate.FitNonparametric(t.Context(), kit.Rank(data, pseudoobs.Adjust), copula.Rotate180, estimate.Options{Workers: workers}))
		return generator.Atoms(r.Copula.Generator())
	}
	if !slices.Equal(atoms(data, 1), atoms(reversed, 3)) {
		t.Error("the atoms differ")
	}
}

func TestNonparametricSurvivesSaving(t *testing.T) {
	c := recovered(t, kit.Draw(t, kit.Model("clayton", 3, 20), 300, 1)).Copula
	path := filepath.Join(t.TempDir(), "model.json")
	if err := c.Save(path, nil); err != nil {
		t.Fatal(err)
	}
	loaded, _, err := copula.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if !mat.Equal(kit.Draw(t, c, 200, 2), kit.Draw(t, loaded, 200, 2)) {
		t.Error("the draws differ")
	}
}

func TestNonparametricRefuses(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("joe", 3, 2), 20, 1), pseudoobs.Adjust)
	if _, err := estimate.FitNonparametric(t.Context(), nil, copula.Unrotated, estimate.Options{}); err == nil {
		t.Error("no sample gave no error")
	}
	if _, err := estimate.FitNonparametric(t.Context(), sample, copula.Rotate90, estimate.Options{}); err == nil {
		t.Error("a quarter turn in three dimensions gave no error")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := estimate.FitNonparametric(ctx, sample, copula.Unrotated, estimate.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

func TestNonparametricTakesExtremeTies(t *testing.T) {
	for name, c := range map[string]struct {
		data *mat.Dense
		sign float64
	}{
		"three rows": {mat.NewDense(3, 2, []float64{0, 0, 0, 0, 1, 1}), 0},
		"positive":   {kit.Coarsen(kit.Draw(t, kit.Model("gumbel", 3, 1e6), 100, 1), 2), 1},
		"negative":   {kit.Coarsen(kit.Draw(t, kit.Model("lower-bound", 2), 100, 1), 3), -1},
	} {
		if tau := recovered(t, c.data).Copula.Tau(); !(math.Abs(tau) <= 1) || c.sign != 0 && tau*c.sign < 0.5 {
			t.Errorf("%s: τ = %v", name, tau)
		}
	}
}
