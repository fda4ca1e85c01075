package risk_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

// Normal lines under a Gaussian copula have a normal sum, and line j's share of its TVaR
// is μ_j + Cov(X_j, S)/σ·φ(z)/(1 − level).
func TestGaussianSumOfNormalLines(t *testing.T) {
	const level = 0.995
	z := distuv.UnitNormal.Quantile(level)
	beyond := distuv.UnitNormal.Prob(z) / (1 - level)
	for _, c := range []struct {
		upper, sds []float64
		method     risk.Method
		tolerance  float64
	}{
		{[]float64{0.6}, []float64{1, 3}, risk.Quadrature, 1e-6},
		{[]float64{-0.95}, []float64{2, 1}, risk.Quadrature, 1e-6},
		{[]float64{0.6, -0.2, 0.3}, []float64{1, 3, 2}, risk.Simulation, 5e-3},
	} {
		d := len(c.sds)
		model := testkit.Must(elliptical.New("gaussian", c.upper, d))
		var margins []*margin.Margin
		for _, sd := range c.sds {
			margins = append(margins, testkit.Must(margin.New("normal", 10, sd)))
		}
		r := testkit.Must(risk.Compute(t.Context(), testkit.Must(joint.New(model, margins)), risk.Options{Levels: []float64{level}, Draws: 1 << 16}))
		if r.Method != c.method {
			t.Errorf("%v: the method is %s", model, r.Method)
		}
		sds := mat.NewVecDense(d, c.sds)
		spread, got := math.Sqrt(mat.Inner(sds, model.Correlation(), sds)), r.Levels[0]
		testkit.Close(t, "VaR", got.VaR.Value, float64(10*d)+spread*z, c.tolerance)
		testkit.Close(t, "TVaR", got.TVaR.Value, float64(10*d)+spread*beyond, c.tolerance)
		covariance := c.sds[0] * mat.Dot(mat.DenseCopyOf(model.Correlation()).RowView(0), sds)
		testkit.Close(t, "share", got.Euler[0].Value, 10+covariance/spread*beyond, c.tolerance)
	}
}

// The two engines share only the model, so each checks the other.
func TestQuadratureUnderTAgreesWithSimulation(t *testing.T) {
	margins := []*margin.Margin{testkit.Must(margin.New("lomax", 2.5, 10)), testkit.Must(margin.New("lognormal", 0, 1))}
	for _, params := range [][]float64{{0.5, 4}, {-0.3, 0.7}} {
		model := testkit.Must(joint.New(testkit.Must(elliptical.New("t", params, 2)), margins))
		for _, opts := range []risk.Options{{}, {Covers: map[int]risk.Layer{0: {Attachment: 5, Limit: 50}}, ProRata: map[int]int{1: 0}}} {
			opts.Levels, opts.Draws = []float64{0.99}, 1<<15
			exact := testkit.Must(risk.Compute(t.Context(), model, opts)).Levels[0]
			opts.Simulate = true
			drawn := testkit.Must(risk.Compute(t.Context(), model, opts)).Levels[0]
			testkit.Near(t, "the stated error", exact.TVaR.Error, 0, 1e-6*exact.TVaR.Value)
			testkit.Near(t, "VaR", drawn.VaR.Value, exact.VaR.Value, 2*drawn.VaR.Error)
			testkit.Near(t, "TVaR", drawn.TVaR.Value, exact.TVaR.Value, 2*drawn.TVaR.Error)
		}
	}
}
