package risk

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

// addObserved sets the data's own figures beside the model's.
func (b *book) addObserved(ctx context.Context, r *Result, fit *joint.Result) error {
	data := fit.Data()
	if len(data) == 0 || fit.Unpaired && len(b.ProRata) > 0 { // an expense then has no loss of its own
		return nil
	}
	sums := b.payments(r, data)
	if fit.Unpaired && len(data) > 1 {
		return nil
	}
	if r.Annual != nil {
		r.Annual.addObserved(sums.Values)
	}
	r.Sums = slices.DeleteFunc(slices.Clone(sums.Values), math.IsNaN)
	if slices.Sort(r.Sums); len(r.Sums) == 0 {
		return nil
	}
	r.ObservedMean = new(stat.Mean(r.Sums, nil))
	for k := range r.Layers {
		r.Layers[k].Observed = new(stat.Mean(r.paid(r.Layers[k].Layer), nil))
	}
	for k := range r.Levels {
		l := &r.Levels[k]
		l.ObservedVaR = new(stat.Quantile(l.Level, stat.Empirical, r.Sums, nil))
		l.ObservedTVaR = new(*l.ObservedVaR + stat.Mean(r.paid(Layer{*l.ObservedVaR, math.Inf(1)}), nil)/(1-l.Level))
	}
	return b.addOfSum(ctx, r, sums)
}

// paid returns what a layer pays of each of the data's sums.
func (r *Result) paid(layer Layer) []float64 {
	paid := make([]float64, len(r.Sums))
	for i, sum := range r.Sums {
		paid[i] = aggregate.Layer(layer).Pays(sum)
	}
	return paid
}

// payments sets the lines' observed means, and returns what each row pays in all. That is NaN if
// the row lacks a line, and censored if a line may have paid more.
func (b *book) payments(r *Result, data []margin.Sample) margin.Sample {
	n, columns := len(data[0].Values), make([][]float64, len(data))
	for j, s := range data {
		columns[j] = slices.Clone(s.Values)
	}
	b.portfolio(b.model).Pays(columns)
	sums := margin.Sample{Name: "the sums", Values: make([]float64, n), Censored: make([]bool, n)}
	for j, s := range data {
		loss, shared := b.ProRata[j]
		for i, x := range s.Values {
			if math.IsNaN(x) || shared && math.IsNaN(data[loss].Values[i]) {
				columns[j][i] = math.NaN()
			}
			sums.Censored[i] = sums.Censored[i] || b.censoringShows(j, s, i)
		}
		vmath.AddScaled(sums.Values, sums.Values, 1, columns[j])
		known := slices.DeleteFunc(columns[j], math.IsNaN)
		r.ObservedMeans = append(r.ObservedMeans, vmath.Sum(known)/float64(max(len(known), 1)))
	}
	if len(data) == 1 && len(b.Covers) == 0 {
		sums.Entry = data[0].Entry
	}
	return sums
}

// censoringShows says whether a value of line j was censored below the end of its cover.
func (b *book) censoringShows(j int, s margin.Sample, row int) bool {
	cover := b.covers[j]
	return s.Censored != nil && s.Censored[row] && (cover == nil || s.Values[row] < cover.Attachment+cover.Limit)
}

// addOfSum fits the sums as one column. Sums that allow no fit, as when all are 0, get no figures.
func (b *book) addOfSum(ctx context.Context, r *Result, sums margin.Sample) error {
	fit, unfit := joint.Fit(ctx, []margin.Sample{sums}, joint.Options{Capital: true, Workers: b.Workers})
	if unfit != nil {
		return ctx.Err()
	}
	one, err := newBook(fit.Model, Options{Levels: b.Levels, Workers: b.Workers})
	if err != nil {
		return err
	}
	own, err := one.finished(ctx)
	if err == nil {
		err = one.addRanges(ctx, own, fit)
	}
	for k := 0; k < len(r.Levels) && err == nil; k++ {
		r.Levels[k].OfSum = &Measures{own.Levels[k].VaR, own.Levels[k].TVaR}
	}
	return err
}
