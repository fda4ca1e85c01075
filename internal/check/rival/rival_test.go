package rival

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/num/vmath"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestRanksFillTheBandsAsTheirWidthsSay(t *testing.T) {
	for _, n := range []int{2, 3, 7, 150, 5001} {
		for steps := 1; steps <= 2; steps++ {
			g, nodes := newGrid(n), make([]int32, n)
			for i := range nodes {
				nodes[i] = int32(steps*(i+1) - 1)
			}
			counts := make([]float64, g.cells())
			var tally Tally
			g.count(&tally, [][]int32{nodes, nodes}, [][2]int{{0, 1}}, steps)
			tally.Empty(counts)
			for b := range g.bands() {
				kit.Near(t, "count", counts[b*g.bands()+b], float64(n)*g.width(b), 1e-9)
				kit.Near(t, "mirrored width", g.width(g.bands()-1-b), g.width(b), 1e-12)
			}
		}
	}
}

func TestStudentsClosedForms(t *testing.T) {
	four, five := distuv.StudentsT{Sigma: 1, Nu: 4}, distuv.StudentsT{Sigma: 1, Nu: 5}
	for _, u := range []float64{0.0005, 0.2, 0.5, 0.93} {
		x := student.quantile(u)
		kit.Near(t, "quantile", four.CDF(x), u, 1e-10)
		kit.Near(t, "conditional", student.conditional(x, -1.3), five.CDF(-1.3*math.Sqrt(5/(4+x*x))), 1e-10)
	}
}

// An elliptical copula has C(1/2, 1/2) = (1 + τ)/4.
func TestMassesAddUpToTheCopula(t *testing.T) {
	const tau = 0.4
	g := newGrid(1000)
	quadrant := g.tabulate(func(a, b int) float64 {
		if max(g.edges[a], g.edges[b]) < 0.5 {
			return 1
		}
		return 0
	})
	for name, c := range map[string]struct {
		masses        []float64
		middle, slack float64
	}{
		"gaussian": {gaussian.masses(g, tau), (1 + tau) / 4, 1e-3}, "t": {student.masses(g, tau), (1 + tau) / 4, 1e-3},
		"clayton":     {g.archimedean(kit.Model("clayton", 3, 2).Generator()), 1 / math.Sqrt(7), 1e-12},
		"lower bound": {g.archimedean(kit.Model("clayton", 2, -1).Generator()), 0, 1e-12},
	} {
		kit.Near(t, name+", in all", vmath.Sum(c.masses), 1, 1e-12)
		kit.Near(t, name, vmath.Dot(c.masses, quadrant), (1-contamination)*c.middle+contamination/4, c.slack)
	}
}

func TestGainsDoNotFollowTheParameter(t *testing.T) {
	at := func(theta float64) generator.Generator { return kit.Model("gumbel", 2, theta).Generator() }
	drift := func(nearby ...generator.Generator) float64 {
		p := kit.Must(NewPanel(kit.Model("gumbel", 2, 2), nearby, 500))
		excess := make([]float64, p.Len())
		p.Gains(excess, p.grid.archimedean(at(2.02)))
		return max(slices.Max(excess), -slices.Min(excess))
	}
	if with, without := drift(at(2.001)), drift(); !(with < without/30) {
		t.Errorf("the gains move by %v with the score, and by %v without", with, without)
	}
}

func TestRivalsFollowTheSignAndLeaveOutTheModel(t *testing.T) {
	for _, c := range []struct {
		model *copula.Copula
		want  []string
	}{
		{kit.Model("gumbel-180", 3, 2), []string{"gaussian", "t", "frank", "clayton", "clayton-180", "gumbel", "joe", "joe-180"}},
		{kit.Model("frank", 2, -4), []string{"gaussian", "t", "clayton-90", "clayton-270", "gumbel-90", "gumbel-270", "joe-90", "joe-270"}},
		{kit.Model("joe-270", 2, 2), []string{"gaussian", "t", "frank", "clayton-90", "clayton-270", "gumbel-90", "gumbel-270", "joe-90"}},
	} {
		var names []string
		for _, r := range kit.Must(NewPanel(c.model, nil, 200)).rivals {
			names = append(names, r.name)
		}
		if !slices.Equal(names, c.want) {
			t.Errorf("%v: %v", c.model, names)
		}
	}
}

func BenchmarkNewPanel(b *testing.B) {
	model, nearby := kit.Model("gumbel", 2, 2), []generator.Generator{kit.Model("gumbel", 2, 2.001).Generator()}
	for b.Loop() {
		kit.Must(NewPanel(model, nearby, 1500))
	}
}
