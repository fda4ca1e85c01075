package joint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/margin"
)

const (
	// tolerance is the last Newton step, which squares the error.
	tolerance = 1e-6
	// maxSteps is ample from a fit in two stages. More would only crawl to a family's limit.
	maxSteps = 60
	// slopeStep, in standard errors, gives the slope of a parameter or of τ.
	slopeStep = 0.01
)

// hasJointLikelihood reports whether the copula, or every candidate, is Archimedean.
func hasJointLikelihood(opts Options) bool {
	_, archimedean := opts.Copula.(*copula.Copula)
	return len(opts.Others) == 0 && (archimedean || opts.Copula == nil)
}

// A candidate is a family's best member under given margins.
type candidate struct {
	copula *copula.Copula
	bic    float64
}

// rankFamilies fits each family by the joint likelihood with the margins held, best first.
func rankFamilies(ctx context.Context, data []margin.Sample, margins []*margin.Margin, families []copula.Family, workers int) ([]candidate, error) {
	var candidates []candidate
	failure := errors.New("no family gives every row a positive likelihood")
	for _, family := range families {
		c, err := fitFamily(ctx, data, margins, family, workers)
		if err != nil {
			failure = fmt.Errorf("%s: %w", family.Name(), err)
			continue
		}
		candidates = append(candidates, c)
	}
	if err := ctx.Err(); err != nil || len(candidates) == 0 {
		return nil, cmp.Or(err, failure)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.bic, b.bic) })
	return candidates, nil
}

var errNoLikelihood = errors.New("the joint likelihood is zero: the copula has no density, or a value lies at the very end of its margin")

func fitFamily(ctx context.Context, data []margin.Sample, margins []*margin.Margin, family copula.Family, workers int) (candidate, error) {
	if _, err := family.Ranges(len(data)); err != nil {
		return candidate{}, err
	}
	ranges, _ := archfit.Ranges(family.Base, len(data)) // they were just checked
	l, err := newJointLikelihood(data, margins, family.Rotation, workers)
	if err != nil {
		return candidate{}, err
	}
	space := search.NewSpace(ranges)
	best := space.Global(space.NewSmooth(func(t []float64) float64 {
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		return l.negativeAt(family.Base, space.Params(t))
	}), math.Sqrt(tolerance))
	if !numeric.Finite(best.Value) {
		return candidate{}, errNoLikelihood
	}
	c, err := family.New(space.Params(best.At), len(data))
	return candidate{c, 2*best.Value + float64(len(ranges))*math.Log(float64(len(data[0].Values)))}, err
}

// maximise moves the margins and the copula together to the top of the joint likelihood,
// and sets the result's model, likelihood and errors.
func (r *Result) maximise(ctx context.Context, margins []margin.Result, start copula.Model, opts Options) error {
	l, err := newLayout(margins, start, opts.Copula != nil)
	if err != nil {
		return err
	}
	objective, err := l.negativeLogLik(ctx, r.data, opts.Workers)
	if err != nil {
		return err
	}
	best := l.Descend(objective, l.origin(kinds.Params(start)), tolerance, maxSteps)
	if err := ctx.Err(); err != nil || !numeric.Finite(best.Value) {
		return cmp.Or(err, errNoLikelihood)
	}
	if r.Model, err = l.model(best.At); err != nil {
		return err
	}
	p, n := 0.0, float64(len(r.data[0].Values))
	for _, m := range margins {
		p += math.Round((m.AIC + 2*m.LogLik) / 2)
	}
	p += float64(l.Len() - l.first())
	edges := l.Edges(best.At)
	r.Dependence = estimate.Result{
		Copula: r.Model.copula.(*copula.Copula), Model: r.Model.copula, Method: Likelihood, Converged: best.Converged && !slices.Contains(edges, search.Unbounded),
		OnBoundary: slices.ContainsFunc(edges, func(e search.Edge) bool { return e != search.Inside }),
		Likelihood: &estimate.Likelihood{LogLik: -best.Value, AIC: 2*p + 2*best.Value, BIC: p*math.Log(n) + 2*best.Value},
	}
	r.covariance = &covariance{l, best.At, informationAxes(objective, best, edges)}
	if err := ctx.Err(); err != nil {
		return err
	}
	own := &r.Dependence.Warnings
	if !r.Dependence.Converged {
		*own = append(*own, "the joint likelihood did not settle on a maximum; try simpler families")
	}
	if r.Free() < l.Len() {
		*own = append(*own, fmt.Sprintf("the joint likelihood ends on a boundary or is flat in %d of its %d directions; "+
			"errors and intervals leave those out, and are too small", l.Len()-r.Free(), l.Len()))
	}
	return r.setErrors(margins)
}

