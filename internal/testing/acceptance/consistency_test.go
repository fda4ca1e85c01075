package acceptance

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/radial"
)

// across returns values from all over a parameter's range, its ends included.
func across(p generator.Param) []float64 {
	var values []float64
	for _, v := range []float64{p.Min, -300, -4, p.Min + 1e-6, p.Min + 0.07, 0, p.Min + 0.6, 3.5, 40, 3000, p.Max - 1e-6, p.Max} {
		if p.Contains(v) {
			values = append(values, v)
		}
	}
	return values
}

// members returns members of a family from all over its range. A new family of
// the catalogue is tested by the suite with no edit here.
func members(family copula.Family, d int) []*copula.Copula {
	ranges, err := family.Ranges(d)
	if err != nil {
		return nil
	}
	lists := [][]float64{nil}
	for _, p := range ranges {
		var longer [][]float64
		for i, list := range lists {
			for j, v := range across(p) {
				if len(list) == 0 || (i+j)%2 == 0 {
					longer = append(longer, append(list[:len(list):len(list)], v))
				}
			}
		}
		lists = longer
	}
	var all []*copula.Copula
	for _, params := range lists {
		all = append(all, kit.Must(family.New(params, d)))
	}
	return all
}

func eachMember(t *testing.T, dims []int, rotations []copula.Rotation, check func(*testing.T, *copula.Copula)) {
	for _, base := range generator.All() {
		t.Run(base.Name, func(t *testing.T) {
			t.Parallel()
			for _, d := range dims {
				for _, rotation := range rotations {
					for _, c := range members(copula.Family{Base: base, Rotation: rotation}, d) {
						t.Run(fmt.Sprint(rotation, c.Params(), "d", d), func(t *testing.T) { check(t, c) })
					}
				}
			}
		})
	}
}

var (
	unrotated    = []copula.Rotation{copula.Unrotated}
	allRotations = []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate180, copula.Rotate270}
	levels       = []float64{0, 1e-300, 1e-40, 1e-9, 1e-3, 0.05, 0.3, 0.5, 0.77, 0.99, 1 - 1e-7, 1 - 1e-15, 1}
)

func TestPsiUndoesItsInverse(t *testing.T) {
	eachMember(t, []int{2, 3, 30}, unrotated, func(t *testing.T, c *copula.Copula) {
		logU, logX, back := make([]float64, len(levels)), make([]float64, len(levels)), make([]float64, len(levels))
		for i, u := range levels {
			logU[i] = math.Log(u)
		}
		c.Generator().LogInverse(logX, logU)
		c.Generator().LogPsi(back, logX)
		for i, u := range levels {
			if bounded := !math.IsInf(logX[0], 1); bounded && u < 1e-3 { // x rounds towards the end of the support
				kit.Near(t, "ψ(ψ⁻¹(u))", math.Exp(back[i]), u, 1e-9)
			} else {
				kit.Close(t, "log ψ(ψ⁻¹(u))", back[i], logU[i], 1e-10)
			}
		}
	})
}

func TestKendallFunctionIsADistributionAboveTheDiagonal(t *testing.T) {
	eachMember(t, []int{2, 3, 30}, unrotated, func(t *testing.T, c *copula.Copula) {
		k, last := kendall.Of(c.Generator()), 0.0
		for _, w := range levels {
			value := kit.Must(k.At(w))
			if !(value >= w && value >= last*(1-1e-10) && value <= 1) {
				t.Errorf("K(%v) = %v after %v", w, value, last)
			}
			last = value
		}
	})
}

func TestQuantilesUndoTheirDistributions(t *testing.T) {
	eachMember(t, []int{2, 5}, unrotated, func(t *testing.T, c *copula.Copula) {
		k, law := kendall.Of(c.Generator()), radial.Of(c.Generator())
		for _, p := range []float64{0.02, 0.6, 0.97} {
			w := kit.Must(k.Quantile(p))
			if below, above := kit.Must(k.At(w*(1-1e-8))), kit.Must(k.At(min(1, w*(1+1e-8)+1e-300))); w > 0 && below > p+1e-9 || above < p-1e-9 {
				t.Errorf("K runs from %v to %v about its %v quantile %v", below, above, p, w)
			}
			if r := kit.Must(law.Quantile(p)); r > 1e-300 && r < 1e300 {
				if below, above := kit.Must(law.CDF(r*(1-1e-9))), kit.Must(law.CDF(r*(1+1e-9))); below > p+1e-9 || above < p-1e-9 {
					t.Errorf("F_R runs from %v to %v about its %v quantile %v", below, above, p, r)
				}
			}
		}
	})
}

func TestBoxesHaveNoNegativeVolume(t *testing.T) {
	eachMember(t, []int{2, 4}, allRotations, func(t *testing.T, c *copula.Copula) {
		rng, d := rand.New(rand.NewPCG(5, 6)), c.Dim()
		for range 3 {
			corners := mat.NewDense(1<<d, d, nil)
			for j := range d {
				a, b := rng.Float64(), rng.Float64()
				for i := range 1 << d {
					corners.Set(i, j, []float64{max(a, b), min(a, b)}[i>>j&1])
				}
			}
			volume := 0.0
			for i, value := range kit.Must(c.CDF(corners)) {
				volume += value * float64(1-2*(bits.OnesCount(uint(i))%2))
			}
			if !(volume >= -1e-11) {
				t.Errorf("a box has volume %v", volume)
			}
		}
	})
}

