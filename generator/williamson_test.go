package generator_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/radial"
)

type shiftedLaw struct {
	generator.RadialLaw
	by float64
}

func (l shiftedLaw) CDF(r float64) float64     { return l.RadialLaw.CDF(r - l.by) }
func (l shiftedLaw) LogProb(r float64) float64 { return l.RadialLaw.LogProb(r - l.by) }

// cappedLaw is min(E, 2) with E exponential, without a word about its atom.
type cappedLaw struct{}

func (cappedLaw) CDF(r float64) float64 {
	if r >= 2 {
		return 1
	}
	return -math.Expm1(-r)
}

func (cappedLaw) LogProb(r float64) float64 {
	if r >= 2 {
		return math.Inf(-1)
	}
	return -r
}

type declaredCappedLaw struct{ cappedLaw }

func (declaredCappedLaw) Atoms() []generator.Atom {
	return []generator.Atom{{LogRadius: math.Ln2, Mass: math.Exp(-2)}}
}

// doubledLaw has a density that is twice its CDF's derivative.
type doubledLaw struct{ distuv.Exponential }

func (l doubledLaw) LogProb(r float64) float64 { return l.Exponential.LogProb(r) + math.Ln2 }

type geometricLaw struct{ p float64 }

func (l geometricLaw) CDF(r float64) float64     { return 1 - math.Pow(1-l.p, math.Floor(r)) }
func (l geometricLaw) LogProb(r float64) float64 { return math.Log(l.p) + (r-1)*math.Log1p(-l.p) }

func TestRadialLawComesBack(t *testing.T) {
	for _, law := range []generator.RadialLaw{
		distuv.Gamma{Alpha: 0.3, Beta: 2}, distuv.Gamma{Alpha: 1e4, Beta: 1e4}, distuv.LogNormal{Mu: 1, Sigma: 2},
		distuv.LogNormal{Mu: 0.1, Sigma: 1e-4}, distuv.Weibull{K: 3, Lambda: 2}, distuv.Pareto{Xm: 0.7, Alpha: 1.5},
		distuv.Uniform{Min: 0, Max: 3}, distuv.Uniform{Min: 1.2999, Max: 1.3002}, distuv.Beta{Alpha: 2, Beta: 3},
		distuv.NewTriangle(0.2, 4, 1.1, nil), declaredCappedLaw{},
		shiftedLaw{distuv.Poisson{Lambda: 3}, 1}, shiftedLaw{distuv.Binomial{N: 6, P: 0.4}, 2},
	} {
		for _, d := range []int{2, 6} {
			what := fmt.Sprintf("%T%v, d = %d", law, law, d)
			g, err := generator.Williamson(law, d)
			if err != nil {
				t.Errorf("%s: %v", what, err)
				continue
			}
			for _, r := range []float64{0.01, 0.5, 0.99, 1, 1.1052, 1.3, 2, 2.5, 3, 40} {
				kit.Near(t, fmt.Sprint(what, ": F at ", r), kit.Must(radial.Of(g).CDF(r)), law.CDF(r), 1e-10)
			}
			if len(generator.Atoms(g)) == 0 {
				kit.Close(t, what+": density", kit.Must(radial.Of(g).Density(1.3)), math.Exp(law.LogProb(1.3)), 1e-10)
			}
			checkInverse(t, what, g)
			checkEnds(t, what, g)
		}
	}
}

func TestWilliamsonAgreesWithTheFamilies(t *testing.T) {
	type tailed interface{ Tails() (float64, float64) }
	for name, law := range map[string]generator.RadialLaw{
		"gamma-simplex": distuv.Gamma{Alpha: 0.6, Beta: 1}, "pareto-simplex": distuv.Pareto{Xm: 1, Alpha: 0.6},
	} {
		for _, d := range []int{2, 5, 40} {
			got, want := kit.Must(generator.Williamson(law, d)), radialMember(name, 0.6, d)
			for logX := -60.0; logX < 6; logX += 0.83 {
				kit.Close(t, fmt.Sprint(name, d, " log ψ at ", logX), logTermOf(got, 0, logX), logTermOf(want, 0, logX), 1e-11)
				for _, k := range []int{1, d - 1, d} {
					kit.Near(t, fmt.Sprint(name, d, " log t_", k, " at ", logX), logTermOf(got, k, logX), logTermOf(want, k, logX), 1e-10)
				}
			}
			gotLower, gotUpper := got.(tailed).Tails()
			wantLower, wantUpper := want.(tailed).Tails()
			kit.Near(t, name+" lower tail", gotLower, wantLower, 1e-11)
			kit.Near(t, name+" upper tail", gotUpper, wantUpper, 1e-11)
			kit.Near(t, name+" end", radius.LogEnd(got), math.Inf(1), 0)
		}
	}
	bounded := kit.Must(generator.Williamson(distuv.Uniform{Min: 1, Max: 3}, 2))
	kit.Near(t, "end of a uniform law", radius.LogEnd(bounded), math.Log(3), 1e-15)
}

