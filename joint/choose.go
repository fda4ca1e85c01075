package joint

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/margin"
)

// A Column is the chosen margin of one column. Under the method Likelihood, Margin and SE
// are those of the joint fit, and the rest describes the column fitted alone.
type Column struct {
	margin.Result
	Name string
	// Tried are the candidates that were tested, in the order in which they were.
	Tried []margin.Result
	// Alternatives are the other tested margins that are not rejected, and the untested ones
	// within 6 in BIC. If every tested one is rejected, they are all of those and an empirical
	// body. A threshold that was chosen is also varied. Those of an averaged margin are its
	// Tails that have real weight.
	Alternatives []*margin.Margin

	weighed []margin.Result // the families to draw from, the lightest tail first
	weights []float64
}

// realWeight is a third of what each of an averaged margin's nine tails would have, were they equally good.
const realWeight = 1.0 / 27

// weigh keeps for the draws the fits that are not rejected, or all if the chosen one is.
func (c *Column) weigh(fits []margin.Result) {
	for _, tail := range c.Tails {
		if tail.Weight >= realWeight {
			c.Alternatives = append(c.Alternatives, tail.Margin)
		}
	}
	if !c.HasLikelihood {
		return
	}
	c.weighed = slices.DeleteFunc(slices.Clone(fits), func(f margin.Result) bool { return !f.HasLikelihood || f.Rejected() && !c.Rejected() })
	far := func(f margin.Result) float64 {
		x, _ := f.Margin.UpperQuantile(0.001) // a probability
		return x
	}
	slices.SortStableFunc(c.weighed, func(a, b margin.Result) int { return cmp.Compare(far(a), far(b)) })
	bic := make([]float64, len(c.weighed))
	for k, f := range c.weighed {
		bic[k] = f.BIC
	}
	c.weights = bicWeights(bic)
}

// pick returns the fit at a normal variate, and whether it is the chosen one.
func (c *Column) pick(z float64) (fit margin.Result, chosen bool) {
	if c.weighed == nil {
		return c.Result, true
	}
	p, _ := special.NormalTails(z)
	fit = c.weighed[pickByWeight(c.weights, p)]
	return fit, fit.BIC == c.BIC
}

// nearBIC is the gap in BIC within which a family is not ruled out: beyond it the
// evidence counts as strong (Kass and Raftery 1995).
const nearBIC = 6

// Those of margin.Options.
const leastMarginReplicates, mostMarginReplicates = 19, 100_000

// firstUnrejected returns the index of the first of some tested fits that is not rejected, and
// those of the others that are not. If all are rejected, it takes all.
func firstUnrejected(count int, rejected func(i int) bool) (chosen int, others []int) {
	var all, kept []int
	for i := range count {
		if all = append(all, i); !rejected(i) {
			kept = append(kept, i)
		}
	}
	if kept == nil {
		kept = all
	}
	if kept == nil {
		return 0, nil
	}
	return kept[0], kept[1:]
}

// chooseMargins takes the columns side by side, since much of one column's work is serial.
func (r *Result) chooseMargins(ctx context.Context, opts Options) error {
	d := len(r.data)
	shared := margin.Options{Test: opts.Test, Replicates: opts.Replicates, Seed: opts.Seed, Workers: max(opts.Workers/d, 1)}
	// The margins' test has a narrower range of replicates than the copula's.
	if shared.Replicates = min(shared.Replicates, mostMarginReplicates); shared.Replicates < leastMarginReplicates {
		shared.Test, shared.Replicates = 0, 0
	}
	r.Columns = make([]Column, d)
	warnings, errs := make([][]string, d), make([]error, d)
	tick := parallel.Counter(d, parallel.Portion(opts.Progress, 0, marginsShare))
	err := parallel.For(ctx, d, opts.Workers, func(_, j int) {
		own := shared
		own.Specs = opts.Margins[j]
		r.Columns[j], warnings[j], errs[j] = chooseMargin(ctx, r.data[j], own)
		tick()
	})
	var texts []string
	names := map[string][]string{} // of the columns that share each warning
	for j, s := range r.data {
		for _, warning := range warnings[j] {
			if names[warning] = append(names[warning], s.Name); len(names[warning]) == 1 {
				texts = append(texts, warning)
			}
		}
	}
	for _, warning := range texts {
		if opts.Method == Likelihood {
			r.warn("%s, fitted alone: %s", message.List(names[warning]), warning)
		} else {
			r.warn("%s: %s", message.List(names[warning]), warning)
		}
	}
	return cmp.Or(err, cmp.Or(errs...))
}

