package kendalltree_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// clayton has the textbook's formulas for a pair.
type clayton float64

func (c clayton) cdf(u, v float64) float64 {
	theta := float64(c)
	return math.Pow(math.Pow(u, -theta)+math.Pow(v, -theta)-1, -1/theta)
}

func (c clayton) density(u, v float64) float64 {
	theta := float64(c)
	return (1 + theta) * math.Pow(u*v, -theta-1) * math.Pow(c.cdf(u, v), 1+2*theta)
}

// value is K(C(u, v)), where K(w) = w + w(1 − w^θ)/θ.
func (c clayton) value(u, v float64) float64 {
	w := c.cdf(u, v)
	return w + w*(1-math.Pow(w, float64(c)))/float64(c)
}

const root, inner clayton = 2, 1

// newTree joins columns 0 and 1 at vertex 4, and that with column 2 at the root.
func newTree(innerFamily string) *kendalltree.Tree {
	return kendalltree.New(3, []kendalltree.Node{
		kendalltree.NewNode(kit.Model("clayton", 2, float64(root)), []int{4, 2}),
		kendalltree.NewNode(kit.Model(innerFamily, 2, float64(inner)), []int{0, 1}),
	})
}

// innerNodes says how each rotation maps a value to the unrotated copula's scale, and back.
var innerNodes = map[string]func(float64) float64{
	"clayton":     func(u float64) float64 { return u },
	"clayton-180": func(u float64) float64 { return 1 - u },
}

// The density is the product of the nodes' densities, each at its children's values.
func TestDensity(t *testing.T) {
	for family, turn := range innerNodes {
		for _, u := range [][3]float64{{0.3, 0.6, 0.5}, {0.02, 0.01, 0.9}, {0.99, 0.98, 0.95}} {
			logV, logDensity := [][]float64{{math.Log(u[0])}, {math.Log(u[1])}, {math.Log(u[2])}, {0}, {0}}, []float64{0}
			if err := newTree(family).Climb(logV, logDensity); err != nil {
				t.Fatal(err)
			}
			a, b, at := turn(u[0]), turn(u[1]), fmt.Sprintf(" of %s at %v", family, u)
			v := turn(inner.value(a, b))
			kit.Close(t, "the node's value"+at, math.Exp(logV[4][0]), v, 1e-11)
			kit.Close(t, "the density"+at, math.Exp(logDensity[0]), inner.density(a, b)*root.density(v, u[2]), 1e-11)
		}
	}
}

// At θ = 1, 1 − K = (1 − w)² = (r/(1 + r))², which no subtraction could give at a tiny r.
func TestValueKeepsTheDigitsOfItsComplement(t *testing.T) {
	for _, r := range []float64{0.5, 1e-3, 1e-20} {
		logV := []float64{0}
		if err := newTree("clayton").Nodes()[1].Value(logV, []float64{math.Log(r)}, 1e-3); err != nil {
			t.Fatal(err)
		}
		kit.Close(t, fmt.Sprint("1 − K at r = ", r), -math.Expm1(logV[0]), r*r/((1+r)*(1+r)), 1e-11)
	}
}

func TestDrawsFollowEachNodesCopula(t *testing.T) {
	const n = 50000
	for family, turn := range innerNodes {
		logU := scratch.Grid[float64](3, n)
		if err := newTree(family).Draw(logU, random.New(1, random.Sampling, 0)); err != nil {
			t.Fatal(err)
		}
		for _, corner := range [][2]float64{{0.05, 0.05}, {0.3, 0.7}, {0.9, 0.9}, {0.5, 1}, {1, 0.2}} {
			var ofInner, ofRoot float64
			for i := range n {
				a, b := turn(math.Exp(logU[0][i])), turn(math.Exp(logU[1][i]))
				if a <= corner[0] && b <= corner[1] {
					ofInner++
				}
				if turn(inner.value(a, b)) <= corner[0] && math.Exp(logU[2][i]) <= corner[1] {
					ofRoot++
				}
			}
			for c, count := range map[clayton]float64{inner: ofInner, root: ofRoot} {
				p := c.cdf(corner[0], corner[1])
				kit.Near(t, fmt.Sprintf("%s: C%v at θ = %v", family, corner, c), count/n, p, 4*math.Sqrt(p*(1-p)/n))
			}
		}
	}
}

func TestPairs(t *testing.T) {
	tree := newTree("clayton")
	siblings := kit.Must(tree.Pair(0, 1))
	kit.Close(t, "τ of siblings", siblings.Tau, 1.0/3, 1e-15) // θ/(θ + 2)
	for _, columns := range [][2]int{{0, 2}, {2, 1}} {
		got := kit.Must(tree.Pair(columns[0], columns[1]))
		// R, with a standard error of 0.0003: set.seed(1); n <- 2e7; v <- runif(n)
		// z <- (1 + (runif(n)^(-2/3) - 1)/v^2)^(-1/2); u <- 1/(1 + runif(n)*(1/(1 - sqrt(1 - v)) - 1))
		// i <- seq(1, n, 2); mean(sign((u[i] - u[i + 1])*(z[i] - z[i + 1])))
		kit.Near(t, "τ across the nodes", got.Tau, 0.4097, 0.003)
		// Near 0, U = V/2S with S uniform, and the root's tail function is (a⁻² + b⁻²)^(−1/2).
		// So λ = ∫ 2s/√(1 + 4s²) ds over (0, 1).
		kit.Near(t, "the lower tail across the nodes", got.TailLower, (math.Sqrt(5)-1)/2, 0.02)
		kit.Near(t, "the upper tail across the nodes", got.TailUpper, 0, 0)
	}
}

func TestColumnsUnderAnIndependentRootAreIndependent(t *testing.T) {
	nodes := slices.Clone(newTree("clayton").Nodes())
	nodes[0] = kendalltree.NewNode(kit.Model("independence", 2), nodes[0].Children)
	if got := kit.Must(kendalltree.New(3, nodes).Pair(1, 2)); got.Tau != 0 || got.TailLower != 0 || got.TailUpper != 0 {
		t.Errorf("got %+v", got)
	}
}
