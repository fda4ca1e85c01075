package fitting

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/likelihood"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/resample"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/search"
	"github.com/fitcop/fitcop/internal/split"
)

// A matcher is a summary of replicates with the objective that fits it.
type matcher struct {
	summary    summary
	objective  *search.LeastSquares
	correction *correction // nil where there is none
}

// A refitter fits replicates, and answers for the last one. It allocates nothing
// once its buffers have grown.
type refitter struct {
	fit          *Fit
	member       *member
	kendall, tau matcher
	quickTau     *quickTauSummary
	rows         likelihood.Rows
	likelihood   *search.Smooth
	minimizer    *numeric.Minimizer
	view         ranked.View
	work         ranked.Workspace
	splitter     split.Splitter

	sample      *ranked.Sample // with the rotation undone
	completions [][][]int32    // sets of its ranks
	distinct    bool
	at          []float64
	g           generator.Generator
	distance    float64
}

var _ split.Fitted = (*refitter)(nil)

// Refitters simulates the corrections for ties about the fit.
func (f *Fit) Refitters(ctx context.Context, workers int) (func() resample.Refitter, error) {
	var ofKendall, ofTau *correction
	if s := f.setting; s.corrects() {
		ofKendall = s.newCorrector(f.family.newMember(ctx), s.newKendall, workers).about(ctx, f.at, twoSided)
		if f.Method == InverseTau {
			ofTau = s.newCorrector(f.family.newMember(ctx), newTau, workers).about(ctx, f.at, twoSided)
		}
	}
	return func() resample.Refitter { return f.newRefitter(ofKendall, ofTau) }, ctx.Err()
}

func (f *Fit) newRefitter(ofKendall, ofTau *correction) *refitter {
	s, m := f.setting, f.family.newMember(context.Background()) // a replicate, once begun, is finished
	r := &refitter{
		fit: f, member: m, minimizer: m.NewMinimizer(), at: slices.Clone(f.at),
		quickTau: newQuickTau(s.grid, f.Copula.Generator()), view: ranked.View{Rotation: s.rotation},
	}
	kendall := s.newKendall()
	r.kendall, r.tau = matcher{kendall, m.distance(kendall), ofKendall}, matcher{r.quickTau, m.distance(r.quickTau), ofTau}
	r.likelihood = m.negativeLogLik(&r.rows, 1)
	for range s.completions() {
		r.completions = append(r.completions, scratch.Grid[int32](s.sample.Dim(), s.sample.Len()))
	}
	return r
}

// Refit counts a replicate that ends on the boundary, or does not settle, as it is.
func (r *refitter) Refit(sample *ranked.Sample, rng *random.Stream) resample.Estimate {
	r.sample = r.view.Of(sample)
	for _, ranks := range r.completions {
		r.distinct = r.sample.Ranks(ranks, rng, &r.work)
	}
	r.summarise(r.kendall)
	copy(r.at, r.fit.at)
	switch r.fit.Method {
	case InverseTau:
		r.summarise(r.tau)
		r.minimizer.Minimize(r.tau.objective, r.at, refitTolerance)
		r.distance = r.kendall.objective.Value(r.at)
	case PseudoLikelihood:
		r.maximiseLikelihood()
		r.distance = r.kendall.objective.Value(r.at)
	default:
		r.distance, _ = r.minimizer.Minimize(r.kendall.objective, r.at, refitTolerance)
	}
	r.g = r.member.at(r.at)
	lower, upper := radius.RotatedTails(r.g, r.view.Rotation)
	return resample.Estimate{
		Params:     r.member.params,
		Dependence: copula.Dependence{Tau: r.view.Rotation.Signed(r.quickTau.of(r.g)), TailLower: lower, TailUpper: upper},
	}
}

func (r *refitter) summarise(m matcher) {
	for _, ranks := range r.completions {
		m.summary.add(ranks, r.distinct)
	}
	m.objective.Constant = m.summary.finish(m.objective.Target)
	m.correction.apply(m.objective.Target)
}

// maximiseLikelihood searches afresh if the fitted model rules out a row of the
// replicate, as one with a bounded support may.
func (r *refitter) maximiseLikelihood() {
	r.rows.Load(r.sample, 1, r.fit.Pairwise)
	if value, _ := r.minimizer.Minimize(r.likelihood, r.at, refitTolerance); numeric.Finite(value) {
		return
	}
	if best := r.member.Global(r.likelihood, refitTolerance); numeric.Finite(best.Value) {
		copy(r.at, best.At)
	}
}

func (r *refitter) Distance() float64 { return r.distance }

func (r *refitter) Split(visit split.Visitor) {
	r.splitter.Prepare(r.g, r.sample, r.completions[0], r.distinct)
	for k, ranks := range r.completions {
		if k > 0 {
			r.splitter.Use(ranks)
		}
		r.splitter.Visit(r.g, visit)
	}
}