func randomLevels(d int, inside bool) *mat.Dense {
	rng, from := rand.New(rand.NewPCG(7, 8)), levels
	if inside {
		from = levels[1 : len(levels)-1]
	}
	points := mat.NewDense(24, d, nil)
	points.Apply(func(i, _ int, _ float64) float64 {
		if i < len(from) {
			return from[i]
		}
		return from[rng.IntN(len(from))]
	}, points)
	return points
}

// This is Proposition 4.6.
func TestNoCopulaIsBelowTheLowerBound(t *testing.T) {
	eachMember(t, []int{2, 3, 6}, unrotated, func(t *testing.T, c *copula.Copula) {
		points := randomLevels(c.Dim(), false)
		bound := kit.Must(kit.Model("lower-bound", c.Dim()).CDF(points))
		for i, value := range kit.Must(c.CDF(points)) {
			if !(value >= bound[i]-1e-12) {
				t.Errorf("C%v = %v is below %v", points.RawRowView(i), value, bound[i])
			}
		}
		if least := -1 / float64(2*c.Dim()-3); !(c.Tau() >= least-1e-11 && c.Tau() <= 1) {
			t.Errorf("τ = %v", c.Tau())
		}
	})
}

func TestNothingIsNaN(t *testing.T) {
	eachMember(t, []int{2, 3, 100}, []copula.Rotation{copula.Unrotated, copula.Rotate180}, func(t *testing.T, c *copula.Copula) {
		values, err := c.LogDensity(randomLevels(c.Dim(), true))
		if errors.Is(err, copula.ErrNoDensity) == c.HasDensity() {
			t.Errorf("HasDensity is %v, and the error %v", c.HasDensity(), err)
		}
		lower, upper := c.Tails()
		values = append(values, lower, upper)
		if c.Dim() == 2 {
			values = append(values, kit.Must(c.CDF(randomLevels(2, false)))...)
		}
		if k, law := kendall.Of(c.Generator()), radial.Of(c.Generator()); c.Dim() == 3 && c.Family().Rotation == copula.Unrotated {
			for _, w := range []float64{0, 1e-9, 0.5, 1 - 1e-7, 1} {
				values = append(values, kit.Must(k.ReturnPeriod(w)), kit.Must(k.LevelMass(w)), kit.Must(k.Quantile(w)), kit.Must(law.CDF(w/(1-w))))
				if c.HasDensity() {
					values = append(values, kit.Must(law.Density(w/(1-w))))
				}
			}
		}
		for i, v := range values {
			if math.IsNaN(v) {
				t.Errorf("value %d is NaN", i)
			}
		}
	})
}

// Thousands of comparisons are made, so each is allowed five standard errors.
func TestDrawsMatchTheCDFAndKAndTau(t *testing.T) {
	const n = 4000
	share := func(t *testing.T, what string, count, p float64) {
		t.Helper()
		kit.Near(t, what, count/n, p, 5*math.Sqrt(p*(1-p)/n)+2.0/n)
	}
	eachMember(t, []int{2, 4}, allRotations[:3], func(t *testing.T, c *copula.Copula) {
		draws := kit.Draw(t, c, n, 11)
		for _, u := range [][]float64{{0.3, 1, 1, 1}, {1, 0.9, 1, 1}, {0.5, 0.5, 0.5, 0.5}, {0.2, 0.8, 0.9, 0.6}, {0.95, 0.9, 0.97, 0.99}} {
			count := 0.0
			for i := range n {
				below := 1.0
				for j, v := range draws.RawRowView(i) {
					if !(v > 0 && v < 1) {
						t.Fatalf("a draw is %v", v)
					} else if v > u[j] {
						below = 0
					}
				}
				count += below
			}
			share(t, fmt.Sprint("share below ", u), count, kit.Must(c.CDF(kit.Point(u[:c.Dim()]...)))[0])
		}
		kit.Near(t, "τ", kendall.Tau(kit.Rank(draws, pseudoobs.Average), 1)[0][1], c.Tau(), 5*math.Sqrt(2.0/n)*math.Sqrt(1-c.Tau()*c.Tau())+1e-3)
		if c.Family().Rotation != copula.Unrotated {
			return
		}
		values := kit.Must(c.CDF(draws))
		for _, w := range []float64{0.02, 0.3, 0.7} {
			count := 0.0
			for _, v := range values {
				if v <= w {
					count++
				}
			}
			share(t, fmt.Sprint("share with C ≤ ", w), count, kit.Must(kendall.Of(c.Generator()).At(w)))
		}
	})
}

func TestRosenblattOfDrawsIsUniformAndInvertible(t *testing.T) {
	const n = 600
	eachMember(t, []int{3}, []copula.Rotation{copula.Rotate180}, func(t *testing.T, c *copula.Copula) {
		if !c.HasDensity() || c.MaxDim() == 3 { // nearly singular ones cannot be inverted in floats
			return
		}
		draws := kit.Draw(t, c, n, 12)
		p := kit.Must(c.Rosenblatt(draws))
		for j := range 3 {
			kit.Near(t, "mean", stat.Mean(mat.Col(nil, j, p), nil), 0.5, 5/math.Sqrt(12*n))
			kit.Near(t, "correlation", stat.Correlation(mat.Col(nil, j, p), mat.Col(nil, (j+1)%3, p), nil), 0, 5/math.Sqrt(n))
		}
		if back := kit.Must(c.InverseRosenblatt(p)); !mat.EqualApprox(back, draws, 1e-7) {
			t.Error("InverseRosenblatt did not give the draws back")
		}
	})
}
