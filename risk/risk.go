// Package risk computes money figures of the sum S of a joint model's lines: its mean,
// value at risk, tail value at risk and their allocation, and the prices of layers. Given a count it carries
// them to the year, gross and net of treaties.
//
// Compute gives the figures of any model, with their numerical errors. Assess gives those of a
// fit, each with an interval from the fit's draws of models, and beside the data's own. Fit with
// joint.Options.Capital, so that the tails are fitted to the tails.
package risk

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/joint"
)

// A Layer pays min((x − Attachment)₊, Limit) of an amount x. Limit may be +Inf.
type Layer struct{ Attachment, Limit float64 }

// Options say which figures to compute. The zero value is ready.
type Options struct {
	// Levels lie strictly between 0 and 1; nil means 0.95, 0.99 and 0.995.
	Levels []float64
	// Layers of the sum are priced, at their expected payment.
	Layers []Layer
	// Covers replace lines, counted from 0, by a layer of them.
	Covers map[int]Layer
	// ProRata maps a line of expenses to a covered line of losses. The expense is multiplied by
	// the covered loss over min(loss, Attachment + Limit).
	ProRata map[int]int
	// Count adds the figures of a year of so many rows. It defaults to the History's, or else the model's.
	Count *frequency.Count
	// History is the count fitted to the dates of the data's rows. Assess takes the count's
	// uncertainty from it, and sets the observed years beside the figures.
	History *frequency.History
	// Treaties need a count. Their layers may not overlap.
	Treaties []Treaty
	// Amounts are the s at which P(S > s) is wanted.
	Amounts []float64
	// Curve adds amounts that trace P(S > s) from the middle of the law to beyond the highest level, and
	// short return periods to a year's.
	Curve bool
	// Names are the lines' names in messages; they default to a fit's, or to 1, 2, ….
	Names []string
	// Simulate draws even where a deterministic method applies.
	Simulate bool
	// Draws is the size of a simulation; 0 means 2¹⁸.
	Draws   int
	Seed    uint64
	Workers int // 0 means all cores
	// Progress, if set, is told how far Assess is, never concurrently.
	Progress func(done, total int)
}

// A Figure is a value with its errors. An infinite mean makes it +Inf.
type Figure struct {
	Value float64
	// Error bounds the numerical error; at 95%, if the value was simulated.
	Error float64
	// Interval is the 95% interval, which allows for the parameters and for the choice of model.
	// It is nil unless something was estimated, and for an infinite value. Its upper end may be +Inf.
	Interval *Range
	// Span covers the value and the best estimates of the fit's alternatives. It is nil without a fit.
	Span *Range
}

// A Range has two ends, which may be infinite.
type Range struct{ Lower, Upper float64 }

// A Level holds the figures at one level p.
type Level struct {
	Level float64
	// VaR is the least s with P(S ≤ s) ≥ p, and TVaR is VaR + E(S − VaR)₊/(1 − p): the mean
	// of the worst outcomes, which have the probability 1 − p.
	VaR, TVaR Figure
	// Euler has each line's mean in those outcomes. They add up to the TVaR.
	Euler []Figure
	// The diversifications are 1 less the sum's measure over the total of the lines' own.
	// They are nil if that total is 0 or infinite.
	DiversificationVaR, DiversificationTVaR *float64
	// Alone has each line's own measures. Their totals are those of perfect dependence.
	Alone []Measures
	// Independent has the sum's measures if the lines were independent, with only their numerical errors.
	Independent Measures
	// The observed measures are those of the data's own Sums, and OfSum those of an averaged margin
	// that is fitted to the Sums as one column, which needs no copula. They are nil without any.
	ObservedVaR, ObservedTVaR *float64
	OfSum                     *Measures
}

// Measures are a VaR and a TVaR.
type Measures struct{ VaR, TVaR Figure }

// Comonotone returns the sum's measures under perfect dependence: the totals of the lines' own.
func (l Level) Comonotone() (total Measures) {
	for _, line := range l.Alone {
		total.VaR.Value, total.VaR.Error = total.VaR.Value+line.VaR.Value, total.VaR.Error+line.VaR.Error
		total.TVaR.Value, total.TVaR.Error = total.TVaR.Value+line.TVaR.Value, total.TVaR.Error+line.TVaR.Error
	}
	return total
}

