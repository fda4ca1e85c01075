package generator_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/series"
)

func wantMaxDim(t *testing.T, what string, psi formula, upTo, want int) generator.Monotonicity {
	t.Helper()
	got, err := generator.CheckMonotone(psi, upTo)
	if err != nil || got.MaxDim != want {
		t.Errorf("%s: %+v, %v; want dimension %d", what, got, err, want)
	}
	return got
}

// wantSeriesAtoms takes pairs of a radius and its mass.
func wantSeriesAtoms(t *testing.T, what string, psi formula, d int, want ...[2]float64) {
	t.Helper()
	g, err := generator.FromSeries(psi, d)
	if err != nil {
		t.Errorf("%s: %v", what, err)
		return
	}
	atoms := generator.Atoms(g)
	if len(atoms) != len(want) {
		t.Errorf("%s in dimension %d: atoms %v, want %v", what, d, atoms, want)
		return
	}
	for i, atom := range atoms {
		kit.Close(t, what+": radius", math.Exp(atom.LogRadius), want[i][0], 1e-10)
		kit.Close(t, what+": mass", atom.Mass, want[i][1], 1e-9)
	}
}

func TestExample2_1(t *testing.T) {
	for _, psi := range []formula{oneMinus, cutAt(1, oneMinus)} {
		want := generator.Monotonicity{MaxDim: 2, Order: 1, X: 1, Jump: true}
		if got := wantMaxDim(t, "W", psi, 10, 2); got != want {
			t.Errorf("%+v, want %+v", got, want)
		}
		wantSeriesAtoms(t, "W", psi, 2, [2]float64{1, 1})
		if _, err := generator.FromSeries(psi, 3); err == nil || !strings.Contains(err.Error(), "order 1 jumps at x = 1") {
			t.Errorf("dimension 3: %v", err)
		}
	}
}

func TestExample2_2(t *testing.T) {
	for _, d := range []int{2, 3, 4, 5, 8, 15, 16, 17, 30, 101} {
		what, psi := fmt.Sprint("lower bound ", d), powerFormula(float64(d-1))
		got := wantMaxDim(t, what, psi, d+3, d)
		if got.Order != d-1 || !got.Jump || math.Abs(got.X-1) > 1e-12 {
			t.Errorf("%s: %+v", what, got)
		}
		wantSeriesAtoms(t, what, psi, d, [2]float64{1, 1})
		wantSeriesAtoms(t, what, cutAt(1, psi), d, [2]float64{1, 1})
		if d > 2 {
			wantSeriesAtoms(t, what, psi, d-1)
		}
	}
}

func TestExample2_3(t *testing.T) {
	for _, theta := range []float64{1e-7, 0.01, 1, 50, 1e6} {
		wantMaxDim(t, fmt.Sprint("θ = ", theta), plainClaytonFormula(theta), 30, 30)
	}
	for _, d := range []int{2, 3, 4, 7, 12, 25, 50} {
		bound := -1 / float64(d-1)
		what := fmt.Sprint("about θ = ", bound)
		wantMaxDim(t, what, plainClaytonFormula(bound), 60, d)
		wantMaxDim(t, what, plainClaytonFormula(bound*(1-1e-6)), 60, d)
		wantMaxDim(t, what, plainClaytonFormula(bound*(1+1e-6)), 60, d-1)
		wantSeriesAtoms(t, what, plainClaytonFormula(bound), d, [2]float64{float64(d - 1), 1})
		// Through Log1p the high orders cancel near the end, which must not hide the atom.
		if _, err := generator.FromSeries(claytonFormula(bound), d); d <= 12 || err == nil {
			wantSeriesAtoms(t, what, claytonFormula(bound), d, [2]float64{float64(d - 1), 1})
		}
		wantSeriesAtoms(t, what, plainClaytonFormula(bound*0.999), d)
	}
}

func TestExample4_2(t *testing.T) {
	psi := cutAt(0.75, func(x series.Series) series.Series {
		if x.Value() < 0.5 {
			return x.Mul(x).MulConst(8.0 / 7).Sub(x.MulConst(16.0 / 7)).AddConst(1)
		}
		return x.Mul(x).MulConst(16.0 / 7).Sub(x.MulConst(24.0 / 7)).AddConst(9.0 / 7)
	})
	want := generator.Monotonicity{MaxDim: 2, Order: 2, X: 0.5, Jump: true}
	if got := wantMaxDim(t, "ψ", psi, 5, 2); got != want {
		t.Errorf("%+v, want %+v", got, want)
	}
	wantSeriesAtoms(t, "ψ", psi, 2)
	kinks := radius.Kinks(kit.Must(generator.FromSeries(psi, 2)))
	kit.Close(t, "first kink", math.Exp(kinks[0]), 0.5, 1e-15)
	kit.Close(t, "end", math.Exp(kinks[len(kinks)-1]), 0.75, 1e-12)
}

