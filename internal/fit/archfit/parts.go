package archfit

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Member lends the search of one family to models that have Archimedean parts. It belongs
// to one goroutine.
type Member struct{ *member }

// NewMember returns a member of the family in dimension d.
func NewMember(ctx context.Context, base generator.Family, d int) (Member, error) {
	f, err := newFamily(base, d)
	if err != nil {
		return Member{}, err
	}
	return Member{f.newMember(ctx)}, nil
}

// NegativeLogLik returns −ℓ as an objective. A member without a density is infeasible.
func (m Member) NegativeLogLik(logLik func(generator.Generator) float64) *search.Smooth {
	return m.NewSmooth(func(t []float64) float64 {
		g := m.at(t)
		if g == nil || len(generator.Atoms(g)) > 0 {
			return math.Inf(1)
		}
		return -logLik(g)
	})
}

// Climb returns the highest point that it reaches from start. It gives up once it cannot
// bring −ℓ below the goal.
func (m Member) Climb(start search.Optimum, negativeLogLik numeric.Objective, goal float64) search.Optimum {
	return m.climbFrom(start, negativeLogLik, goal)
}

// A KendallCurve is K_n of any columns with as many rows as a sample. It belongs to one goroutine.
type KendallCurve struct {
	summary kendallSummary
	seen    observation
	gap     []float64
}

// NewKendallCurve returns an empty curve.
func NewKendallCurve(sample *ranked.Sample) *KendallCurve {
	k := &KendallCurve{summary: kendallSummary{grid: newGrid(sample.Len()), counter: sample.NewCounter(), workers: 1}}
	k.seen.vector, k.gap = make([]float64, k.summary.size()), make([]float64, k.summary.size())
	return k
}

// Add takes in one set of ranks. distinct says that no column has ties.
func (k *KendallCurve) Add(ranks [][]int32, distinct bool) { k.summary.add(ranks, distinct) }

// Finish makes the curve the mean of what was added since the last call.
func (k *KendallCurve) Finish() { k.seen.floor = k.summary.finish(k.seen.vector) }

// Crowded reports whether so many rows of d columns have no row below them that the curve
// hides the dependence.
func (k *KendallCurve) Crowded(d int) bool { return d >= crowdedDim && k.summary.atZero > crowdedZeros }

// Distance returns ∫(K_n − K)² dw.
func (k *KendallCurve) Distance(g generator.Generator) float64 {
	k.summary.expect(k.gap, g)
	vmath.AddScaled(k.gap, k.gap, -1, k.seen.vector)
	return k.seen.floor + vmath.Dot(k.gap, k.gap)
}

// Residual returns K_n − K on the grid, as of the last Distance.
func (k *KendallCurve) Residual() []float64 { return k.gap }

// Objective returns that distance for the member.
func (k *KendallCurve) Objective(m Member) *search.LeastSquares {
	return m.distanceTo(&k.summary, k.seen, nil)
}
