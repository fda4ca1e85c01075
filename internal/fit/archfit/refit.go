package archfit

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/check/split"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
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
	splitter     split.Splitter

	sample      *ranked.Sample // with the rotation undone
	sets        int            // of its ranks
	completions ranked.Completions
	residual    []float64
	at          []float64
	g           generator.Generator
	distance    float64
}

var _ split.Fitted = (*refitter)(nil)

// Refitters simulates the corrections for ties about the fit.
func (f *Fit) Refitters(ctx context.Context, rows, workers int) (func() resample.Refitter, error) {
	var ofKendall, ofTau *correction
	s := f.setting.resized(rows)
	if s.corrects() {
		ofKendall = s.newCorrector(f.family.newMember(ctx), s.newKendall, s.wholeEffort(), workers).about(ctx, f.at, twoSided)
		if f.Method == modelfit.InverseTau {
			ofTau = s.newCorrector(f.family.newMember(ctx), newTau, s.wholeEffort(), workers).about(ctx, f.at, twoSided)
		}
	}
	return func() resample.Refitter { return f.newRefitter(s, ofKendall, ofTau) }, ctx.Err()
}

func (f *Fit) newRefitter(s *setting, ofKendall, ofTau *correction) *refitter {
	m := f.family.newMember(context.Background()) // a replicate, once begun, is finished
	r := &refitter{
		fit: f, member: m, minimizer: m.NewMinimizer(), at: slices.Clone(f.at),
		quickTau: newQuickTau(s.grid, f.Copula.Generator()), view: ranked.View{Rotation: s.rotation},
	}
	kendall := s.newKendall()
	r.kendall, r.tau = matcher{kendall, m.distance(kendall), ofKendall}, matcher{r.quickTau, m.distance(r.quickTau), ofTau}
	r.likelihood = m.negativeLogLik(&r.rows, 1)
	r.sets, r.residual = s.completions(), make([]float64, kendall.size())
	return r
}

// Refit counts a replicate that ends on the boundary, or does not settle, as it is.
func (r *refitter) Refit(sample *ranked.Sample, rng *random.Stream) resample.Estimate {
	r.sample = r.view.Of(sample)
	r.completions.Fill(r.sample, r.sets, rng)
	r.summarise(r.kendall)
	copy(r.at, r.fit.at)
	switch r.fit.Method {
	case modelfit.InverseTau:
		r.summarise(r.tau)
		r.minimizer.Minimize(r.tau.objective, r.at, refitTolerance)
		r.distance = r.kendall.objective.Value(r.at)
	case modelfit.PseudoLikelihood:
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
	for _, ranks := range r.completions.Sets {
		m.summary.add(ranks, r.completions.Distinct)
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

func (r *refitter) Residual() []float64 {
	r.kendall.summary.expect(r.residual, r.g)
	vmath.AddScaled(r.residual, r.kendall.objective.Target, -1, r.residual)
	return r.residual
}

func (r *refitter) Split(visit split.Visitor) {
	r.splitter.Prepare(r.g, r.sample, r.completions.Sets[0], r.completions.Distinct)
	for k, ranks := range r.completions.Sets {
		if k > 0 {
			r.splitter.Use(ranks)
		}
		r.splitter.Visit(r.g, visit)
	}
}
