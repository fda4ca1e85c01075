package selection

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

const (
	// fewestPolished distinct models are what a verdict and the pictures speak of.
	fewestPolished = 3
	// hopelessGap is a lead in BIC or AIC that is called decisive.
	hopelessGap = 10
)

// polishContenders finishes each rough fit that could be among the best, until none is left. A fit
// that fails its polish keeps its error in errs.
func polishContenders(ctx context.Context, results []estimate.Result, errs []error, n int, opts Options) {
	for ctx.Err() == nil {
		var fitted []int
		for i, err := range errs {
			if err == nil {
				fitted = append(fitted, i)
			}
		}
		next := contenders(ctx, results, fitted, n, opts)
		if len(next) == 0 {
			return
		}
		resample.EachFit(len(next), n, parallel.Workers(opts.Workers), func(k, workers int) {
			results[next[k]], errs[next[k]] = estimate.Polish(ctx, results[next[k]], estimate.Options{Workers: workers})
		})
	}
}

// contenders returns the rough fits to polish next, out of the fitted ones.
func contenders(ctx context.Context, results []estimate.Result, fitted []int, n int, opts Options) (next []int) {
	isPolished := func(i int) bool { return !results[i].Rough }
	if !slices.ContainsFunc(fitted, func(i int) bool { return results[i].Rough }) {
		return nil
	}
	var fits []resample.Fit
	for _, i := range fitted {
		fits = append(fits, archfit.FitOf(results[i]))
	}
	order := rank(fits, opts.Criterion, n)
	if order.criterion == Distance || opts.Test >= len(fitted) { // a pilot says too little of a distance
		return slices.DeleteFunc(fitted, isPolished)
	}
	bar, lacking := barOf(ctx, order, fits, max(opts.Test, fewestPolished))
	likeliest := slices.MaxFunc(order.entries, func(a, b entry) int { return cmp.Compare(a.LogLik, b.LogLik) }).LogLik
	for _, e := range order.entries {
		fit := fits[e.index].(*archfit.Fit)
		if !fit.Rough() {
			continue
		}
		gap := likeliest - e.LogLik
		root := max(math.Sqrt(gap)-fit.Slack(), 0)
		hope := e.score - 2*(gap-root*root) // a criterion counts ℓ twice
		if lacking > len(next) || lacking == 0 && (hope < bar || math.IsNaN(hope)) {
			next = append(next, fitted[e.index])
		}
	}
	return next
}

// barOf returns the score that a fit must beat to be among so many distinct polished ones, or
// near the best. If the ranking does not start with so many, it returns how many are lacking.
func barOf(ctx context.Context, order ranking, fits []resample.Fit, count int) (bar float64, lacking int) {
	var polished []*archfit.Fit
	var scores []float64
	for _, e := range order.entries {
		fit := fits[e.index].(*archfit.Fit)
		if fit.Rough() {
			break
		}
		polished, scores = append(polished, fit), append(scores, e.score)
	}
	for i, onto := range archfit.Collapses(ctx, polished) {
		if onto == i {
			if count--; count == 0 {
				return max(scores[i], scores[0]+hopelessGap), 0
			}
		}
	}
	return 0, count
}
