// Package rival measures what other families gain in likelihood over a tested
// copula, cheaply enough to do so for every replicate of a bootstrap.
//
// The likelihood is that of pairs of columns, counted in the cells of a grid. So it
// exists in any dimension and for singular copulas, and a gain is the product of the
// counts with a table that all replicates share.
package rival

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/check/score"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A rival is a member of another family, with the tested copula's τ.
type rival struct {
	name     string
	logRatio []float64 // log(p_rival/p_tested), by cell
	gains    []float64 // what the tested copula's scores leave of it
}

// A Panel holds the rivals of one copula, for samples of one size. It is immutable.
type Panel struct {
	rivals []rival
	grid   *grid
}

// leastVariance is a variance of a table, under the tested copula, that is only rounding.
const leastVariance = 1e-14

// cornerSide is that of the corner which a copula must reach to have rivals. Clayton's
// does down to θ = −0.3.
const cornerSide = 0.1

// hasEdge reports whether the edge of the support cuts off a fair part of the square.
func hasEdge(psi generator.Generator) bool {
	return radius.One(psi.LogInverse, math.Log(cornerSide))+math.Ln2 >= radius.LogEnd(psi)
}

// NewPanel returns the rivals of c for samples of n rows. Each of nearby is c's
// generator with one of the estimated parameters moved a little.
//
// A rival's table is log(p_rival/p_c), less its projection on the scores of those
// parameters. A small change of them then leaves the mean gain as it is, so that it
// need not be computed anew at each replicate's estimate.
//
// A copula with an edge has none. Every rival fills the square, so none is near it, and
// a gain would only count the rows that the noise of the ranks puts beyond the edge.
func NewPanel(c *copula.Copula, nearby []generator.Generator, n int) (*Panel, error) {
	g, rotation := newGrid(n), c.Family().Rotation
	if hasEdge(c.Generator()) {
		return &Panel{grid: g}, nil
	}
	all, err := candidates(g, c.Tau(), c.Dim())
	if err != nil {
		return nil, err
	}
	masses := g.archimedean(c.Generator())
	scores := score.NewBasis(masses)
	scores.Add(slices.Repeat([]float64{1}, len(masses)), 0)
	for _, psi := range nearby {
		ratio := g.archimedean(psi)
		vmath.Div(ratio, ratio, masses)
		scores.Add(ratio, leastVariance)
	}
	p := &Panel{grid: g}
	for _, other := range all {
		if len(nearby) > 0 && other.name == c.Family().Name() {
			continue
		}
		logRatio := g.flipped(other.masses, rotation.Flips(0), rotation.Flips(1))
		vmath.Div(logRatio, logRatio, masses)
		vmath.Log(logRatio, logRatio)
		gains := slices.Clone(logRatio)
		if scores.Residual(gains) < leastVariance { // it is the tested copula; NaN goes on, to be reported
			continue
		}
		p.rivals = append(p.rivals, rival{other.name, logRatio, gains})
	}
	return p, nil
}

// Len returns the number of rivals.
func (p *Panel) Len() int { return len(p.rivals) }

// Cells returns the length of a table of counts.
func (p *Panel) Cells() int { return p.grid.cells() }

// Count adds the rows of each pair of columns to the tally. The columns have the tested
// copula's rotation undone, and hold steps·rank − 1, where steps is 1 or 2.
func (p *Panel) Count(t *Tally, columns [][]int32, pairs [][2]int, steps int) {
	p.grid.count(t, columns, pairs, steps)
}

// Gains sets dst to each rival's mean gain over the counts, less what the tested
// copula expects.
func (p *Panel) Gains(dst, counts []float64) {
	total := vmath.Sum(counts)
	for k, r := range p.rivals {
		dst[k] = vmath.Dot(counts, r.gains) / total
	}
}

// Best names the rival under which the counts are likeliest.
func (p *Panel) Best(counts []float64) (name string) {
	most := math.Inf(-1)
	for _, r := range p.rivals {
		if gain := vmath.Dot(counts, r.logRatio); gain > most {
			most, name = gain, r.name
		}
	}
	return name
}
