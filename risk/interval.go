package risk

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

const (
	// outside is what a 95% interval leaves out on each side.
	outside = 0.025
	// countDraws are as many as a fit has, for when only the count is uncertain.
	countDraws = 512
)

// A series is a numbered set of models. Neighbours often have the same copula.
type series struct {
	count int
	model func(i int) (*joint.Model, error)
}

// addRanges gives each figure its interval over the fit's draws, and its span over the fit's
// alternatives. All those models are valued roughly, on the same weighted points, and so is the
// fit's own. The ratio of its exact figure to its rough one then takes out their common error.
func (b *book) addRanges(ctx context.Context, r *Result, fit *joint.Result) error {
	alternatives, draws := alternativesOf(fit), fit.Draws()
	counted := b.History != nil && b.History.Count == b.Count
	if counted {
		draws = cmp.Or(draws, countDraws)
	}
	if whollyEmpirical(fit) != "" {
		draws = 0
	}
	rough, err := b.valueRoughly(ctx, series{1 + alternatives.count + draws, func(i int) (m *joint.Model, err error) {
		switch m = fit.Model; {
		case i > draws:
			m, err = alternatives.model(i - draws - 1)
		case i < fit.Draws() && i < draws:
			m, err = fit.Draw(i)
		}
		switch {
		case err != nil:
			return nil, err
		case i < draws && counted: // by a Kronecker sequence, which is even, and unrelated to the fit's own
			_, u := math.Modf(float64(i+1) * math.Phi)
			_, v := math.Modf(float64(i+1) * math.Sqrt2)
			return m.WithCount(b.History.Draw(u, v)), nil
		}
		return m.WithCount(b.Count), nil
	}})
	if err != nil {
		return err
	}
	values := make([]float64, len(rough))
	for k, f := range r.figures() {
		for i := range values {
			values[i] = rescaled(rough[i][k], rough[draws][k], f.Value)
		}
		f.Span = &Range{min(slices.Min(values[draws:]), f.Value), max(slices.Max(values[draws:]), f.Value)}
		if slices.Sort(values[:draws]); draws > 0 && !math.IsInf(f.Value, 0) {
			beyond := int(outside * float64(draws))
			f.Interval = &Range{min(values[beyond], f.Value), max(values[draws-1-beyond], f.Value)}
		}
	}
	b.keepWithinBounds(r)
	return nil
}

// rescaled returns a model's rough value, corrected as another's rough value is by its exact one.
func rescaled(value, rough, exact float64) float64 {
	switch {
	case math.IsInf(exact, 0) || math.IsInf(rough, 0):
		return value
	case value == rough:
		return exact
	case rough > 0 && exact > 0 && value >= 0:
		return value * (exact / rough)
	}
	return value + (exact - rough)
}

// run is how many neighbours of a series one goroutine takes: as many as a fit's draws that share a copula.
const run = 16

// valueRoughly returns for each model the values of its figures.
func (b *book) valueRoughly(ctx context.Context, models series) ([][]float64, error) {
	values, errs := make([][]float64, models.count), make([]error, (models.count+run-1)/run)
	valuers, tick := make([]valuer, parallel.Workers(b.Workers)), parallel.Counter(len(errs), b.Progress)
	err := parallel.For(ctx, len(errs), b.Workers, func(worker, k int) {
		for i := k * run; i < min((k+1)*run, models.count) && errs[k] == nil; i++ {
			var m *joint.Model
			if m, errs[k] = models.model(i); errs[k] == nil {
				values[i], errs[k] = valuers[worker].value(ctx, b, m)
			}
		}
		tick()
	})
	return values, cmp.Or(err, cmp.Or(errs...))
}

// A valuer keeps the points of the last copula that it met.
type valuer struct {
	copula copula.Model
	points *aggregate.Points
}

func (v *valuer) value(ctx context.Context, b *book, m *joint.Model) (values []float64, err error) {
	p, request := b.portfolio(m), b.request(effort{})
	var sum aggregate.Figures
	var alone []aggregate.Figures
	if m.Dim() == 1 {
		sum, err = aggregate.Exact{}.Figures(ctx, p, request)
		alone = []aggregate.Figures{sum}
	} else if err = v.prepare(ctx, b, m.Copula()); err == nil {
		sum, alone, err = v.points.Figures(p, request)
	}
	if err != nil {
		return nil, err
	}
	r := b.newResult("", sum)
	if r.addAlone(alone); m.Count() != nil {
		y := b.year(m, m.Count())
		y.Workers = 1
		figures, err := y.Rough(ctx, func(request aggregate.Request) (aggregate.Figures, error) { return v.points.Again(request), nil }, figureValues(r.Means))
		if err != nil {
			return nil, err
		}
		r.Annual = b.newAnnual(figures, m.Count(), r.Means)
	}
	for _, f := range r.figures() {
		values = append(values, f.Value)
	}
	return values, nil
}

