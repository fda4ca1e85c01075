// Package rival measures what other families gain in likelihood over a tested
// copula, cheaply enough to do so for every replicate of a bootstrap.
//
// The likelihood is that of pairs of columns, counted in the cells of a grid. So it
// exists in any dimension and for singular copulas, and a gain is the product of the
// counts with a table that all replicates share.
package rival

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A Rival is a member of another family, with the tested copula's τ.
type Rival struct {
	Name string
	// Expected is its gain for each row and pair if the tested copula holds: minus
	// their Kullback–Leibler divergence.
	Expected float64
	gains    []float64 // by cell
}

// A Panel holds the rivals of one copula, for samples of one size. It is immutable.
type Panel struct {
	Rivals []Rival
	grid   *grid
}

// leastVariance is a variance of a table, under the tested copula, that is only rounding.
const leastVariance = 1e-14

// NewPanel returns the rivals of c for samples of n rows. Each of nearby is c's
// generator with one of the estimated parameters moved a little.
//
// A rival's table is log(p_rival/p_c), less its projection on the scores of those
// parameters. A small change of them then leaves the mean gain as it is, so that it
// need not be computed anew at each replicate's estimate.
func NewPanel(c *copula.Copula, nearby []generator.Generator, n int) (*Panel, error) {
	g, turn := newGrid(n), c.Family().Rotation
	all, err := candidates(g, c.Tau(), c.Dim())
	if err != nil {
		return nil, err
	}
	model := newBasis(g.archimedean(c.Generator()))
	for _, psi := range nearby {
		model.extend(g.archimedean(psi))
	}
	p := &Panel{grid: g}
	for _, other := range all {
		if len(nearby) > 0 && other.name == c.Family().Name() {
			continue
		}
		gains := g.flipped(other.masses, turn.Flips(0), turn.Flips(1))
		vmath.Div(gains, gains, model.masses)
		vmath.Log(gains, gains)
		expected := vmath.Dot(gains, model.masses)
		if model.reduce(gains) < leastVariance { // it is the tested copula; NaN goes on, to be reported
			continue
		}
		p.Rivals = append(p.Rivals, Rival{other.name, expected, gains})
	}
	return p, nil
}

// Cells returns the length of a table of counts.
func (p *Panel) Cells() int { return p.grid.cells() }

// Count adds the rows of two columns to the counts. The columns have the tested
// copula's rotation undone, and hold steps·rank − 1, where steps is 1 or 2.
func (p *Panel) Count(counts []float64, first, second []int32, steps int) {
	p.grid.count(counts, first, second, steps)
}

// Excess sets dst to each rival's mean gain over the counts, less the expected one.
func (p *Panel) Excess(dst, counts []float64) {
	total := vmath.Sum(counts)
	for k, r := range p.Rivals {
		dst[k] = vmath.Dot(counts, r.gains) / total
	}
}
