package diagnostics

import (
	"math"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/margin"
)

func TestTheProductLimitEstimate(t *testing.T) {
	for name, c := range map[string]struct {
		sample margin.Sample
		want   []step
	}{
		"ties and a gap": {
			margin.Sample{Values: []float64{3, 0, math.NaN(), 1, 1}},
			[]step{{0, 0.25, 1, 0.75, 1.25}, {1, 0.5, 2, 0.25, 0.5}, {3, 0.25, 1, 0, 0}},
		},
		// At 2, two are at risk. At 4, three are: the one censored there, and two that entered late.
		"censored and truncated": {
			margin.Sample{Values: []float64{2, 4, 4, 7}, Censored: []bool{false, true, false, true}, Entry: []float64{1, 1, 3, 4}},
			[]step{{2, 0.5, 1, 0.5, 2}, {4, 1.0 / 6, 1, 1.0 / 3, 1}},
		},
		"nobody left at risk": {
			margin.Sample{Values: []float64{2, 5}, Entry: []float64{1, 3}},
			[]step{{2, 0.5, 1, 0.5, 1.5}, {5, 0.5, 1, 0, 0}},
		},
	} {
		a, err := NewAmounts(c.sample, nil)
		if err != nil {
			t.Fatal(err)
		}
		near := func(s, w step) bool {
			return s.count == w.count && math.Abs(s.value-w.value)+math.Abs(s.mass-w.mass)+math.Abs(s.above-w.above)+math.Abs(s.excess-w.excess) < 1e-14
		}
		if !slices.EqualFunc(a.steps, c.want, near) {
			t.Errorf("%s: got %v, want %v", name, a.steps, c.want)
		}
	}
}

// Exact quantiles of an exponential law, from an entry upwards, must lie on its curves.
func TestPerfectDataLiesOnItsFit(t *testing.T) {
	const n, scale, entry = 100_000, 3e11, 2e11
	law, err := margin.New("exponential", scale)
	if err != nil {
		t.Fatal(err)
	}
	s := margin.Sample{Entry: slices.Repeat([]float64{entry}, n)}
	for i := range n {
		s.Values = append(s.Values, entry-scale*math.Log((float64(i)+0.5)/n))
	}
	a, err := NewAmounts(s, []*margin.Margin{law})
	if err != nil {
		t.Fatal(err)
	}
	check := func(what string, s chart.Series, want func(x float64) float64, tolerance float64) {
		if len(s.X) < curvePoints || len(s.X) > n/50 {
			t.Errorf("%s has %d points", what, len(s.X))
		}
		for i, x := range s.X {
			if !(math.Abs(s.Y[i]-want(x)) <= tolerance) {
				t.Fatalf("%s at %v is %v, want %v", what, x, s.Y[i], want(x))
			}
		}
	}
	check("the QQ-plot", a.QQ().Series[0], func(x float64) float64 { return x }, 1e-9)
	for _, series := range a.Survival().Series {
		check("the survival of "+series.Name, series, func(x float64) float64 { return (entry - math.Exp(x)) / scale }, 1e-9)
	}
	excess, inBillions := a.MeanExcess(), func(float64) float64 { return scale / 1e9 }
	check("the data's mean excess", excess.Series[0], inBillions, 10) // the last thresholds have few values above them
	check("the fit's mean excess", excess.Series[1], inBillions, 1e-6)
	if excess.Y.Label != "Excess, in billions" {
		t.Errorf("the axis is %q", excess.Y.Label)
	}
}

func TestAParetoTailIsLevelAgainstItsThreshold(t *testing.T) {
	const n, xi = 4000, 0.5
	var s margin.Sample
	for i := range n {
		s.Values = append(s.Values, math.Pow((float64(i)+0.5)/n, -xi))
	}
	a, err := NewAmounts(s, nil)
	if err != nil {
		t.Fatal(err)
	}
	panels := a.Thresholds(t.Context())
	shape, band, quantiles := panels[0].Series[0], panels[0].Series[1], panels[1].Series
	if len(shape.X) < 15 || panels[1].Y.Label != "99.5% quantile" {
		t.Fatalf("there are %d thresholds, for the %s", len(shape.X), panels[1].Y.Label)
	}
	want := -xi * math.Log(0.005)
	for i, x := range shape.X {
		// Above k values the variance of xi is (1 + xi)²/k.
		halfWidth := 1.96 * (1 + xi) / math.Sqrt(n*math.Exp(-x/xi))
		if math.Abs(shape.Y[i]-xi) > halfWidth/5 || math.Abs((band.Upper[i]-shape.Y[i])/halfWidth-1) > 0.05 {
			t.Errorf("at %v xi is %v, and its band reaches %v", math.Exp(x), shape.Y[i], band.Upper[i])
		}
		// No fit knows a quantile much better than the 20 values beyond it do, to xi/√20.
		if width := (quantiles[1].Upper[i] - quantiles[1].Y[i]) / (2 * 1.96 * xi / math.Sqrt(20)); math.Abs(quantiles[0].Y[i]-want) > 0.02 || width < 0.7 || width > 1.1 {
			t.Errorf("at %v the quantile's logarithm is %v, want %v; its band has the relative width %v", math.Exp(x), quantiles[0].Y[i], want, width)
		}
	}
	marks := map[chart.Role]int{}
	for _, series := range quantiles {
		marks[series.Role]++
	}
	if marks[chart.ModelPoints] != 9 || marks[chart.Bound] != 3 || marks[chart.ModelLine] != 1 {
		t.Errorf("the marks are %v", marks)
	}

	a, _ = NewAmounts(margin.Sample{Values: s.Values[:20]}, nil)
	if panel := a.Thresholds(t.Context())[0]; panel.Series[0].Role != chart.Text {
		t.Error("20 values have a picture")
	}
}
