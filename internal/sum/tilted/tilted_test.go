package tilted

import (
	"math"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/tree"
)

// Whatever the copula, each column is uniform: the weights of the draws with U > 1 − p add up to p.
func TestWeightsKeepTheMarginsUniform(t *testing.T) {
	const draws = 1 << 17
	for _, c := range []*copula.Copula{
		kit.Model("gumbel", 3, 2), kit.Model("gumbel-180", 3, 2), kit.Model("clayton", 3, -0.5),
		kit.Model("clayton-180", 3, 1), kit.Model("joe-90", 2, 2), kit.Model("frank-270", 2, 4),
	} {
		emphasis := []float64{0.7, 0.2, 0.1}
		if c.Dim() == 2 {
			emphasis = []float64{0.7, 0.3}
		}
		type trial struct {
			Sampler
			dim int
		}
		trials := []trial{{kit.Must(New(t.Context(), c, emphasis)), c.Dim()}, {newCube(c, emphasis), c.Dim()}}
		if d := c.Dim() + 1; c.HasDensity() { // as a node of a tree
			nested := kit.Must(tree.New(tree.Node{Copula: kit.Model("clayton-180", 2, 1), Children: []tree.Node{
				{Copula: c, Children: []tree.Node{{}, {Column: 1}, {Column: 2}}[:c.Dim()]}, {Column: c.Dim()},
			}}))
			trials = append(trials, trial{kit.Must(New(t.Context(), nested, slices.Repeat([]float64{1 / float64(d)}, d))), d})
		}
		for _, sampler := range trials {
			tails := []float64{1, 0.5, 0.01}
			sums := scratch.Grid[float64](sampler.dim, len(tails))
			for stratum, parts := range sampler.Strata() {
				rows := scratch.Grid[float64](sampler.dim+1, draws/Parts*parts)
				z, weight := rows[1:], rows[0]
				if err := sampler.Run(stratum, 1, stratum)(t.Context(), z, weight, 0); err != nil {
					t.Fatal(err)
				}
				for j := range z {
					for i, w := range weight {
						for k, p := range tails {
							if 1/(1+math.Exp(z[j][i])) <= p {
								sums[j][k] += w / draws
							}
						}
					}
				}
			}
			for j := range sums {
				for k, p := range tails {
					// Four standard errors of plain draws, which these must not do worse than.
					kit.Near(t, c.String(), sums[j][k], p, 4*math.Sqrt(p/draws))
				}
			}
		}
	}
}