// atomlessLaw lives on the integers, and declares that it has no atoms.
type atomlessLaw struct{ geometricLaw }

func (atomlessLaw) Atoms() []generator.Atom { return nil }

func TestAnEmptyListOfAtomsCountsAsDeclared(t *testing.T) {
	if _, err := generator.Williamson(atomlessLaw{geometricLaw{0.5}}, 2); err == nil {
		t.Error("the law was searched for atoms, although it lists its own")
	}
}

func TestBadRadialLawsAreRefused(t *testing.T) {
	refused := func(want string) func(generator.Generator, error) {
		return func(_ generator.Generator, err error) {
			t.Helper()
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want one with %q", err, want)
			}
		}
	}
	refused("nil")(generator.Williamson(nil, 2))
	refused("dimension")(generator.Williamson(distuv.Exponential{Rate: 1}, 1))
	refused("at or below 0")(generator.Williamson(distuv.Poisson{Lambda: 3}, 2))
	refused("at or below 0")(generator.Williamson(distuv.UnitNormal, 2))
	refused("Atoms()")(generator.Williamson(shiftedLaw{distuv.Poisson{Lambda: 3}, 0.5}, 2))
	refused("Atoms()")(generator.Williamson(cappedLaw{}, 2))
	refused("its density")(generator.Williamson(doubledLaw{distuv.Exponential{Rate: 1}}, 2))
	refused("1e-304")(generator.Williamson(distuv.Gamma{Alpha: 1e-3, Beta: 1}, 2))
	refused("sum to 1")(generator.Discrete(nil, 2))
	refused("between 0 and 1")(generator.Discrete([]generator.Atom{{Mass: math.NaN()}}, 2))
	refused("positive and finite")(generator.Discrete([]generator.Atom{{LogRadius: math.Inf(-1), Mass: 1}}, 2))
}

func scatteredAtoms(n int) []generator.Atom {
	rng, atoms := rand.New(rand.NewPCG(1, 2)), make([]generator.Atom, n)
	for i := range atoms {
		atoms[i] = generator.Atom{LogRadius: 20 * rng.NormFloat64(), Mass: 1 / float64(n)}
	}
	return atoms
}

func TestDiscreteIsTheSumOverItsAtoms(t *testing.T) {
	atoms := scatteredAtoms(2000)
	for _, d := range []int{2, 3, 12} {
		g := kit.Must(generator.Discrete(atoms, d))
		for _, at := range atoms[:10] {
			for _, logX := range []float64{at.LogRadius, at.LogRadius - 0.01} {
				for k := range d {
					want := 0.0
					for _, atom := range atoms {
						if y := logX - atom.LogRadius; y < 0 {
							want += atom.Mass * math.Exp(float64(k)*y) * math.Pow(-math.Expm1(y), float64(d-1-k))
						}
					}
					kit.Close(t, fmt.Sprint("t_", k), math.Exp(logTermOf(g, k, logX)), want*float64(combin.Binomial(d-1, k)), 1e-11)
				}
			}
		}
		if again := kit.Must(generator.Discrete(generator.Atoms(g), d)); !slices.Equal(generator.Atoms(again), generator.Atoms(g)) {
			t.Error("the atoms changed on the way back")
		}
		checkInverse(t, "discrete", g)
		checkEnds(t, "discrete", g)
		checkDraws(t, "discrete", g)
	}
}

func TestOneAtomIsTheLowerBound(t *testing.T) {
	for _, d := range []int{2, 3, 30} {
		g := kit.Must(generator.Discrete([]generator.Atom{{LogRadius: 4, Mass: 0.5}, {LogRadius: 9}, {LogRadius: 4, Mass: 0.5}}, d))
		kit.Near(t, "τ", radius.Tau(g), -1/float64(2*d-3), 1e-13)
		kit.Near(t, "mass on the zero set", radius.ZeroSetMass(g), 1, 0)
		checkInverse(t, "one atom", g)
	}
}

