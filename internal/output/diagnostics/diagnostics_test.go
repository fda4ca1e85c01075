package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func inputOf(data mat.Matrix, models ...*copula.Copula) Input {
	in := Input{Sample: (*ranked.Sample)(testkit.Rank(data, pseudoobs.Adjust)), Seed: 1}
	for _, c := range models {
		in.Models = append(in.Models, selection.Model{Result: estimate.Result{Copula: c}})
	}
	return in
}

// pictureOf returns a picture of n draws from the model, beside that model.
func pictureOf(t *testing.T, compute func(context.Context, Input) (chart.Picture, error), c *copula.Copula, n int) chart.Picture {
	return testkit.Must(compute(t.Context(), inputOf(testkit.Draw(t, c, n, 7), c)))
}

// follows checks that the series is the graph of want.
func follows(t *testing.T, s chart.Series, want func(x float64) float64, tolerance float64) {
	t.Helper()
	for i, x := range s.X {
		if !(math.Abs(s.Y[i]-want(x)) <= tolerance) {
			t.Fatalf("%q at %v: got %v, want %v", s.Name, x, s.Y[i], want(x))
		}
	}
}

func constant(y float64) func(float64) float64 { return func(float64) float64 { return y } }

// claytonK is K of the bivariate Clayton copula with θ = 2.
func claytonK(w float64) float64 { return w + w*(1-w*w)/2 }

func TestKendallAndLambdaFollowClosedForms(t *testing.T) {
	clayton := testkit.Model("clayton", 2, 2)
	k := pictureOf(t, Kendall, clayton, 3000).Panels[0].Series
	follows(t, k[0], claytonK, 0.03)
	follows(t, k[1], claytonK, 0.01)
	follows(t, k[2], func(w float64) float64 { return w - w*math.Log(w+1e-300) }, 0.01)

	lambda := pictureOf(t, Lambda, clayton, 3000).Panels
	follows(t, lambda[0].Series[1], func(w float64) float64 { return w - claytonK(w) }, 0.005)
	follows(t, lambda[1].Series[1], constant(0), 0)

	// K jumps to 1/θ at 0.
	singular := pictureOf(t, Kendall, testkit.Model("nelsen2", 2, 2), 3000).Panels[0].Series
	follows(t, singular[1], func(w float64) float64 { return w + (1-w)/2 }, 0.02)
}