func (l *layout) negativeLogLik(ctx context.Context, data []margin.Sample, workers int) (*search.Smooth, error) {
	margins := make([]*margin.Margin, len(data))
	for j, m := range l.margins {
		margins[j] = m.Margin
	}
	family := l.copula.(*copula.Copula).Family() // no other kind has a joint likelihood
	likelihood, err := newJointLikelihood(data, margins, family.Rotation, workers)
	// A difference moves one or two coordinates, so most margins stay as they were last set.
	set := make([]float64, l.first())
	return l.NewSmooth(func(t []float64) float64 {
		for j := range margins {
			if lo, hi := l.starts[j], l.starts[j+1]; !slices.Equal(set[lo:hi], t[lo:hi]) {
				m, err := l.margin(t, j)
				if err != nil || ctx.Err() != nil {
					return math.Inf(1)
				}
				likelihood.setMargin(j, m)
				copy(set[lo:hi], t[lo:hi])
			}
		}
		return likelihood.negativeAt(family.Base, l.copulaParams(t))
	}), err
}

// informationAxes returns the axes of the inverse observed information, with the
// coordinates that ended on an edge held there.
func informationAxes(objective *search.Smooth, best search.Optimum, edges []search.Edge) [][]float64 {
	p := len(best.At)
	if p == 0 {
		return nil
	}
	gradient, hessian := make([]float64, p), make([]float64, p*p)
	objective.Expand(best.At, objective.Value(best.At), gradient, hessian)
	for k := range hessian {
		if edges[k/p] != search.Inside || edges[k%p] != search.Inside || !numeric.Finite(hessian[k]) {
			hessian[k] = 0
		}
	}
	return principalAxes(mat.NewSymDense(p, hessian), -0.5)
}

// setErrors gives the parameters and the dependence their standard errors, by the delta method.
func (r *Result) setErrors(margins []margin.Result) error {
	variances := make([]float64, len(quantities(r.Model)))
	for _, axis := range r.covariance.axes {
		var ends [2][]float64
		for side := range ends {
			t := make([]float64, len(axis))
			vmath.AddScaled(t, r.covariance.estimate, slopeStep*float64(2*side-1), axis)
			m, err := r.covariance.model(t)
			if err != nil {
				return err
			}
			ends[side] = quantities(m)
		}
		for q := range variances {
			slope := (ends[1][q] - ends[0][q]) / (2 * slopeStep)
			variances[q] += slope * slope
		}
	}
	values := quantities(r.Model)
	next := func(lo, hi float64) (se float64, interval [2]float64) {
		value, se := values[0], math.Sqrt(variances[0])
		values, variances = values[1:], variances[1:]
		return se, [2]float64{max(value-numeric.Normal95*se, lo), min(value+numeric.Normal95*se, hi)}
	}
	u := new(estimate.Uncertainty)
	u.TauSE, u.TauInterval = next(-1, 1)
	u.TailLowerSE, u.TailLowerInterval = next(0, 1)
	u.TailUpperSE, u.TailUpperInterval = next(0, 1)
	ranges, _ := r.Dependence.Copula.Family().Ranges(r.Model.Dim()) // the copula exists, so they do
	for _, p := range ranges {
		se, interval := next(p.Min, p.Max)
		if se == 0 { // it is held on an edge
			se, interval = math.Inf(1), [2]float64{p.Min, p.Max}
		}
		u.ParamSE, u.ParamInterval = append(u.ParamSE, se), append(u.ParamInterval, interval)
	}
	if !r.covariance.given {
		r.Dependence.Uncertainty = u
	}
	for j, alone := range margins {
		c := &r.Columns[j]
		c.Margin, c.SE = r.Model.margins[j], slices.Clone(alone.SE)
		for k := range c.Margin.Params() {
			if se, _ := next(0, 0); k < len(c.SE) && numeric.Finite(c.SE[k]) {
				c.SE[k] = se
			}
		}
		if _, spliced := c.Margin.Tail(); spliced {
			c.XiSE, _ = next(0, 0)
			c.BetaSE, _ = next(0, 0)
		}
	}
	return nil
}

// quantities returns τ, the tails, the copula's parameters and the margins'.
func quantities(m *Model) []float64 {
	c := m.copula.(*copula.Copula)
	lower, upper := c.Tails()
	values := append([]float64{c.Tau(), lower, upper}, c.Params()...)
	for _, margin := range m.margins {
		values = append(values, margin.Params()...)
		if tail, spliced := margin.Tail(); spliced {
			values = append(values, tail.Xi, tail.Beta)
		}
	}
	return values
}
