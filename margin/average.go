package margin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/model/tails"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Averaged is the family whose body follows the data, and whose tail is fitted to the largest
// values alone: it is the middle of three laws above each of three thresholds. Use it for capital,
// unless the family is known. Under truncation it is the law given the least entry point.
const Averaged = "averaged"

// A Component is one of the tails behind an [Averaged] margin.
type Component struct {
	// Law is "pareto", "lognormal" or "weibull".
	Law       string
	Threshold float64
	// Weight is its probability. The thresholds have equal weights, and all add up to 1.
	Weight float64
	// Margin is the best estimate under this law and threshold alone.
	Margin *Margin
}

const (
	// poolSize tails stand for the posterior. They place its 2.5% points to a few parts in a thousand.
	// They stand in a square, by their size and their shape.
	poolSide, poolSize = 32, poolSide * poolSide
	// The margin's quantile is the mean of the pool's, without so many at each end: a median, but smooth.
	skipped = poolSize * 2 / 5
	// Tails are traced to this cumulative hazard beyond the largest of at least leastTraced
	// values, which is 55 times rarer. Further out they are generalised Pareto.
	beyondData, leastTraced = 4, 1000
	// fewValues leave six values in the highest tail, so that the prior shapes it.
	fewValues = 100
)

// A drawnTail is one draw of a tail, above the body's knot of that index.
type drawnTail struct {
	tails.Tail
	knot int
}

// An average holds what the data says of a column's law.
type average struct {
	zeros zeros
	body  body
	pool  []drawnTail // equally likely; none if the amounts stop at a limit
	edge  float64     // the cumulative hazard at which the data ends
}

// averaged fits the family Averaged.
func (d *data) averaged(ctx context.Context) (r Result, err error) {
	zeros, nonzero := d.splitZeros()
	switch {
	case len(nonzero.rows) == 0:
		return r, errAllZero
	case zeros.count > 0 && zeros.count == zeros.trials:
		return r, errOnlyZerosSeen
	case !slices.ContainsFunc(nonzero.rows, func(r row) bool { return !r.censored }):
		return r, errors.New("every value other than 0 is censored")
	}
	p := newProductLimit(nonzero)
	a, zero := &average{zeros: zeros, edge: math.Log(max(p.events.total(), leastTraced))}, zeros.mass(zeros.factor().at)
	if r.average = a; p.stops() {
		a.body = p.smoothed([]int{len(p.events.x) - 1})
		r.Margin, err = a.margin(a.body.knots, drawnTail{}, zero)
		return r, err
	}
	cuts := p.thresholds()
	a.body = p.smoothed(cuts)
	for _, cut := range cuts {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		for _, posterior := range tails.Weigh(p.above(cut)) {
			c, knot := Component{Law: posterior.Law(), Threshold: p.cut(cut), Weight: posterior.Weight / float64(len(cuts))}, slices.Index(a.body.cuts, cut)
			if c.Margin, err = a.margin(a.body.knots, drawnTail{posterior.Draw(0.5, 0.5), knot}, zero); err != nil {
				return r, err
			}
			r.Tails = append(r.Tails, c)
			a.fillPool(posterior, knot, r.Tails)
		}
	}
	if len(a.pool) < poolSize {
		return r, fmt.Errorf("no tail describes the values above %g; name a family", p.cut(cuts[0]))
	}
	if r.Margin, err = a.middle(slices.Index(a.body.cuts, cuts[0]), zero); err == nil {
		r.Warnings = slices.Concat(r.Margin.meanWarnings(), p.warnings(r.Margin))
	}
	return r, err
}

// poolPoints spread the draws evenly. They are fixed, so that no seed moves a fit.
var poolPoints = sobol.New(2, 0, 0)

// fillPool adds draws of the last of the components, until the pool has their weights' share.
func (a *average) fillPool(posterior *tails.Posterior, knot int, components []Component) {
	share := 0.0
	for _, c := range components {
		share += c.Weight
	}
	var u [2]float64
	for float64(len(a.pool))+0.5 < share*poolSize {
		poolPoints.Fill(u[:1], 0, len(a.pool))
		poolPoints.Fill(u[1:], 1, len(a.pool))
		a.pool = append(a.pool, drawnTail{posterior.Draw(u[0], u[1]), knot})
	}
}