func TestCheckFindsNegativeBounds(t *testing.T) {
	for _, family := range []struct {
		name    string
		formula func(float64) formula
		bounds  map[int]float64
	}{
		{"frank", frankFormula, map[int]float64{3: -0.693147, 4: -0.237401, 5: -0.096237}},
		{"amh", amhFormula, map[int]float64{2: -1, 3: -0.267949, 4: -0.101021, 5: -0.043096}},
	} {
		for d, bound := range family.bounds {
			what := fmt.Sprint(family.name, " about ", bound)
			wantMaxDim(t, what, family.formula(bound+1e-6), 8, d)
			if got := wantMaxDim(t, what, family.formula(bound-1e-6), 8, d-1); got.Order != d || got.Jump {
				t.Errorf("%s: %+v", what, got)
			}
		}
	}
	wantMaxDim(t, "amh at its bound", amhFormula(-1), 8, 2)
	wantMaxDim(t, "frank at its bound", frankFormula(-math.Ln2), 8, 3)
}

func TestRoundingIsNoFault(t *testing.T) {
	for _, d := range []int{2, 3, 10, 40} {
		for _, theta := range []float64{1, 1 + 1e-9, 1.01, 1.7, 3, 9, 15} {
			what := fmt.Sprint(" at ", theta)
			wantSeriesAtoms(t, "gumbel"+what, gumbelFormula(theta*theta*theta), d)
			wantSeriesAtoms(t, "joe"+what, plainJoeFormula(theta), d)
			wantSeriesAtoms(t, "frank"+what, frankFormula(theta), d)
			wantSeriesAtoms(t, "amh"+what, amhFormula(1-1/theta), d)
		}
	}
}

func TestSeriesAtomsInsideTheSupport(t *testing.T) {
	for _, d := range []int{2, 3, 6} {
		for _, scale := range []float64{1, 1e-9, 3e12} {
			step := cutAt(1, powerFormula(float64(d-1)))
			psi := stretchFormula(scale, mixFormulas(2.0/3, step, stretchFormula(2, step)))
			wantSeriesAtoms(t, "two radii", psi, d, [2]float64{scale, 2.0 / 3}, [2]float64{2 * scale, 1.0 / 3})
			wantMaxDim(t, "two radii", psi, 9, d)
			psi = stretchFormula(scale, mixFormulas(1e-5, step, expFormula))
			wantSeriesAtoms(t, "small atom", psi, d, [2]float64{scale, 1e-5})
		}
	}
	for scale := 1.1; scale < 2; scale += 0.05 {
		steep := stretchFormula(scale, cutAt(1, powerFormula(2.015)))
		wantSeriesAtoms(t, "nearly an atom", mixFormulas(0.5, steep, expFormula), 3)
	}
	rough := mixFormulas(0.5, cutAt(1, powerFormula(1.5)), expFormula)
	wantSeriesAtoms(t, "unbounded density", rough, 2)
	wantMaxDim(t, "unbounded density", rough, 5, 2)
}

func TestSeriesRefusesWhatIsNoGenerator(t *testing.T) {
	for _, c := range []struct {
		psi  formula
		d    int
		want string
	}{
		{nil, 2, "nil"},
		{expFormula, 1, "dimension must be"},
		{func(series.Series) series.Series { return series.Series{} }, 2, "ψ(0) must be 1"},
		{func(series.Series) series.Series { return series.Const(1) }, 2, "must decrease"},
		{func(series.Series) series.Series { return series.Const(math.NaN()) }, 2, "NaN"},
		{series.Series.Exp, 2, "must decrease"},
		{func(x series.Series) series.Series { return expFormula(x).Add(oneMinus(x).Sqrt().MulConst(0)) }, 2, "NaN"},
		{func(x series.Series) series.Series { return expFormula(x).AddConst(1).MulConst(0.5) }, 2, "must decrease"},
		{func(x series.Series) series.Series { return claytonFormula(1)(x).AddConst(1).MulConst(0.5) }, 2, "levels off"},
		{func(x series.Series) series.Series { return expFormula(x.Mul(x)) }, 2, "order 2 has the wrong sign"},
		{cutAt(2, expFormula), 2, "jumps"},
		{mixFormulas(0.5, cutAt(2, expFormula), expFormula), 2, "jumps"},
		{mixFormulas(0.5, cutAt(1e-320, expFormula), expFormula), 2, "tend to 1"},
		{func(x series.Series) series.Series { return series.Const(1).Div(x.Exp()) }, 40, "rounding errors"},
		{powerFormula(0.5), 2, "order 2 has the wrong sign"},
	} {
		if _, err := generator.FromSeries(c.psi, c.d); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want one with %q", err, c.want)
		}
	}
}