func TestFourRowsByHand(t *testing.T) {
	// The rows have 0, 1, 1 and 3 rows below them.
	in := inputOf(mat.NewDense(4, 2, []float64{1, 1, 2, 3, 3, 2, 4, 4}), testkit.Model("independence", 2))
	for name, c := range map[string]struct {
		compute func(context.Context, Input) (chart.Picture, error)
		want    []float64
	}{
		"K-plot":  {KPlot, []float64{0, 1.0 / 3, 1.0 / 3, 1}},
		"K":       {Kendall, []float64{0.25, 0.75, 0.75, 1}},
		"radii":   {RadialQQ, []float64{math.Log(-math.Log(0.64)), math.Log(-math.Log(0.24)), math.Log(-math.Log(0.24)), math.Log(-math.Log(0.04))}},
		"tails":   {Tails, []float64{0.5, 1}},
		"scatter": {Scatter, []float64{0.2, 0.6, 0.4, 0.8}},
	} {
		got := testkit.Must(c.compute(t.Context(), in)).Panels[0].Series[0].Y
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestExpectedLevelsAverageToTheMeanOfAProduct(t *testing.T) {
	for _, d := range []int{2, 5} {
		sum := 0.0
		for i := range 200 {
			sum += expectedUnderIndependence(i+1, 200, d)
		}
		testkit.Near(t, "2^d E W", sum/200*math.Exp2(float64(d)), 1, 0.002)
	}
}

func TestRadiiOfIndependenceAreGamma(t *testing.T) {
	const n = 3000
	expected := pictureOf(t, RadialQQ, testkit.Model("independence", 2), n).Panels[0].Series[0].X
	for k, i := range positions(n) {
		r := math.Exp(expected[k])
		testkit.Near(t, "P(R ≤ r)", 1-(1+r)*math.Exp(-r), float64(i+1)/(n+1), 0.005)
	}
}

func TestTailsFollowTheDiagonal(t *testing.T) {
	want := func(q float64) float64 {
		c := 1 / math.Sqrt(2/(q*q)-1)
		if q <= 0.5 {
			return c / q
		}
		return (1 - 2*q + c) / (1 - q)
	}
	for _, c := range []*copula.Copula{testkit.Model("clayton", 4, 2), testkit.Model("clayton-90", 2, 2)} {
		follows(t, pictureOf(t, Tails, c, 3000).Panels[0].Series[1], want, 0.03)
	}
}

func TestDirectionsAreUniformUnderTheModel(t *testing.T) {
	c := testkit.Model("gumbel-180", 3, 2)
	at := positions(2000)
	for _, panel := range pictureOf(t, SimplexQQ, c, 2000).Panels {
		follows(t, panel.Series[0], constant(0), 0.04)
		for k, x := range panel.Series[0].X {
			testkit.Near(t, "quantile of V", x, float64(at[k]+1)/2001, 0.006)
		}
	}
	for _, panel := range pictureOf(t, Simplex, c, 2000).Panels {
		testkit.Near(t, "mean x", stat.Mean(panel.Series[0].X, nil), 0.5, 0.015)
		testkit.Near(t, "mean y", stat.Mean(panel.Series[0].Y, nil), apex/3, 0.015)
		testkit.Near(t, "variance of x", stat.Variance(panel.Series[0].X, nil), 1.0/24, 0.004)
	}
	follows(t, pictureOf(t, Simplex, testkit.Model("frank", 2, 3), 10000).Panels[0].Series[1], constant(1), 0.035)

	// Half of the rows lie on an atom of R.
	series := pictureOf(t, Independence, testkit.Model("nelsen2", 2, 2), 4000).Panels[0].Series
	for quartile := range 3 {
		follows(t, series[1+2*quartile], constant(float64(quartile+1)/4), 0.1)
		follows(t, series[2+2*quartile], constant(float64(quartile+1)/4), 0.03)
	}
}

func TestEnvelopeAllowsForTiesAndExposesAWrongFamily(t *testing.T) {
	gumbel := testkit.Model("gumbel", 2, 2)
	data := testkit.Coarsen(testkit.Draw(t, gumbel, 1500, 7), 4)
	outside := func(c *copula.Copula) (share float64) {
		series := testkit.Must(Lambda(t.Context(), inputOf(data, c))).Panels[0].Series
		for i, y := range series[0].Y {
			if y < series[2].Y[i] || y > series[2].Upper[i] {
				share += 1 / float64(len(series[0].Y))
			}
		}
		return share
	}
	if right, wrong := outside(gumbel), outside(testkit.Model("clayton", 2, 2)); right > 0.15 || wrong < 0.3 {
		t.Errorf("outside the envelope: %v of the right family's points, %v of the wrong one's", right, wrong)
	}
}

func TestSubsampleKeepsRowsTogetherAndSaysSo(t *testing.T) {
	p := pictureOf(t, Scatter, testkit.Model("lower-bound", 2), 5000)
	for _, panel := range p.Panels {
		follows(t, panel.Series[0], func(u float64) float64 { return 1 - u }, 1e-12)
	}
	if len(p.Panels[0].Series[0].X) != maxPoints || !strings.Contains(p.Note, "2000 of the 5000 rows") {
		t.Errorf("%d points, with the note %q", len(p.Panels[0].Series[0].X), p.Note)
	}
}

func TestNonparametricModelIsShownWhateverItsRank(t *testing.T) {
	c := testkit.Model("gumbel", 2, 2)
	free := testkit.Must(copula.FromGenerator(string(estimate.Nonparametric), c.Generator(), copula.Rotate180))
	in := inputOf(testkit.Draw(t, c, 10, 7), c, c, c, c, free)
	if curves, panels := in.leading(maxCurves), in.leading(1); len(curves) != 4 || curves[3].model != free || panels[1] != curves[3] {
		t.Errorf("got %v as curves and %v as panels", curves, panels)
	}
}

func TestCollapsedAndUndecidedModels(t *testing.T) {
	gumbel, joe := testkit.Model("gumbel", 2, 2), testkit.Model("joe", 2, 2)
	in := inputOf(testkit.Draw(t, gumbel, 10, 7), gumbel, testkit.Model("bb6", 2, 1, 2), joe)
	in.Criterion, in.Models[1].SameAs = selection.BIC, "gumbel"
	in.Models[0].Tests = &gof.Result{Replicates: 10, Combined: gof.Outcome{P: 0.09}}
	if got := in.leading(2); !slices.Equal(got, []shown{show(gumbel, 0), show(joe, 1)}) {
		t.Errorf("the curves are %v", got)
	}
	got := testkit.Must(Comparison(t.Context(), in)).Panels[0].Series[0].Labels
	if want := []string{"0 (too few replicates)", "0, same as gumbel", "0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestComparisonMeasuresFromTheBest(t *testing.T) {
	c := testkit.Model("gumbel", 2, 2)
	in := inputOf(testkit.Draw(t, c, 10, 7), c, c, c)
	in.Criterion = selection.BIC
	in.Models[0].Score, in.Models[1].Score, in.Models[2].Score = -10, -7.5, math.Inf(1)
	in.Models[1].Tests = &gof.Result{Combined: gof.Outcome{P: 0.01}}
	var got []string
	for _, s := range testkit.Must(Comparison(t.Context(), in)).Panels[0].Series {
		got = append(got, fmt.Sprintf("%s %v %v %q", s.Name, s.X, s.Y, s.Labels))
	}
	want := []string{`rejected at 5% [2.5] [1] ["2.5 (p = 0.01)"]`, `not tested [0 0] [0 2] ["0" "no score"]`}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