// A geometric R gives ψ^(d−1) a jump at every integer, and C no density.
func TestExample4_4(t *testing.T) {
	const p, d = 0.3, 3
	g := kit.Must(generator.Williamson(geometricLaw{p}, d))
	for _, x := range []float64{0.2, 1, 2.5, 30} {
		want := 0.0
		for i := 1.0; i < 300; i++ {
			want += math.Pow(max(1-x/i, 0), d-1) * p * math.Pow(1-p, i-1)
		}
		kit.Close(t, "ψ", math.Exp(logTermOf(g, 0, math.Log(x))), want, 1e-12)
	}
	for i, atom := range generator.Atoms(g)[:5] {
		mass := p * math.Pow(1-p, float64(i))
		kit.Close(t, "radius", math.Exp(atom.LogRadius), float64(i+1), 1e-15)
		kit.Close(t, "mass", atom.Mass, mass, 1e-14)
		kit.Close(t, "jump", math.Exp(logTermOf(g, d-1, atom.LogRadius-1e-14))-math.Exp(logTermOf(g, d-1, atom.LogRadius)), mass, 1e-11)
	}
	if _, err := radial.Of(g).Density(1.5); err == nil {
		t.Error("a geometric law has no density")
	}
}

// C puts 2/3 on the level set of ψ(1) = 1/6, and 1/3 on the zero set.
func TestExample4_5(t *testing.T) {
	g := kit.Must(generator.Discrete([]generator.Atom{{LogRadius: math.Ln2, Mass: 1.0 / 3}, {LogRadius: 0, Mass: 2.0 / 3}}, 2))
	for _, x := range []float64{0, 0.3, 1, 1.7, 2, 5} {
		kit.Near(t, "ψ", math.Exp(logTermOf(g, 0, math.Log(x))), 2*max(1-x, 0)/3+max(1-x/2, 0)/3, 1e-15)
	}
	for w, want := range map[float64]float64{0: 1.0 / 3, 0.166: 1.0 / 3, 1.0 / 6: 1, 0.5: 1} {
		kit.Near(t, fmt.Sprint("K at ", w), kit.Must(kendall.Of(g).At(w)), want, 1e-14)
	}
	kit.Near(t, "τ = 4·E ψ(R) − 1", radius.Tau(g), 4.0/9-1, 1e-14)
}

func TestExample5_1(t *testing.T) {
	for _, b := range []float64{1.5, 10, 200} {
		for _, d := range []float64{2, 3, 8} {
			g := radialMember("reciprocal-uniform", b, int(d))
			for _, x := range []float64{0.1, 0.9, 1, 1.4, 7, 300} {
				psi := b / (x * d * (b - 1)) * (math.Pow(max(1-x/b, 0), d) - math.Pow(max(1-x, 0), d))
				kit.Close(t, "ψ", math.Exp(logTermOf(g, 0, math.Log(x))), psi, 1e-12)
				cdf := min(max(b/(b-1)*(1-1/x), 0), 1)
				kit.Near(t, "F_R", kit.Must(radial.Of(g).CDF(x)), cdf, 1e-13)
				if psi > 0 {
					kit.Near(t, "K", kit.Must(kendall.Of(g).At(psi)), 1-cdf, 1e-12)
				}
			}
		}
	}
}

func ExampleWilliamson() {
	// An Erlang radius with shape d gives ψ(x) = exp(−x): independence.
	g, err := generator.Williamson(distuv.Gamma{Alpha: 3, Beta: 1}, 3)
	if err != nil {
		fmt.Println(err)
		return
	}
	logPsi := make([]float64, 2)
	g.LogPsi(logPsi, []float64{math.Log(0.5), math.Log(2)})
	fmt.Printf("log ψ(0.5) = %.6f, log ψ(2) = %.6f\n", logPsi[0], logPsi[1])
	// Output: log ψ(0.5) = -0.500000, log ψ(2) = -2.000000
}

func BenchmarkDiscreteInverse1024(b *testing.B) {
	g, logU, dst := kit.Must(generator.Discrete(scatteredAtoms(3000), 3)), make([]float64, 1024), make([]float64, 1024)
	for i := range logU {
		logU[i] = math.Log((float64(i) + 0.5) / 1024)
	}
	for b.Loop() {
		g.LogInverse(dst, logU)
	}
}
