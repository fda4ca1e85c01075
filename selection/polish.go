package selection

import (
	"cmp"
	"context"
	"slices"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// fewestPolished distinct models are what a verdict and the pictures speak of.
const fewestPolished = 3

// polishContenders finishes each rough fit that could be among the best, until none is left. A fit
// that fails its polish keeps its error in errs.
func polishContenders(ctx context.Context, results []estimate.Result, errs []error, n int, opts Options) {
	for ctx.Err() == nil {
		next := contenders(ctx, results, errs, n, opts)
		if len(next) == 0 {
			return
		}
		resample.EachFit(len(next), n, parallel.Workers(opts.Workers), func(k, workers int) {
			results[next[k]], errs[next[k]] = estimate.Polish(ctx, results[next[k]], estimate.Options{Workers: workers})
		})
	}
}

// contenders returns the rough fits to polish next.
func contenders(ctx context.Context, results []estimate.Result, errs []error, n int, opts Options) (next []int) {
	var fits []resample.Fit
	var fitted, rough []int
	for i, result := range results {
		if errs[i] == nil {
			if fits, fitted = append(fits, archfit.FitOf(result)), append(fitted, i); result.Rough {
				rough = append(rough, i)
			}
		}
	}
	if len(rough) == 0 {
		return nil
	}
	order := rank(fits, opts.Criterion, n)
	if order.criterion == Distance || opts.Test >= len(fits) { // a pilot says too little of a distance
		return rough
	}
	bestFirst := lists.Map(order.entries, func(e entry) *archfit.Fit { return archfit.FitOf(results[fitted[e.index]]) })
	toBeat, lacking := scoreToBeat(ctx, order.entries, bestFirst, max(opts.Test, fewestPolished))
	highest := slices.MaxFunc(order.entries, func(a, b entry) int { return cmp.Compare(a.LogLik, b.LogLik) }).LogLik
	for k, e := range order.entries {
		if fit := bestFirst[k]; fit.Rough() && (lacking > len(next) || lacking == 0 && !bound.Hopeless(e.score, fit.GainBound(highest), toBeat)) {
			next = append(next, fitted[e.index])
		}
	}
	return next
}

// scoreToBeat returns the score that a fit must beat to be among so many distinct polished ones,
// or near the best. If the ranking does not start with so many, it returns how many are lacking.
func scoreToBeat(ctx context.Context, entries []entry, fits []*archfit.Fit, count int) (score float64, lacking int) {
	for i, onto := range archfit.Collapses(ctx, fits[:slices.IndexFunc(fits, (*archfit.Fit).Rough)]) {
		if onto == i {
			if count--; count == 0 {
				return max(entries[i].score, entries[0].score+bound.Decisive), 0
			}
		}
	}
	return 0, count
}
