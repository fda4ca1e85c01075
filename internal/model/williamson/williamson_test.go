package williamson_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// expectTerms compares t_0 = ψ, t_1, … at x, and ψ⁻¹ at t_0.
func expectTerms(t *testing.T, g *williamson.Table, x float64, want ...float64) {
	t.Helper()
	rows, logX := scratch.Grid[float64](len(want), 1), []float64{math.Log(x)}
	g.LogPsi(rows[0], logX)
	g.LogTerms(rows[1:], 1, logX)
	for k, row := range rows {
		kit.Close(t, fmt.Sprintf("t_%d(%v)", k, x), math.Exp(row[0]), want[k], 1e-11)
	}
	kit.Close(t, "ψ⁻¹", math.Exp(radius.One(g.LogInverse, math.Log(want[0]))), x, 1e-11)
}

var threeAtoms = []williamson.Atom{{LogRadius: math.Log(4), Mass: 0.2}, {LogRadius: 0, Mass: 0.5}, {LogRadius: math.Ln2, Mass: 0.3}}

// By definition t_k(x) = Σ m·C(d − 1, k)·p^k·(1 − p)^(d−1−k), over the atoms with p = x/r < 1.
func TestAtomsGiveMixedBinomials(t *testing.T) {
	g := kit.Must(williamson.FromAtoms(threeAtoms, 4))
	for _, x := range []float64{1e-3, 0.7, 1.5, 3.9} {
		want := make([]float64, 5)
		for _, atom := range threeAtoms {
			for k, choose := range []float64{1, 3, 3, 1} {
				if p := x / math.Exp(atom.LogRadius); p < 1 {
					want[k] += atom.Mass * choose * math.Pow(p, float64(k)) * math.Pow(1-p, float64(3-k))
				}
			}
		}
		expectTerms(t, g, x, want...)
	}
	kit.Close(t, "ψ⁻¹(0)", math.Exp(radius.One(g.LogInverse, math.Inf(-1))), 4, 1e-15)
}

func TestTauOfAtoms(t *testing.T) {
	tau := func(atoms []williamson.Atom, d int) float64 {
		return williamson.Discrete{Table: kit.Must(williamson.FromAtoms(atoms, d))}.Tau()
	}
	// At d = 2, τ = 4·E ψ(R) − 1, and here ψ(1) = 0.3, ψ(2) = 0.1, ψ(4) = 0.
	kit.Close(t, "τ of three atoms", tau(threeAtoms, 2), 4*(0.5*0.3+0.3*0.1)-1, 1e-14)
	for d := 2; d < 9; d++ { // Clayton's θ/(θ + 2) at θ = −1/(d − 1)
		kit.Close(t, "τ of one atom", tau([]williamson.Atom{{Mass: 1}}, d), -1/float64(2*d-3), 1e-13)
	}
}

func TestAtomsAreDrawnByTheirMass(t *testing.T) {
	draws := make([]float64, 40000)
	williamson.Discrete{Table: kit.Must(williamson.FromAtoms(threeAtoms, 3))}.DrawLogRadius(draws, random.New(1, random.Sampling, 0))
	shares := map[float64]float64{}
	for _, logR := range draws {
		shares[logR] += 1 / float64(len(draws))
	}
	for _, atom := range threeAtoms {
		kit.Near(t, "share", shares[atom.LogRadius], atom.Mass, 0.01) // four standard errors or more
	}
}

// R ~ Gamma(d) gives ψ = e^(−x), whose terms are Poisson probabilities.
func TestErlangGivesIndependence(t *testing.T) {
	for _, d := range []int{2, 7} {
		g := kit.Must(williamson.FromLaw(distuv.Gamma{Alpha: float64(d), Beta: 1}, nil, d))
		for _, x := range []float64{0.01, 1, 30, 400} {
			want := []float64{math.Exp(-x)}
			for k := 1; k <= d; k++ {
				want = append(want, want[k-1]*x/float64(k))
			}
			expectTerms(t, g, x, want...)
		}
		kit.Close(t, "log ψ(1e-30)", radius.One(g.LogPsi, math.Log(1e-30)), -1e-30, 1e-11)
		kit.Near(t, "log ψ⁻¹(0)", radius.One(g.LogInverse, math.Inf(-1)), math.Inf(1), 0)
	}
}