// middle sorts the pool, and returns the margin that from a knot on runs through its middle.
func (a *average) middle(knot int, zero float64) (*Margin, error) {
	body := newPiecewise(a.body.knots, 1)
	amounts, order, sorter := make([]float64, poolSize), make([]int32, poolSize), new(dominance.Sorter)
	sortAt := func(hazard float64) {
		inBody := body.At(hazard)
		for i, t := range a.pool {
			if from := a.body.knots[t.knot]; hazard > from.Hazard {
				amounts[i] = from.X + t.At(hazard-from.Hazard)
			} else {
				amounts[i] = inBody
			}
		}
		sorter.Order(order, amounts)
	}
	law := traced(a.body.knots[:knot+1], a.edge+beyondData, func(hazard float64) float64 {
		sortAt(hazard)
		inner, least, sum := order[skipped:poolSize-skipped], amounts[order[skipped]], 0.0
		for _, i := range inner {
			sum += amounts[i] - least
		}
		return least + sum/float64(len(inner))
	})
	// Rows go by the size of the values just above the highest threshold, and within a row by that of the largest.
	sortAt(a.body.knots[len(a.body.knots)-1].Hazard + pieceHazard)
	bySize, unsorted := slices.Clone(order), slices.Clone(a.pool)
	sortAt(a.edge)
	for row := range slices.Chunk(bySize, poolSide) {
		slices.SortFunc(row, func(i, k int32) int { return cmp.Compare(amounts[i], amounts[k]) })
	}
	for k, i := range bySize {
		a.pool[k] = unsorted[i]
	}
	return Margin{body: law}.with(zero, noTail)
}

// margin joins a body and a tail, which is nil if the amounts stop at the last knot.
func (a *average) margin(knots []knot, t drawnTail, zero float64) (*Margin, error) {
	if t.Tail == nil {
		return Margin{body: newPiecewise(knots, sliver(knots[len(knots)-1].X))}.with(zero, noTail)
	}
	from := knots[t.knot]
	law := traced(knots[:t.knot+1], a.edge+beyondData, func(hazard float64) float64 { return from.X + t.At(hazard-from.Hazard) })
	return Margin{body: law}.with(zero, noTail)
}

func (a *average) draw(normal func() float64) (*Margin, error) {
	var tail drawnTail
	place := func() int {
		rank, _ := special.NormalTails(normal())
		return min(int(rank*poolSide), poolSide-1)
	}
	if row, column := place(), place(); a.pool != nil {
		tail = a.pool[row*poolSide+column]
	}
	zero, z := a.zeros.factor(), normal()
	for _, axis := range zero.axes {
		zero.at = shifted(zero.at, z, axis)
	}
	var normals [bodyCells]float64
	for k := range normals {
		normals[k] = normal()
	}
	return a.margin(a.body.drawn(&normals), tail, a.zeros.mass(zero.at))
}

// Draw returns a margin from the fit's uncertainty, given a source of standard normal variates.
// For a family that is [Result.Moved]. For an [Averaged] margin the first two pick a tail, with its
// law and threshold: larger ones give a larger and a heavier tail. The others move the body, by
// even steps of log-odds. So correlated variates give two columns correlated errors.
func (r Result) Draw(normal func() float64) (*Margin, error) {
	if r.average != nil {
		return r.average.draw(normal)
	}
	delta := make([]float64, r.Free())
	for k := range delta {
		delta[k] = normal()
	}
	// The normal approximation can reach parameters that give no law. The draw then stops short of them.
	const halvings = 60
	m, err := r.Moved(delta)
	for k := 0; k < halvings && err != nil; k++ {
		vmath.Affine(delta, delta, 0.5, 0)
		m, err = r.Moved(delta)
	}
	return m, err
}

// warnings says where an averaged margin rests on little data.
func (p *productLimit) warnings(m *Margin) []string {
	// unseen is the share of the law beyond the largest uncensored value that hides the usual levels of capital.
	const unseen = 0.02
	count, top := p.events.total(), p.events.x[len(p.events.x)-1]
	if count < fewValues {
		return []string{fmt.Sprintf("the uncensored values other than 0 (%.0f) are too few to tell a light tail from a heavy one, "+
			"so the tail rests on what is usual for claims; go by the intervals, or name a family that you know", count)}
	}
	if beyond := m.Survival(top); beyond > unseen {
		return []string{fmt.Sprintf("censoring hides the top %.2g%% of the law, above %g, so the tail there is extrapolated; go by the intervals", 100*beyond, top)}
	}
	return nil
}
