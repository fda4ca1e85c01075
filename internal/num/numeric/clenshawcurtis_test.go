package numeric

import (
	"math"
	"testing"
)

func within(tolerance float64) Quadrature {
	return Quadrature{Cuts: []float64{0, 1}, MaxSplits: 200, Allowed: func(float64) float64 { return tolerance }}
}

func expectIntegral(t *testing.T, q Quadrature, f func(float64) float64, want float64) {
	t.Helper()
	got, err := q.ClenshawCurtis(func(dst, x []float64) Unseen {
		for i, v := range x {
			dst[i] = f(v)
		}
		return Unseen{}
	})
	if !(math.Abs(got-want) <= err+1e-13 && err <= q.Allowed(got)) {
		t.Errorf("got %v ± %.2g, want %v ± %.2g", got, err, want, q.Allowed(got))
	}
}

func TestTheErrorBoundsStepsKinksAndPowers(t *testing.T) {
	for _, tolerance := range []float64{1, 1e-3, 1e-9} {
		for at := 1e-7; at < 1; at = min(2*at, at+0.003) {
			expectIntegral(t, within(tolerance), func(x float64) float64 { return math.Ceil(x - at) }, 1-at)
			expectIntegral(t, within(tolerance), func(x float64) float64 { return max(x-at, 0) }, (1-at)*(1-at)/2)
			expectIntegral(t, within(tolerance), func(x float64) float64 { return math.Pow(x, at) }, 1/(1+at))
		}
	}
}

func TestBreaksResolveThousandsOfSteps(t *testing.T) {
	const n = 3000
	q := within(1e-10)
	q.Break = func(a, b float64) float64 { return math.Round(n*(a+b)/2) / n }
	expectIntegral(t, q, func(x float64) float64 { return math.Floor(n*x) / n }, (n-1.0)/n/2)
}

func TestBoundedPanelsAreSkipped(t *testing.T) {
	q := within(1e-9)
	q.Cuts, q.Bound = []float64{0, 10, 50, 700}, func(a, _ float64) float64 { return math.Exp(-a) }
	expectIntegral(t, q, func(x float64) float64 {
		if x > 50 {
			t.Fatalf("the integrand was called at %v", x)
		}
		return math.Exp(-x)
	}, 1)
}
