package fitting

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/likelihood"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/resample"
	"github.com/fitcop/fitcop/internal/search"
	"github.com/fitcop/fitcop/internal/vmath"
)

type estimator struct {
	data   *Data
	base   generator.Family
	method Method
}

// Estimator returns the estimator of the family under the data's rotation. Its fits
// are of type *Fit.
func (d *Data) Estimator(base generator.Family, method Method) resample.Estimator {
	return estimator{d, base, method}
}

// A fitter is one search of a family for the data's fit.
type fitter struct {
	*Data
	member  *member
	workers int
	signal  float64
}

func (e estimator) Fit(ctx context.Context, workers int) (resample.Fit, error) {
	d, method := e.data, e.method
	family, err := newFamily(e.base, d.sample.Dim())
	if err == nil {
		err = CheckMethod(method, family.Len())
	}
	if err != nil {
		return nil, err
	}
	f := fitter{Data: d, member: family.newMember(ctx), workers: workers, signal: 1}
	var best search.Optimum
	blindness := d.blindness(method)
	if method == PseudoLikelihood || blindness != "" {
		if best = f.maximiseLikelihood(); numeric.Finite(best.Value) {
			method = PseudoLikelihood
		}
	}
	switch method {
	case InverseTau:
		best = f.match(ctx, newTau, d.tau())
	case Kendall:
		best = f.match(ctx, d.newKendall, d.kendall())
	}
	fit := &Fit{
		setting: d.setting, family: family, at: best.At, distance: best.Value,
		Method: method, Blindness: blindness, Converged: best.Converged, Edges: family.Edges(best.At),
		Signal: f.signal, Pairwise: method == PseudoLikelihood && d.pairwise(),
	}
	if (method != Kendall || f.signal < clearSignal) && numeric.Finite(best.Value) {
		fit.distance = f.distanceAt(ctx, best.At)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case f.member.at(best.At) != nil && numeric.Finite(fit.distance):
	case method == PseudoLikelihood:
		return nil, errors.New("no member has a density that allows every row; use the method kendall")
	default:
		return nil, errors.New("no member could be evaluated")
	}
	if fit.Copula, err = (copula.Family{Base: e.base, Rotation: copula.Rotation(d.rotation)}).New(family.Params(best.At), family.dim); err != nil {
		return nil, err
	}
	if method == PseudoLikelihood && !fit.Pairwise {
		fit.logLik, fit.hasLogLik = -best.Value, true
	} else {
		fit.logLik, fit.hasLogLik = d.logLik(fit.Copula, workers)
	}
	return fit, nil
}

// logLik returns the whole pseudo-log-likelihood, if there is one.
func (d *Data) logLik(c *copula.Copula, workers int) (value float64, ok bool) {
	if !c.HasDensity() || !d.hasLikelihood() {
		return 0, false
	}
	return likelihood.New(d.rows(), workers).At(c.Generator()), true
}

// Evaluate measures how well a given copula of the data's rotation fits.
func (d *Data) Evaluate(ctx context.Context, c *copula.Copula, workers int) (*Fit, error) {
	fit := &Fit{setting: d.setting, family: singleton(c.Generator()), Copula: c, Method: Fixed, Converged: true, Signal: 1}
	f := fitter{Data: d, member: fit.family.newMember(ctx), workers: workers}
	fit.distance = f.distanceAt(ctx, nil)
	fit.logLik, fit.hasLogLik = d.logLik(c, workers)
	return fit, ctx.Err()
}

const (
	// Below clearSignal the correction magnifies a misfit, and each family's
	// differently, so the distance is measured again without that.
	clearSignal = 0.95
	// maxRounds bounds the cost of a fit whose corrections do not settle, which is then flagged.
	maxRounds = 7
	// settled is what a correction may miss, in units of 0.1 in τ. The next round
	// would move the fit by a small part of that.
	settled = 0.05
	// leastSignal keeps the noise that a correction may be blamed for finite.
	leastSignal = 0.01
	// tauNoise is √n times the standard error of τ, 2/(3√n), in units of 0.1.
	tauNoise = 7
	// polishSteps suffice from a pilot's optimum. Only a crawl towards a family's
	// limit takes more.
	polishSteps = 25
)

// match brings the model's summary as near as it can to the data's. If the ranks
// were completed at random, it corrects the data's summary about the last fit,
// and fits again until the correction settles.
func (f *fitter) match(ctx context.Context, newSummary func() summary, o observation) search.Optimum {
	s, m := newSummary(), f.member
	best := m.Global(m.distanceTo(s, o, nil), fitTolerance)
	if !f.corrects() || !numeric.Finite(best.Value) {
		return best
	}
	corrector, there := f.newCorrector(m, newSummary, f.workers), make([]float64, s.size())
	noise := tauNoise / math.Sqrt(float64(f.simulatedRows()))
	for range maxRounds {
		c := corrector.about(ctx, best.At, oneSided)
		best = m.Global(m.distanceTo(s, o, c), fitTolerance)
		g := m.at(best.At)
		if c == nil || g == nil || !numeric.Finite(best.Value) {
			return best
		}
		s.expect(there, g)
		vmath.AddScaled(there, there, -1, c.exact)
		// What the correction misses grows with the move, and with what the ties hide.
		f.signal = c.signal()
		move := math.Sqrt(vmath.Dot(there, there)) / s.unit()
		if move*math.Abs(1-f.signal) < settled || move < noise/max(f.signal, leastSignal) {
			return best
		}
	}
	best.Converged = false
	return best
}

func (f *fitter) maximiseLikelihood() search.Optimum {
	m := f.member
	whole := m.negativeLogLik(f.objective(), f.workers)
	if f.pilot() != f.objective() {
		// The pilot's optimum is rough, so the Kendall fit competes with it as a start.
		starts := []search.Optimum{
			m.Global(m.negativeLogLik(f.pilot(), 1), refitTolerance),
			m.Global(m.distanceTo(f.newKendall(), f.kendall(), nil), refitTolerance),
		}
		for i := range starts {
			starts[i].Value = whole.Value(starts[i].At)
		}
		if start := slices.MinFunc(starts, search.Optimum.Compare); numeric.Finite(start.Value) {
			return m.Descend(whole, start.At, likelihoodTolerance, polishSteps)
		}
	}
	return m.Global(whole, likelihoodTolerance)
}

// distanceAt returns the distance between the data's K_n and what the model
// expects of it under the data's ties.
func (f *fitter) distanceAt(ctx context.Context, t []float64) float64 {
	var c *correction
	if f.corrects() {
		c = f.newCorrector(f.member, f.newKendall, f.workers).about(ctx, t, noSteps)
	}
	return f.member.distanceTo(f.newKendall(), f.kendall(), c).Value(t)
}
