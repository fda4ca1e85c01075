package fitting

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// A Refitter holds the last sample that one goroutine fitted.
type Refitter struct {
	Sample *ranked.Sample
	// Completions are sets of the sample's ranks, as ranked.Sample.Ranks gave them.
	Completions [][][]int32
	Distinct    bool
	Generator   generator.Generator
	Distance    float64
	Tau         float64 // of Generator, to about six digits

	*simulator
	boot      *Bootstrap
	distance  *leastSquares
	tau       *quickTauSummary
	tauMatch  *leastSquares // for InverseTau
	deviance  *deviance     // for PseudoLikelihood
	pairwise  bool
	minimizer *numeric.Minimizer
	t         []float64
}

func (b *Bootstrap) refitter(worker int) *Refitter {
	if b.workers[worker] != nil {
		return b.workers[worker]
	}
	m := b.space.newModel(context.Background()) // a replicate, once begun, is finished
	r := &Refitter{
		simulator: newSimulator(b.design), boot: b, distance: newLeastSquares(m, b.data.newKendall()),
		minimizer: numeric.NewMinimizer(b.space.lo, b.space.hi), t: slices.Clone(b.start), tau: newQuickTau(b.data.grid, b.fitted),
	}
	for range b.data.completions() {
		r.Completions = append(r.Completions, scratch.Grid[int32](b.design.Dim(), b.design.Len()))
	}
	switch b.method {
	case InverseTau:
		r.tauMatch = newLeastSquares(m, r.tau)
	case PseudoLikelihood:
		r.deviance, r.pairwise = newDeviance(m, new(rows), 1), b.data.pairwise()
	}
	b.workers[worker] = r
	return r
}

func (r *Refitter) refit(s *ranked.Sample) {
	r.Sample = s
	for _, ranks := range r.Completions {
		r.Distinct = s.Ranks(ranks, r.rng, &r.work)
	}
	r.summarise(r.distance, r.boot.ofKendall)
	copy(r.t, r.boot.start)
	// A replicate that ends on the boundary, or does not settle, counts as it is.
	switch {
	case r.tauMatch != nil:
		r.summarise(r.tauMatch, r.boot.ofTau)
		r.minimizer.Minimize(r.tauMatch, r.t, refitTolerance)
		r.Distance = r.distance.Value(r.t)
	case r.deviance != nil:
		r.deviance.likelihood.rows.load(s, 1, r.pairwise)
		r.minimizeDeviance()
		r.Distance = r.distance.Value(r.t)
	default:
		r.Distance, _ = r.minimizer.Minimize(r.distance, r.t, refitTolerance)
	}
	r.Generator = r.distance.model.at(r.t)
	r.Tau = r.tau.of(r.Generator)
}

func (r *Refitter) summarise(q *leastSquares, c *correction) {
	for _, ranks := range r.Completions {
		q.summary.add(ranks, r.Distinct)
	}
	q.floor = q.summary.finish(q.target)
	c.apply(q.target)
}

// minimizeDeviance searches afresh if the fitted model rules out a row of the
// replicate, as one with a bounded support may.
func (r *Refitter) minimizeDeviance() {
	if value, _ := r.minimizer.Minimize(r.deviance, r.t, refitTolerance); numeric.Finite(value) {
		return
	}
	if best := r.boot.space.searchGlobally(r.deviance, refitTolerance); numeric.Finite(best.value) {
		copy(r.t, best.t)
	}
}
