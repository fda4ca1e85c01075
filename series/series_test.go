package series_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fitcop/fitcop/series"
)

func Example() {
	// The Taylor coefficients of 1/(1 + x)² at x = 1, up to order 3.
	x := series.New(1, 1, 0, 0)
	f := x.AddConst(1).Pow(-2)
	for k := range 4 {
		fmt.Println(f.Coefficient(k))
	}
	// Output:
	// 0.25
	// -0.25
	// 0.1875
	// -0.125
}

func TestKnownExpansions(t *testing.T) {
	h, one, e := series.New(0, 1, 0, 0, 0), series.Const(1), math.E
	square := h.AddConst(2).Mul(h.AddConst(2))
	for name, c := range map[string]struct {
		got  series.Series
		want [5]float64
	}{
		"zero value":      {series.Series{}.Add(series.New()).Exp(), [5]float64{1}},
		"short plus long": {series.New(1, 2).Add(square), [5]float64{5, 6, 1}},
		"long less short": {square.Sub(series.New(1, 2)), [5]float64{3, 2, 1}},
		"short by long":   {series.New(1, 2).Mul(square), [5]float64{4, 12, 9, 2}},
		"long over short": {square.Div(series.New(2, 1)), [5]float64{2, 1}},
		"Fibonacci":       {one.Div(one.Sub(h).Sub(h.Mul(h))), [5]float64{1, 1, 2, 3, 5}},
		"Bell":            {h.Exp().Exp(), [5]float64{e, e, e, 5 * e / 6, 15 * e / 24}},
		"Expm1":           {h.AddConst(1e-20).Expm1(), [5]float64{1e-20, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24}},
		"Log1p":           {h.AddConst(1e-20).Log1p(), [5]float64{1e-20, 1, -1.0 / 2, 1.0 / 3, -1.0 / 4}},
		"Log":             {square.Log(), [5]float64{2 * math.Ln2, 1, -1.0 / 4, 1.0 / 12, -1.0 / 32}},
		"Catalan":         {h.MulConst(4).Neg().AddConst(1).Sqrt(), [5]float64{1, -2, -2, -4, -10}},
		"Pow of a square": {square.Pow(1.5), [5]float64{8, 12, 6, 1}},
		"negative base":   {h.AddConst(-1).Pow(3), [5]float64{-1, 3, -3, 1}},
		"zero base":       {h.Pow(3), [5]float64{3: 1}},
		"huge power of h": {h.Pow(1e18), [5]float64{}},
	} {
		for k, want := range c.want {
			if got := c.got.Coefficient(k); !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
				t.Errorf("%s: c_%d = %v, want %v", name, k, got, want)
			}
		}
		if c.got.Coefficient(-1) != 0 || c.got.Coefficient(5) != 0 {
			t.Errorf("%s has coefficients outside its order", name)
		}
	}
}

func TestNewCopiesItsArgument(t *testing.T) {
	coefficients := []float64{1, 2}
	s := series.New(coefficients...)
	coefficients[1] = 7
	if s.Coefficient(1) != 2 {
		t.Error("the series changed with the slice")
	}
}
