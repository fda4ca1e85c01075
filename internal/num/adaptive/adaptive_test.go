package adaptive

import (
	"math"
	"testing"
)

func problem(f func(float64) float64, tolerance float64) Problem {
	return Problem{
		Cuts: []float64{0, 1}, MaxSplits: 200, Allowed: func(float64) float64 { return tolerance },
		F: func(dst, x []float64) Hidden {
			for i, v := range x {
				dst[i] = f(v)
			}
			return Hidden{}
		},
	}
}

func expect(t *testing.T, p Problem, want float64) {
	t.Helper()
	if got, err := p.Integrate(); !(math.Abs(got-want) <= err+1e-13 && err <= p.Allowed(got)) {
		t.Errorf("got %v ± %.2g, want %v ± %.2g", got, err, want, p.Allowed(got))
	}
}

func TestTheErrorBoundsStepsKinksAndPowers(t *testing.T) {
	for _, tolerance := range []float64{1, 1e-3, 1e-9} {
		for at := 1e-7; at < 1; at = min(2*at, at+0.003) {
			expect(t, problem(func(x float64) float64 { return math.Ceil(x - at) }, tolerance), 1-at)
			expect(t, problem(func(x float64) float64 { return max(x-at, 0) }, tolerance), (1-at)*(1-at)/2)
			expect(t, problem(func(x float64) float64 { return math.Pow(x, at) }, tolerance), 1/(1+at))
		}
	}
}

func TestBreaksResolveThousandsOfSteps(t *testing.T) {
	const n = 3000
	p := problem(func(x float64) float64 { return math.Floor(n*x) / n }, 1e-10)
	p.Break = func(a, b float64) float64 { return math.Round(n*(a+b)/2) / n }
	expect(t, p, (n-1.0)/n/2)
}

func TestBoundedPanelsAreSkipped(t *testing.T) {
	p := problem(func(x float64) float64 {
		if x > 50 {
			t.Fatalf("the integrand was called at %v", x)
		}
		return math.Exp(-x)
	}, 1e-9)
	p.Cuts, p.Bound = []float64{0, 10, 50, 700}, func(a, _ float64) float64 { return math.Exp(-a) }
	expect(t, p, 1)
}