// uniformAndAtom has half its mass evenly on (0, 1), and half at 2.
type uniformAndAtom struct{}

func (uniformAndAtom) CDF(r float64) float64 {
	if r >= 2 {
		return 1
	}
	return min(r, 1) / 2
}

func (uniformAndAtom) LogProb(r float64) float64 { return distuv.UnitUniform.LogProb(r) - math.Ln2 }

// At d = 2 the uniform law gives ψ = 1 − x + x·log x, t_1 = −x·log x and t_2 = x/2.
func TestADensityBesideAnAtom(t *testing.T) {
	g := kit.Must(williamson.FromLaw(uniformAndAtom{}, []williamson.Atom{{LogRadius: math.Ln2, Mass: 0.5}}, 2))
	for _, x := range []float64{1e-3, 0.4, 0.99} {
		expectTerms(t, g, x, (1-x+x*math.Log(x)+1-x/2)/2, (x/2-x*math.Log(x))/2, x/4)
	}
	expectTerms(t, g, 1.5, 0.125, 0.375, 0)
	if kinks := (williamson.Continuous{Table: g}).Kinks(); !slices.ContainsFunc(kinks, func(k float64) bool { return math.Abs(k) < 1e-14 }) {
		t.Errorf("the density ends at log r = 0, but the kinks are %v", kinks)
	}
}

// geometric has P(R = k) = 2^(−k), k ≥ 1.
type geometric struct{}

func (geometric) CDF(r float64) float64     { return 1 - math.Exp2(-math.Floor(r)) }
func (geometric) LogProb(k float64) float64 { return -k * math.Ln2 }

// At d = 2 and x < 1, t_1 = x·E[1/R] = x·log 2.
func TestALawOnTheIntegersIsRecognised(t *testing.T) {
	g := kit.Must(williamson.FromLaw(geometric{}, nil, 2))
	if !g.IsDiscrete() {
		t.Fatal("the law is taken to have a density")
	}
	expectTerms(t, g, 0.5, 1-math.Ln2/2, math.Ln2/2, 0)
}

// P(R > r) ~ r^(−κ) gives 2^(−κ), and P(R ≤ r) ~ r^α gives 2 − 2^α.
func TestTailDependence(t *testing.T) {
	for _, c := range []struct {
		law          williamson.Law
		lower, upper float64
	}{
		{distuv.Pareto{Xm: 1, Alpha: 1.5}, math.Exp2(-1.5), 0},
		{distuv.Weibull{K: 0.5, Lambda: 1}, 0, 2 - math.Sqrt2},
	} {
		lower, upper := williamson.Continuous{Table: kit.Must(williamson.FromLaw(c.law, nil, 3))}.Tails()
		kit.Near(t, fmt.Sprintf("lower tail of %T", c.law), lower, c.lower, 1e-11)
		kit.Near(t, fmt.Sprintf("upper tail of %T", c.law), upper, c.upper, 1e-11)
	}
}

func TestWhatIsNoRadialLaw(t *testing.T) {
	refusal := func(_ *williamson.Table, err error) error { return err }
	for want, err := range map[string]error{
		"no mass at or below 0": refusal(williamson.FromLaw(distuv.UnitNormal, nil, 2)),
		"an atom that no":       refusal(williamson.FromLaw(uniformAndAtom{}, nil, 2)),
		"sum to 1, not 0.7":     refusal(williamson.FromAtoms(threeAtoms[:2], 2)),
		"positive and finite":   refusal(williamson.FromAtoms([]williamson.Atom{{LogRadius: math.Inf(-1), Mass: 1}}, 2)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// log(−log ψ) = sinh z is far from linear, so the start must be bracketed before Newton's steps serve.
func TestSolveLogLogFromFarAway(t *testing.T) {
	at := func(z float64) williamson.LogLog { return williamson.LogLog{Value: math.Sinh(z), Slope: math.Cosh(z)} }
	for _, start := range []float64{-1e4, -30, 0, 600} {
		got := williamson.SolveLogLog(at, 5, start, math.Inf(-1), math.Inf(1), williamson.InverseTolerance)
		kit.Close(t, fmt.Sprint("the root from ", start), got, math.Asinh(5), 1e-15)
	}
}
