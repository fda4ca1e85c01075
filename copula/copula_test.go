package copula_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestRangeErrorNamesFamilyRangeAndValue(t *testing.T) {
	_, err := copula.New("clayton", []float64{-0.6}, 3)
	if want := "clayton in dimension 3 needs theta ≥ -0.5; got theta = -0.6"; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestNegativeRangesAndLargestDimensions(t *testing.T) {
	for name, bounds := range map[string][]float64{
		"frank": {math.Inf(-1), -0.693147, -0.237401, -0.096237}, "amh": {-1, -0.267949, -0.101021, -0.043096},
		"clayton": {-1, -0.5, -1.0 / 3, -0.25},
	} {
		for i, want := range bounds {
			least := kit.Must(kit.Family(name).Ranges(i + 2))[0].Min
			kit.Near(t, fmt.Sprint(name, " bound at d = ", i+2), least, want, 5e-7)
			if got := kit.Model(name, 2, max(least, -50)).MaxDim(); got != i+2 {
				t.Errorf("%s at %v: largest dimension %d", name, least, got)
			}
		}
	}
}

func TestRho(t *testing.T) {
	kit.Near(t, "clayton 1", kit.Model("clayton", 2, 1).Rho(), 4*math.Pi*math.Pi-39, 1e-10)
	kit.Near(t, "amh −1", kit.Model("amh", 2, -1).Rho(), 33-48*math.Ln2, 1e-10)
	kit.Near(t, "clayton −1/2", kit.Model("clayton", 3, -0.5).Rho(), -7.0/15, 1e-10)
	// Far out, Frank's τ is ∓(1 − 4/|θ|), and its ρ ∓(1 − 2π²/θ²).
	kit.Near(t, "frank's τ", kit.Model("frank", 2, -1e10).Tau(), -1+4e-10, 1e-15)
	kit.Near(t, "frank's ρ", kit.Model("frank", 2, -1e5).Rho(), -1+2*math.Pi*math.Pi/1e10, 1e-13)
	for _, theta := range []float64{-7, 0.3, 2, 2.1} {
		c := kit.Model("frank", 2, theta)
		kit.Near(t, "frank's ρ as an integral", c.Rho(), kit.Must(copula.FromGenerator("plain", plain{c.Generator()}, copula.Unrotated)).Rho(), 1e-10)
	}
	kit.Near(t, "the upper bound", kit.Model("lower-bound-90", 2).Rho(), 1, 1e-10)
}

// plain hides a generator's closed forms.
type plain struct{ generator.Generator }

func TestTailsAndTauAgreeWithTheirDefinitions(t *testing.T) {
	for _, c := range []*copula.Copula{
		kit.Model("clayton", 2, 2), kit.Model("gumbel-180", 2, 3), kit.Model("joe", 3, 2), kit.Model("frank", 2, 4), kit.Model("amh", 2, 0.5),
		kit.Model("bb1", 2, 0.6, 1.3), kit.Model("bb6", 2, 1.4, 1.2), kit.Model("bb7", 2, 1.5, 0.8), kit.Model("bb8", 2, 3, 0.7),
	} {
		limit := kit.Must(copula.FromGenerator("plain", plain{c.Generator()}, c.Family().Rotation))
		lower, upper := c.Tails()
		wantLower, wantUpper := limit.Tails()
		kit.Near(t, c.Family().Name()+" lower", lower, wantLower, 1e-8)
		kit.Near(t, c.Family().Name()+" upper", upper, wantUpper, 1e-8)
		kit.Near(t, c.Family().Name()+" τ", c.Tau(), limit.Tau(), 1e-11)
	}
	lower, upper := kit.Model("lower-bound-270", 2).Tails()
	kit.Near(t, "tails of the upper bound", lower+upper, 2, 1e-9)
}

func TestAtTau(t *testing.T) {
	// R: iTau(frankCopula(), 0.3154174815).
	kit.Near(t, "frank", kit.Must(kit.Family("frank").AtTau(0.3154174815, 2)).Params()[0], 3.094287, 1e-6)
	kit.Close(t, "gumbel-90", kit.Must(kit.Family("gumbel-90").AtTau(-0.75, 2)).Params()[0], 4, 1e-13)
	kit.Close(t, "clayton", kit.Must(kit.Family("clayton").AtTau(-0.2, 4)).Params()[0], -1.0/3, 1e-13)
	kit.Near(t, "gamma-simplex", kit.Must(kit.Family("gamma-simplex").AtTau(0, 3)).Params()[0], 3, 1e-9)
	for name, tau := range map[string]float64{"amh": 0.4, "gumbel": -0.1, "joe": 1, "bb1": 0.5, "independence": 0.1, "frank": math.NaN()} {
		if _, err := kit.Family(name).AtTau(tau, 2); err == nil {
			t.Errorf("%s accepted τ = %v", name, tau)
		}
	}
}

func TestStreamGivesTheRowsOfSample(t *testing.T) {
	c := kit.Model("frank", 2, -3)
	var streamed []float64
	err := c.Stream(t.Context(), 70001, copula.SampleOptions{Seed: 3, Workers: 1}, func(piece *mat.Dense) error {
		streamed = append(streamed, piece.RawMatrix().Data...)
		return nil
	})
	if err != nil || !slices.Equal(streamed, kit.Draw(t, c, 70100, 3).RawMatrix().Data[:2*70001]) {
		t.Errorf("the rows differ; error %v", err)
	}
}

// Clayton's conditional CDF is (1 + u^θ·Σ(v_j^(−θ) − 1))^(−1 − 1/θ).
func TestConditionalDraws(t *testing.T) {
	const n, theta, u = 20000, 2.0, 0.2
	draws := kit.Must(kit.Model("clayton", 3, theta).Sample(t.Context(), n, copula.SampleOptions{Given: map[int]float64{1: u}}))
	share := 0.0
	for i := range n {
		if row := draws.RawRowView(i); row[1] != u {
			t.Fatalf("row %v", row)
		} else if row[0] <= 0.3 && row[2] <= 0.5 {
			share += 1.0 / n
		}
	}
	kit.Near(t, "share", share, math.Pow(1+u*u*(1/0.09+1/0.25-2), -1-1/theta), 4*0.5/math.Sqrt(n))

	draws = kit.Must(kit.Model("lower-bound", 2).Sample(t.Context(), 10, copula.SampleOptions{Given: map[int]float64{0: u}}))
	kit.Near(t, "the opposite of 0.2", draws.At(9, 1), 0.8, 1e-13)
}

func TestARotatedCDFIsZeroOnTheLowerFaces(t *testing.T) {
	for _, family := range []string{"gamma-simplex-180", "clayton-180"} {
		for _, last := range []float64{0, 1e-9, 0.5} {
			kit.Near(t, family, kit.Must(kit.Model(family, 3, 0.4).CDF(kit.Point(0, 0, last)))[0], 0, 0)
		}
	}
}
