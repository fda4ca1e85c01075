package radial_test

import (
	"math"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/radial"
)

func TestSplit(t *testing.T) {
	// Clayton's ψ⁻¹(u) at θ = 1 is 1/u − 1: here 1 and 3.
	logR, s, err := radial.Split(kit.Model("clayton", 2, 1).Generator(), kit.Point(0.5, 0.25))
	if err != nil {
		t.Fatal(err)
	}
	kit.Close(t, "R", math.Exp(logR[0]), 4, 1e-14)
	kit.Close(t, "S_2", s.At(0, 1), 0.75, 1e-14)
	if _, _, err := radial.Split(kit.Model("clayton", 2, 1).Generator(), kit.Point(0.5, 1)); err == nil {
		t.Error("a point on the cube's face gave no error")
	}
}

func TestNoGenerator(t *testing.T) {
	law := radial.Of(nil)
	split := func(u float64) (float64, error) {
		_, _, err := radial.Split(nil, kit.Point(u, u))
		return 0, err
	}
	for i, method := range []func(float64) (float64, error){law.CDF, law.Density, law.Quantile, split} {
		if _, err := method(0.5); err == nil || !strings.Contains(err.Error(), "no generator") {
			t.Errorf("method %d: got %v", i, err)
		}
	}
}
