// Package archfit is the estimator of Archimedean copulas, and their tests.
// It undoes a family's rotation on the sample, and fits the generator.
package archfit

import (
	"context"
	"errors"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
)

type estimator struct {
	data   *Data
	base   generator.Family
	method modelfit.Method
	rough  bool
}

// Estimator returns the estimator of the family under the data's rotation. Its fits
// are of type *Fit.
func (d *Data) Estimator(base generator.Family, method modelfit.Method) modelfit.Estimator {
	return estimator{d, base, method, false}
}

// Pilot is Estimator, but leaves a fit Rough if most of its work is still to do.
func (d *Data) Pilot(base generator.Family, method modelfit.Method) modelfit.Estimator {
	return estimator{d, base, method, true}
}

// A fitter is one search of a family for the data's fit. It has two stages: a pilot
// of the rows or of the correction for ties, and a polish with all of them.
type fitter struct {
	*Data
	member  *member
	workers int
}

// A stage is where a search stands.
type stage struct {
	search.Optimum
	method   modelfit.Method
	signal   float64
	measured bool // the Value is the distance under the data's ties
	// rowsLeft and tiesLeft say that only a pilot of the likelihood, or of the correction, has been used.
	rowsLeft, tiesLeft bool
}

func (e estimator) Fit(ctx context.Context, workers int) (modelfit.Fit, error) {
	family, err := newFamily(e.base, e.data.sample.Dim())
	if err == nil {
		err = modelfit.CheckMethod(e.method, family.Len())
	}
	if err != nil {
		return nil, err
	}
	f := fitter{Data: e.data, member: family.newMember(ctx), workers: workers}
	reached := f.pilot(ctx, e.method)
	if e.rough && (reached.rowsLeft || reached.tiesLeft) {
		if fit, err := f.present(ctx, reached, e.method); err == nil {
			fit.data = e.data
			return fit, nil
		}
	}
	fit, err := f.present(ctx, f.polish(ctx, reached), e.method)
	if err != nil {
		return nil, err
	}
	if e.rough {
		fit.data = e.data
	}
	return fit, nil
}

// present measures the fit that a stage has reached.
func (f *fitter) present(ctx context.Context, s stage, asked modelfit.Method) (fit *Fit, err error) {
	family := f.member.family
	fit = &Fit{
		setting: f.setting, family: family, at: s.At, distance: s.Value, stage: s,
		Method: s.method, Asked: asked, Uninformative: f.whyUninformative(asked), Converged: s.Converged, Edges: family.Edges(s.At),
		Signal: s.signal, Pairwise: s.method == modelfit.PseudoLikelihood && f.pairwise(),
	}
	if !s.measured && (s.method != modelfit.Kendall || s.signal < clearSignal) && numeric.Finite(s.Value) {
		fit.distance = f.distanceAt(ctx, s.At, s.tiesLeft)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case f.member.at(s.At) != nil && numeric.Finite(fit.distance):
	case s.method == modelfit.PseudoLikelihood:
		return nil, errors.New("no member has a density that allows every row; use the method kendall")
	default:
		return nil, errors.New("no member could be evaluated")
	}
	if fit.Copula, err = (copula.Family{Base: family.base, Rotation: copula.Rotation(f.rotation)}).New(family.Params(s.At), family.dim); err != nil {
		return nil, err
	}
	if s.method == modelfit.PseudoLikelihood && !fit.Pairwise {
		fit.logLik, fit.hasLogLik = -s.Value, true
	} else {
		fit.logLik, fit.hasLogLik = f.logLik(fit.Copula, f.workers)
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
	fit := &Fit{setting: d.setting, family: singleton(c.Generator()), Copula: c, Method: modelfit.Fixed, Asked: modelfit.Fixed, Converged: true, Signal: 1}
	f := fitter{Data: d, member: fit.family.newMember(ctx), workers: workers}
	fit.distance = f.distanceAt(ctx, nil, false)
	fit.logLik, fit.hasLogLik = d.logLik(c, workers)
	return fit, ctx.Err()
}
