package formula_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/formula"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/series"
)

// power is (1 − x)^p, which is d-monotone for p ≥ d − 1.
func power(p float64) formula.Func {
	return func(x series.Series) series.Series { return x.Neg().AddConst(1).Pow(p) }
}

// amh is (1 − θ)/(e^x − θ).
func amh(theta float64) formula.Func {
	return func(x series.Series) series.Series {
		z := x.Neg().Exp()
		return z.MulConst(1 - theta).Div(z.MulConst(-theta).AddConst(1))
	}
}

// bent is e^(−ax) up to x = 1, and falls at the rate b from there.
func bent(a, b float64) formula.Func {
	return func(x series.Series) series.Series {
		if x.Value() < 1 {
			return x.MulConst(-a).Exp()
		}
		return x.AddConst(-1).MulConst(-b).AddConst(-a).Exp()
	}
}

func logTermsAt(g *formula.Generator, logX float64) (logT []float64) {
	rows := scratch.Grid[float64](g.Dim(), 1)
	g.LogTerms(rows, 1, []float64{logX})
	for _, row := range rows {
		logT = append(logT, row[0])
	}
	return logT
}

// ψ = (1 + x)^(−a) has t_k = ψ·(x/(1 + x))^k·a(a + 1)…(a + k − 1)/k!. At log x = 2000 it is
// extrapolated, and at −40 its value has rounded to 1.
func TestClaytonInsideAndBeyondFloats(t *testing.T) {
	const a, d = 0.5, 5
	g := kit.Must(formula.New(func(x series.Series) series.Series { return x.AddConst(1).Pow(-a) }, d))
	for _, logX := range []float64{-40, -3, 0, 4, 300, 2000} {
		logPsi, at := -a*numeric.Softplus(logX), fmt.Sprintf(" at log x = %v", logX)
		kit.Close(t, "log ψ"+at, radius.One(g.LogPsi, logX), logPsi, 1e-12)
		kit.Near(t, "log ψ⁻¹"+at, radius.One(g.LogInverse, logPsi), logX, 1e-12*max(1, logX))
		want := logPsi
		for k, got := range logTermsAt(g, logX) {
			want += math.Log((a+float64(k))/float64(k+1)) - numeric.Softplus(-logX)
			kit.Close(t, fmt.Sprintf("log t_%d%s", k+1, at), got, want, 1e-12)
		}
	}
	if len(g.Kinks()) > 0 || len(g.PointMasses()) > 0 {
		t.Errorf("a smooth ψ has the kinks %v and the atoms %v", g.Kinks(), g.PointMasses())
	}
}

// ψ = exp(−y) with y = x^α has t_1 = αy·ψ and t_2 = t_1·(αy + 1 − α)/2.
func TestGumbelWhoseSlopeIsUnbounded(t *testing.T) {
	const alpha = 0.4
	g := kit.Must(formula.New(func(x series.Series) series.Series { return x.Pow(alpha).Neg().Exp() }, 2))
	for _, logX := range []float64{-900, -60, -5, 1, 12} {
		y, at := math.Exp(alpha*logX), fmt.Sprintf(" at log x = %v", logX)
		logT1, logT := math.Log(alpha*y)-y, logTermsAt(g, logX)
		kit.Close(t, "log ψ"+at, radius.One(g.LogPsi, logX), -y, 1e-10)
		kit.Close(t, "log ψ⁻¹"+at, radius.One(g.LogInverse, -y), logX, 1e-12)
		kit.Close(t, "log t_1"+at, logT[0], logT1, 1e-12)
		kit.Close(t, "log t_2"+at, logT[1], logT1+math.Log((alpha*y+1-alpha)/2), 1e-12)
	}
}

func expectOneAtomAtOne(t *testing.T, g *formula.Generator, mass float64) {
	t.Helper()
	atoms, kinks := g.PointMasses(), g.Kinks()
	if len(atoms) != 1 || len(kinks) != 1 {
		t.Fatalf("got the atoms %v and the kinks %v, want one of each", atoms, kinks)
	}
	kit.Near(t, "the kink", kinks[0], 0, 1e-15)
	kit.Near(t, "the atom's log r", atoms[0].LogRadius, 0, 1e-15)
	kit.Close(t, "the atom's mass", atoms[0].Mass, mass, 1e-12)
}

// (1 − x)³ is the transform of R = 1 in four dimensions, so its terms are binomial probabilities.
func TestTheEndOfTheSupport(t *testing.T) {
	g := kit.Must(formula.New(power(3), 4))
	expectOneAtomAtOne(t, g, 1)
	for k, want := range []float64{27.0 / 64, 9.0 / 64, 1.0 / 64, 0} {
		kit.Near(t, fmt.Sprintf("t_%d(1/4)", k+1), math.Exp(logTermsAt(g, math.Log(0.25))[k]), want, 1e-15)
	}
	kit.Near(t, "log ψ(2)", radius.One(g.LogPsi, math.Ln2), math.Inf(-1), 0)
	kit.Near(t, "log ψ⁻¹(0)", radius.One(g.LogInverse, math.Inf(-1)), 0, 1e-15)
}

// At d = 2, R has the mass x·(ψ′(x+) − ψ′(x−)) at x.
func TestAKinkIsAnAtom(t *testing.T) {
	g := kit.Must(formula.New(bent(2, 0.5), 2))
	expectOneAtomAtOne(t, g, 1.5*math.Exp(-2))
	for _, x := range []float64{0.3, 1 - 1e-9, 1, 1 + 1e-9, 7} {
		logU := -2*min(x, 1) - 0.5*max(x-1, 0)
		kit.Close(t, "ψ⁻¹", math.Exp(radius.One(g.LogInverse, logU)), x, 1e-14)
	}
}

func TestTheLargestDimension(t *testing.T) {
	for name, c := range map[string]struct {
		psi    formula.Func
		maxDim int
		jump   bool
	}{
		"a whole power":   {power(3), 4, true},
		"a broken power":  {power(2.5), 3, false},
		"a concave power": {power(0.5), 1, false},
		"a convex kink":   {bent(2, 0.5), 2, true},
		"a concave kink":  {bent(0.5, 2), 1, true},
		// AMH's limits are roots of Eulerian polynomials: √3 − 2 = −0.268 at d = 3, √24 − 5 = −0.101 at d = 4.
		"amh below the limit of 3": {amh(-0.28), 2, false},
		"amh above the limit of 3": {amh(-0.26), 3, false},
		"amh above the limit of 4": {amh(-0.09), 4, false},
		"completely monotone":      {amh(0.5), 8, false},
	} {
		if got, err := formula.CheckMonotone(c.psi, 8); err != nil || got.MaxDim != c.maxDim || got.Jump != c.jump {
			t.Errorf("%s: got %+v, %v; want dimension %d, jump %v", name, got, err, c.maxDim, c.jump)
		}
	}
}

func TestWhatIsNoGenerator(t *testing.T) {
	for want, psi := range map[string]formula.Func{
		"ψ(0) must be 1": func(x series.Series) series.Series { return x.Neg().Exp().MulConst(2) },
		"must decrease":  func(x series.Series) series.Series { return x.AddConst(1) },
		"not 3-monotone": power(1.5),
		"levels off at 0.25": func(x series.Series) series.Series {
			return x.AddConst(1).Pow(-0.1).MulConst(0.75).AddConst(0.25)
		},
	} {
		if _, err := formula.New(psi, 3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