func chooseMargin(ctx context.Context, s margin.Sample, opts margin.Options) (Column, []string, error) {
	ranking, err := margin.Select(ctx, s, opts)
	if err != nil {
		return Column{}, nil, err
	}
	c := newColumn(s.Name, ranking)
	if opts.Specs == nil && c.Rejected() {
		opts.Specs = []margin.Spec{{Tail: true}}
		// A column that is too short for a tail keeps its plain margin.
		if spliced, err := margin.Select(ctx, s, opts); err == nil {
			plain := c.Tried
			c, ranking = newColumn(s.Name, spliced), spliced
			c.Tried = append(plain, c.Tried...)
		}
	}
	if slices.ContainsFunc(opts.Specs, func(spec margin.Spec) bool { return spec.Tail && spec.Threshold == nil }) {
		c.varyThreshold(ctx, s)
	}
	if c.Rejected() {
		c.addEmpiricalBody(ctx, s)
	}
	c.weigh(ranking.Fits)
	warnings := ranking.Warnings
	for _, warning := range c.Warnings {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return c, warnings, ctx.Err()
}

func newColumn(name string, ranking *margin.Selection) Column {
	tested := slices.DeleteFunc(slices.Clone(ranking.Fits), func(f margin.Result) bool { return !f.Tested })
	if len(tested) == 0 {
		return Column{Result: ranking.Fits[0], Name: name}
	}
	chosen, others := firstUnrejected(len(tested), func(i int) bool { return tested[i].Rejected() })
	c := Column{Result: tested[chosen], Name: name, Tried: tested}
	for _, i := range others {
		c.Alternatives = append(c.Alternatives, tested[i].Margin)
	}
	// In a small sample the best few by BIC may all be light-tailed, and the data rules out little.
	for _, f := range ranking.Fits {
		if !f.Tested && f.HasLikelihood && !f.Boundary && !c.Rejected() && f.BIC < c.BIC+nearBIC {
			c.Alternatives = append(c.Alternatives, f.Margin)
		}
	}
	return c
}

// varyThreshold adds as an alternative the same family with half as many values in its
// tail. If a generalised Pareto law holds above a threshold, it does above any higher one.
func (c *Column) varyThreshold(ctx context.Context, s margin.Sample) {
	tail, ok := c.Margin.Tail()
	if !ok {
		return
	}
	above := slices.DeleteFunc(slices.Clone(s.Values), func(x float64) bool { return math.IsNaN(x) || x <= tail.Threshold })
	if slices.Sort(above); len(above) == 0 {
		return
	}
	// Too few values for that tail leave no alternative.
	if fit, err := margin.Fit(ctx, s, margin.Spec{Family: c.Margin.Family(), Tail: true, Threshold: &above[len(above)/2]}); err == nil && !fit.Boundary {
		c.Alternatives = append(c.Alternatives, fit.Margin)
	}
}

// addEmpiricalBody adds as an alternative the data's own law under a Pareto tail. Where
// every family is rejected, it shows how far their misfit moves a figure.
func (c *Column) addEmpiricalBody(ctx context.Context, s margin.Sample) {
	// Too few values for a tail leave no alternative.
	if fit, err := margin.Fit(ctx, s, margin.Spec{Family: "empirical", Tail: true}); err == nil && !fit.Boundary {
		c.Alternatives = append(c.Alternatives, fit.Margin)
	}
}