// prepare draws the copula's points where the book's own lines are large, so that they are alike for all models.
func (v *valuer) prepare(ctx context.Context, b *book, c copula.Model) (err error) {
	if v.copula != c {
		p := b.portfolio(b.model)
		p.Copula, v.copula = c, c
		rarest := 1 - slices.Max(slices.Concat(b.Levels, defaultLevels))
		if b.Count != nil {
			rarest = b.year(b.model, b.Count).Rarest()
		}
		v.points, err = aggregate.NewPoints(ctx, p, rarest)
	}
	return err
}

// alternativesOf returns each of the fit's copulas with sets of margins. All combinations would be
// too many, so the columns go together from their lightest margins to their heaviest.
func alternativesOf(fit *joint.Result) series {
	ordered, sets := make([][]*margin.Margin, len(fit.Columns)), 1
	for j, c := range fit.Columns {
		ordered[j] = append([]*margin.Margin{fit.Model.Margins()[j]}, c.Alternatives...)
		slices.SortStableFunc(ordered[j], func(a, b *margin.Margin) int { return cmp.Compare(farQuantile(a), farQuantile(b)) })
		sets = max(sets, len(ordered[j]))
	}
	copulas := append([]copula.Model{fit.Model.Copula()}, fit.Alternatives...)
	return series{len(copulas) * sets, func(i int) (*joint.Model, error) {
		margins := make([]*margin.Margin, len(ordered))
		for j, own := range ordered {
			margins[j] = own[i%sets*len(own)/sets]
		}
		return joint.New(copulas[i/sets], margins)
	}}
}

func farQuantile(m *margin.Margin) float64 {
	x, _ := m.UpperQuantile(0.001) // a probability
	return x
}

// keepWithinBounds cuts the ranges at what a figure can be at all, which rough values may pass.
func (b *book) keepWithinBounds(r *Result) {
	cut := func(f *Figure, least, most float64) {
		for _, ends := range []*Range{f.Interval, f.Span} {
			if ends != nil {
				*ends = Range{max(ends.Lower, min(least, f.Value)), min(ends.Upper, max(most, f.Value))}
			}
		}
	}
	lines, sum := make([]Range, len(b.covers)), Range{}
	for j, m := range b.model.Margins() {
		if lines[j] = (Range{0, math.Inf(1)}); b.covers[j] != nil {
			lines[j].Upper = b.covers[j].Limit
		} else if least, _ := m.Support(); least < 0 {
			lines[j].Lower = math.Inf(-1)
		}
		sum = Range{sum.Lower + lines[j].Lower, sum.Upper + lines[j].Upper}
	}
	for k := range r.Levels {
		l := &r.Levels[k]
		cut(&l.VaR, sum.Lower, sum.Upper)
		cut(&l.TVaR, l.VaR.ends().Lower, sum.Upper)
		for j := range l.Euler {
			// No line adds more to the worst outcomes of the sum than to its own.
			cut(&l.Euler[j], lines[j].Lower, min(l.Alone[j].TVaR.ends().Upper, l.TVaR.ends().Upper-sum.Lower))
		}
	}
	for k := range r.Layers {
		cut(&r.Layers[k].Price, 0, r.Layers[k].Limit)
	}
	for k := range r.Exceedance {
		cut(&r.Exceedance[k], 0, 1)
	}
	if r.Annual == nil {
		return
	}
	for _, f := range r.Annual.figures() {
		cut(f, sum.Lower, math.Inf(1))
	}
	for _, l := range r.Annual.Levels {
		for j := range l.Euler {
			cut(&l.Euler[j], lines[j].Lower, l.TVaR.ends().Upper-sum.Lower)
		}
	}
	for k, t := range b.Treaties {
		c := &r.Annual.Treaties[k]
		cut(&c.Ceded, 0, t.Cedes(math.Inf(1)))
		cut(&c.Premium, 0, t.Cedes(math.Inf(1)))
		cut(&c.Exhaustion, 0, 1)
	}
}

// ends returns the range that holds the figure's interval and its span.
func (f Figure) ends() Range {
	i := cmp.Or(f.Interval, f.Span)
	return Range{min(i.Lower, f.Span.Lower), max(i.Upper, f.Span.Upper)}
}