// A Price is the expected payment of a layer of the sum.
type Price struct {
	Layer
	Price Figure
	// Observed is the burning cost: what the layer pays of the data's own Sums, on average. It is nil without any.
	Observed *float64
}

// A Method is a way to compute the figures.
type Method string

// The methods.
const (
	Exact       Method = "exact"       // for one line
	Quadrature  Method = "quadrature"  // for two lines
	Convolution Method = "convolution" // for a copula with a frailty
	Simulation  Method = "simulation"  // quasi-random importance sampling
)

// A Result holds the figures, in the order of the options.
type Result struct {
	Method     Method
	Mean       Figure
	Means      []Figure // of the lines
	Levels     []Level
	Layers     []Price
	Exceedance []Figure // P(S > s) for each s of Amounts
	Amounts    []float64
	Names      []string // of the lines
	// Sums are the data's own, ascending, of the rows that have every line; nil without a fit, or
	// if it is unpaired. Where a value is censored, its sum is too small.
	Sums []float64
	// ObservedMean is that of the Sums; nil without any. ObservedMeans are those of the lines'
	// own payments; nil without a fit.
	ObservedMean  *float64
	ObservedMeans []float64
	// Exchangeable holds the figures under the fit's Exchangeable copula, if it has one,
	// with the same margins. They have only their numerical errors.
	Exchangeable *Result
	// Annual is nil without a count. All other figures are those of one row.
	Annual *Annual
	// Summary says in a plain paragraph what the figures rest on, and how far to trust them.
	Summary  string
	Warnings []string
}

// Highest returns the figures at the highest level, or zeros if there is no level.
func (r *Result) Highest() (top Level) {
	for _, l := range r.Levels {
		if l.Level > top.Level {
			top = l
		}
	}
	return top
}

// Beyond returns how many of the data's sums exceed the amount.
func (r *Result) Beyond(amount float64) int {
	return len(r.Sums) - sort.Search(len(r.Sums), func(i int) bool { return r.Sums[i] > amount })
}

// figures lists in one order the figures that get an interval.
func (r *Result) figures() []*Figure {
	all := slices.Concat([]*Figure{&r.Mean}, pointers(r.Means), pointers(r.Exceedance))
	for k := range r.Levels {
		l := &r.Levels[k]
		all = append(append(all, &l.VaR, &l.TVaR), pointers(l.Euler)...)
		for j := range l.Alone {
			all = append(all, &l.Alone[j].VaR, &l.Alone[j].TVaR)
		}
	}
	for k := range r.Layers {
		all = append(all, &r.Layers[k].Price)
	}
	if r.Annual != nil {
		all = append(all, r.Annual.figures()...)
	}
	return all
}

func pointers(figures []Figure) (all []*Figure) {
	for k := range figures {
		all = append(all, &figures[k])
	}
	return all
}

// Compute returns the figures of a given model, with their numerical errors.
func Compute(ctx context.Context, model *joint.Model, opts Options) (*Result, error) {
	if model == nil || model.Dim() == 0 {
		return nil, errors.New("there is no model")
	}
	b, err := newBook(model, opts)
	if err != nil {
		return nil, err
	}
	r, err := b.finished(ctx)
	if err != nil {
		return nil, err
	}
	r.Summary = b.summary(r, nil)
	return r, nil
}

// Assess returns the figures of a fitted model, with their intervals and the data's own.
func Assess(ctx context.Context, fit *joint.Result, opts Options) (*Result, error) {
	if fit == nil || fit.Model == nil || len(fit.Columns) != fit.Model.Dim() {
		return nil, errors.New("there is no fit")
	}
	if opts.Names == nil {
		for _, c := range fit.Columns {
			opts.Names = append(opts.Names, c.Name)
		}
	}
	b, err := newBook(fit.Model, opts)
	if err != nil {
		return nil, err
	}
	r, err := b.finished(ctx)
	if err != nil {
		return nil, err
	}
	for _, add := range []func(context.Context, *Result, *joint.Result) error{b.addRanges, b.addExchangeable, b.addObserved} {
		if err := add(ctx, r, fit); err != nil {
			return nil, err
		}
	}
	r.Warnings = slices.Concat(r.Warnings, b.doubts(ctx, r, fit), b.disagreements(r, fit))
	r.Summary = b.summary(r, fit)
	return r, nil
}
