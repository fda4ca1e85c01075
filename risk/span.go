package risk

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/joint"
)

// A choice picks for the copula, and then for each margin, 0 for the fit's own or k for
// its k-th alternative.
type choice []int

func (c choice) model(fit *joint.Result) (*joint.Model, error) {
	dependence, margins := fit.Model.Copula(), fit.Model.Margins()
	if c[0] > 0 {
		dependence = fit.Alternatives[c[0]-1]
	}
	for j, k := range c[1:] {
		if k > 0 {
			margins[j] = fit.Columns[j].Alternatives[k-1]
		}
	}
	return joint.New(dependence, margins)
}

func (b *book) computeChoices(ctx context.Context, fit *joint.Result, choices []choice, progress func(done, total int)) ([]*Result, error) {
	models := make([]*joint.Model, len(choices))
	for i, c := range choices {
		var err error
		if models[i], err = c.model(fit); err != nil {
			return nil, err
		}
	}
	return b.computeAll(ctx, models, b.Simulate, progress)
}

// addSpans gives each figure its range over the fit's alternatives. All their combinations
// would be too many, so it takes each alone, and then together those that lower the
// figures most, and those that raise them most.
func (b *book) addSpans(ctx context.Context, r *Result, fit *joint.Result) error {
	counts := []int{len(fit.Alternatives)}
	for _, c := range fit.Columns {
		counts = append(counts, len(c.Alternatives))
	}
	var singles []choice
	for slot, count := range counts {
		for k := range count {
			c := make(choice, len(counts))
			c[slot] = k + 1
			singles = append(singles, c)
		}
	}
	results, err := b.computeChoices(ctx, fit, singles, parallel.Portion(b.Progress, intervalsShare, 1))
	if err != nil {
		return err
	}
	var together []choice
	for _, size := range r.sizes() {
		for _, sign := range []float64{-1, 1} {
			c := extreme(singles, len(counts), func(i int) float64 { return sign * excess(size(results[i]), size(r)) })
			if known := func(other choice) bool { return slices.Equal(c, other) }; slices.Max(c) > 0 && !slices.ContainsFunc(slices.Concat(singles, together), known) {
				together = append(together, c)
			}
		}
	}
	more, err := b.computeChoices(ctx, fit, together, nil)
	if err != nil {
		return err
	}
	figures, _ := r.figures()
	for k, values := range valuesOf(slices.Concat(results, more, []*Result{r})) {
		figures[k].Span = &Range{slices.Min(values), slices.Max(values)}
	}
	return nil
}

// excess returns a − b, or 0 if both are infinite.
func excess(a, b float64) float64 {
	if a == b {
		return 0
	}
	return a - b
}

// sizes returns the figures by which alternatives are judged low or high.
func (r *Result) sizes() (sizes []func(*Result) float64) {
	for k := range r.Levels {
		sizes = append(sizes, func(r *Result) float64 { return r.Levels[k].VaR.Value }, func(r *Result) float64 { return r.Levels[k].TVaR.Value })
	}
	for k := range r.Layers {
		sizes = append(sizes, func(r *Result) float64 { return r.Layers[k].Price.Value })
	}
	return sizes
}

// extreme picks for each slot the single change with the largest gain, if that is positive.
func extreme(singles []choice, slots int, gain func(i int) float64) choice {
	picked, gains := make(choice, slots), make([]float64, slots)
	for i, c := range singles {
		if slot := slices.IndexFunc(c, func(k int) bool { return k > 0 }); gain(i) > gains[slot] {
			picked[slot], gains[slot] = c[slot], gain(i)
		}
	}
	return picked
}

func (b *book) addExchangeable(ctx context.Context, r *Result, fit *joint.Result) error {
	if fit.Exchangeable == nil {
		return nil
	}
	model, err := joint.New(fit.Exchangeable, fit.Model.Margins())
	if err == nil {
		r.Exchangeable, err = b.compute(ctx, model, effort{roughTolerance, b.Draws, b.Workers, b.Simulate})
	}
	return err
}
