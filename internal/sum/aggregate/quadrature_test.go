package aggregate

import (
	"fmt"
	"math"
	"sort"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

var allLevels = []float64{0.5, 0.9, 0.995, 0.999999}

func sumOf(c copula.Model, margins ...*margin.Margin) Portfolio {
	return Portfolio{Copula: c, Margins: margins}
}

func zeros(m *margin.Margin, mass float64) *margin.Margin { return kit.Must(m.WithZeros(mass)) }

func empirical(values ...float64) *margin.Margin {
	return kit.Must(margin.Empirical(margin.Sample{Values: values}))
}

// nonparametric returns a singular copula whose radius takes n values.
func nonparametric(n, d int) *copula.Copula {
	atoms := make([]generator.Atom, n)
	for i := range atoms {
		atoms[i] = generator.Atom{LogRadius: 2 * math.Log(-math.Log((float64(i)+0.5)/float64(n))), Mass: 1 / float64(n)}
	}
	return kit.Must(copula.FromGenerator("nonparametric", kit.Must(generator.Discrete(atoms, d)), 0))
}

// exact checks that the stated error covers the truth, and is below 10⁻⁶ of it.
func exact(t *testing.T, what string, got Value, want float64) {
	t.Helper()
	const rounding = 1e-12 // of the formula for want
	kit.Near(t, what, got.Value, want, got.Error+rounding*math.Abs(want))
	kit.Near(t, "the error of "+what, got.Error, 0, 1e-6*math.Abs(want))
}

// Under clayton-180 at θ = 1/α, the sum of two Lomax(α, 1) is beta-prime(2, α), so
// P(S > s) = (1 + s)^(−α)·(1 + αs/(1 + s)).
func TestFarLevelsAndInfiniteMeans(t *testing.T) {
	for _, alpha := range []float64{0.3, 0.9, 1.01, 1.5, 4} {
		stopLoss := func(s float64) float64 { // −∫ P(S > s) ds
			return (1+alpha)/(alpha-1)*math.Pow(1+s, 1-alpha) - math.Pow(1+s, -alpha)
		}
		r := Request{Levels: allLevels, Layers: []Layer{{3, 10}, {1e6, 1}, {3, inf}}, Amounts: []float64{0.01, 1e9}, Allocate: true}
		f := kit.Must(Quadrature{}.Figures(t.Context(), sumOf(kit.Model("clayton-180", 2, 1/alpha), law("lomax", alpha, 1), law("lomax", alpha, 1)), r))
		for i, level := range allLevels {
			what, s := fmt.Sprint("α ", alpha, " at ", level), 1/mathext.InvRegIncBeta(alpha, 2, 1-level)-1
			tail := inf
			if alpha > 1 {
				tail = s + stopLoss(s)/(1-level)
			}
			exact(t, "VaR, "+what, f.Levels[i].VaR, s)
			exact(t, "TVaR, "+what, f.Levels[i].TVaR, tail)
			exact(t, "share, "+what, f.Levels[i].Euler[1], tail/2)
		}
		survival := func(s float64) float64 { return mathext.RegIncBeta(alpha, 2, 1/(1+s)) }
		exact(t, "layer", f.Layers[0], stopLoss(3)-stopLoss(13))
		kit.Close(t, "thin layer", f.Layers[1].Value, survival(1e6+0.5), 1e-6)
		if alpha < 1 && (f.Layers[2] != unbounded || f.Mean != unbounded) {
			t.Errorf("α %v: the unlimited layer is %v and the mean %v", alpha, f.Layers[2], f.Mean)
		}
		for i, s := range r.Amounts {
			kit.Close(t, "exceedance", f.Exceedance[i].Value, survival(s), 1e-4)
		}
	}
}

// Normal lines that are independent, comonotone or countermonotone have a normal sum.
func TestNormalSums(t *testing.T) {
	for family, rho := range map[string]float64{"independence": 0, "lower-bound": -1, "lower-bound-90": 1, "lower-bound-270": 1} {
		sd := math.Sqrt(9 + 1 + 6*rho)
		f := kit.Must(Quadrature{}.Figures(t.Context(), sumOf(kit.Model(family, 2), law("normal", -5, 3), law("normal", 2, 1)), Request{Levels: allLevels, Allocate: true}))
		for i, level := range allLevels {
			z := distuv.UnitNormal.Quantile(level)
			tail := distuv.UnitNormal.Prob(z) / (1 - level)
			exact(t, family+" VaR", f.Levels[i].VaR, -3+sd*z)
			exact(t, family+" TVaR", f.Levels[i].TVaR, -3+sd*tail)
			exact(t, family+" share", f.Levels[i].Euler[1], 2+(1+3*rho)/sd*tail)
		}
	}
}

// Independent gammas of one scale have a gamma sum, which they share by their shapes.
func TestPolesAtZero(t *testing.T) {
	f := kit.Must(Quadrature{}.Figures(t.Context(), sumOf(kit.Model("independence", 2), law("gamma", 0.02, 1), law("gamma", 0.08, 1)), Request{Levels: allLevels, Allocate: true}))
	for i, level := range allLevels {
		s := mathext.GammaIncRegCompInv(0.1, 1-level)
		exact(t, "VaR", f.Levels[i].VaR, s)
		exact(t, "share", f.Levels[i].Euler[0], 0.02*mathext.GammaIncRegComp(1.1, s)/(1-level))
	}
}

// Comonotone lines each add their own VaR and TVaR, at any scale.
func TestComonotoneLinesAdd(t *testing.T) {
	p := sumOf(kit.Model("lower-bound-90", 2), law("exponential", 1e-6), zeros(law("exponential", 1e6), 0.999))
	f := kit.Must(Quadrature{}.Figures(t.Context(), p, Request{Levels: allLevels, Allocate: true}))
	alone := kit.Must(Alone(t.Context(), p, Request{Levels: allLevels}))
	for i, level := range allLevels {
		small, large := -1e-6*math.Log(1-level), 1e6*max(math.Log(0.001/(1-level)), 0)
		exact(t, "VaR", f.Levels[i].VaR, small+large)
		exact(t, "VaR alone", alone[1].Levels[i].VaR, large)
		for j, tail := range []float64{small + 1e-6, large + 1e6*min(0.001/(1-level), 1)} {
			exact(t, "share", f.Levels[i].Euler[j], tail)
			exact(t, "TVaR alone", alone[j].Levels[i].TVaR, tail)
		}
	}
}

// An outcome is a cell of two empirical margins, with its mass from the copula's CDF.
type outcome struct{ loss, expense, mass float64 }

func enumerate(c *copula.Copula, losses, expenses []float64, pay func(x, y float64) (float64, float64)) (all []outcome) {
	cdf := func(i, j int) float64 {
		return kit.Must(c.CDF(kit.Point(float64(i)/float64(len(losses)), float64(j)/float64(len(expenses)))))[0]
	}
	for i, x := range losses {
		for j, y := range expenses {
			loss, expense := pay(x, y)
			all = append(all, outcome{loss, expense, cdf(i+1, j+1) - cdf(i, j+1) - cdf(i+1, j) + cdf(i, j)})
		}
	}
	return all
}

// tailOf returns the VaR of the outcomes' sums, and the expense's share of the TVaR.
func tailOf(all []outcome, level float64) (valueAtRisk, share float64) {
	sort.Slice(all, func(i, j int) bool { return all[i].loss+all[i].expense > all[j].loss+all[j].expense })
	for left := 1 - level; left > 0; {
		var mass, moment float64
		for valueAtRisk = all[0].loss + all[0].expense; len(all) > 0 && all[0].loss+all[0].expense > valueAtRisk-1e-12; all = all[1:] {
			mass, moment = mass+all[0].mass, moment+all[0].mass*all[0].expense
		}
		if mass > 0 {
			share, left = share+min(left/mass, 1)*moment/(1-level), left-mass
		}
	}
	return valueAtRisk, share
}

func TestAtomsAgainstEnumeration(t *testing.T) {
	losses, expenses := []float64{0, 0, 0.1, 0.2, 0.7, 1.1, 1.3, 2.9, 4.4, 8, 30}, []float64{-2.3, -0.4, 0.1, 0.2, 0.3, 1.5, 7}
	levels := []float64{0.0213, 0.5013, 0.8013, 0.9713}
	terms := map[string]func(x, y float64) (float64, float64){
		"plain": func(x, y float64) (float64, float64) { return x, y },
		"pro rata": func(x, y float64) (float64, float64) {
			paid := min(max(x-0.3, 0), 4)
			return paid, y * paid / max(min(x, 4.3), 0.3)
		},
	}
	for _, c := range []*copula.Copula{kit.Model("gumbel", 2, 2), kit.Model("joe-90", 2, 3), kit.Model("clayton", 2, -0.7), kit.Model("nelsen2-180", 2, 2), nonparametric(5, 2)} {
		for name, pay := range terms {
			p, what := sumOf(c, empirical(losses...), empirical(expenses...)), c.String()+" "+name
			if name == "pro rata" {
				p.Covers, p.ProRata = []*Layer{{0.3, 4}, nil}, map[int]int{1: 0}
			}
			r := Request{Levels: levels, Allocate: true, Layers: []Layer{{0.3, 2}}, Amounts: []float64{0, 0.3}}
			f, alone := kit.Must(Quadrature{}.Figures(t.Context(), p, r)), kit.Must(Alone(t.Context(), p, r))[1]
			all := enumerate(c, losses, expenses, pay)
			own := enumerate(c, losses, expenses, func(x, y float64) (float64, float64) { _, y = pay(x, y); return 0, y })
			near := func(figure string, got Value, want float64) {
				kit.Near(t, what+" "+figure, got.Value, want, got.Error+1e-12)
				kit.Near(t, what+" error of "+figure, got.Error, 0, 1e-6)
			}
			for i, level := range levels {
				valueAtRisk, share := tailOf(all, level)
				near("VaR", f.Levels[i].VaR, valueAtRisk)
				near("share", f.Levels[i].Euler[1], share)
				valueAtRisk, share = tailOf(own, level)
				near("VaR alone", alone.Levels[i].VaR, valueAtRisk)
				near("TVaR alone", alone.Levels[i].TVaR, share)
			}
			var mean, price, above float64
			for _, o := range all {
				s := o.loss + o.expense
				mean, price = mean+o.mass*s, price+o.mass*min(max(s-0.3, 0), 2)
				if s > 0.3+1e-12 {
					above += o.mass
				}
			}
			near("mean", f.Mean, mean)
			near("layer", f.Layers[0], price)
			kit.Close(t, what+" exceedance", f.Exceedance[1].Value, above, 1e-4)
		}
	}
}
