// Package selection fits many families to one sample, ranks them, and tests the
// best.
package selection

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Options steer Select. The zero value ranks the default candidates and tests
// none.
type Options struct {
	// Families are the candidates; nil means Candidates(sample, generator.Standard()).
	Families []copula.Family
	// Others are candidates that are not Archimedean. If Families is nil too, nil means
	// OtherCandidates(sample). Only a likelihood compares them, so under Distance they are skipped.
	Others []estimate.Other
	// All adds to Families and Others every family of the catalogue, as Candidates rotates it,
	// and OtherCandidates(sample).
	All bool
	// Criterion defaults to BIC, or to Distance where a likelihood is lacking.
	Criterion Criterion
	Method    estimate.Method
	// Test is how many of the best models to test, passing over those that are the
	// same as another. As many as there are candidates, or more, tests those too.
	// Up to as many of the Others are tested, if they are ahead of all the Models.
	Test       int
	Replicates int // 0 means 1000; it is Test that skips the tests
	Seed       uint64
	Workers    int // 0 means all cores
	// Progress, if set, is told of each replicate of the tests, never concurrently.
	Progress func(done, total int)
}

// A Model is a fitted candidate. It has an Uncertainty if it was tested.
type Model struct {
	estimate.Result
	// Score is the value of the criterion: lower is better, +Inf if there is none.
	Score float64
	// Tests is nil if the model was not tested.
	Tests *gof.Result
	// SameAs names the candidate that this fit has collapsed onto, as bb1 at θ = 0 does
	// onto gumbel. It is empty for a distinct model, as the best and the one named are.
	SameAs string
}

// A Skipped family could not be fitted.
type Skipped struct{ Family, Reason string }

// A Result is a ranking.
type Result struct {
	Criterion Criterion
	Models    []Model // Archimedean, best first; never empty
	// Others are the fitted tree and elliptical copulas, best first, with scores on the
	// scale of Models. They have a Model, but no Copula.
	Others  []Model
	Skipped []Skipped
	// Warnings concern the data, the ranking, and the best and the tested models.
	Warnings []string
	// Likeliest is nil unless maximising the likelihoods would put another family first,
	// with a BIC or AIC more than 4 below the best model's.
	Likeliest *Likeliest

	wording message.Wording
}

// Select fits every candidate, ranks them, and tests the best. A costly fit whose pilot shows that it
// cannot be among the best three, or among those to test, stays Rough, unless the sample is Exact.
func Select(ctx context.Context, sample *pseudoobs.Sample, opts Options) (*Result, error) {
	if sample == nil {
		return nil, errors.New("there is no sample")
	}
	if err := opts.Criterion.check(); err != nil {
		return nil, err
	}
	s, n := (*ranked.Sample)(sample), (*ranked.Sample)(sample).Len()
	opts, leftOut := withCandidates(sample, opts)
	rough := opts.Criterion != Distance && !s.Exact()
	results, errs := estimate.FitAll(ctx, sample, opts.Families, estimate.Options{Method: opts.Method, Workers: opts.Workers, Rough: rough})
	polishContenders(ctx, results, errs, n, opts)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &Result{Warnings: datacheck.Warnings(ctx, s, opts.Workers), wording: message.WordingOf(ctx)}
	r.warn(leftOut)
	var fitted []estimate.Result
	var fits []resample.Fit
	var unfitted []copula.Family
	var reasons []string
	for i, family := range opts.Families {
		if errs[i] != nil {
			unfitted, reasons = append(unfitted, family), append(reasons, r.skip(family.Name(), errs[i]))
		} else {
			fitted, fits = append(fitted, results[i]), append(fits, modelfit.FitOf(results[i]))
		}
	}
	if len(fits) == 0 {
		return nil, fmt.Errorf("no family could be fitted: %s", strings.Join(reasons, "; "))
	}
	order := rank(fits, opts.Criterion, n)
	others := r.fitOthers(ctx, sample, order, fitted, opts)
	if order.criterion == Distance && beats(others, order, n) { // a family without a likelihood must not hide them
		order = rank(fits, BIC, n)
	}
	r.Criterion = order.criterion
	r.warn(order.warning.For(ctx))
	r.Models = lists.Map(order.entries, func(e entry) Model { return Model{Result: fitted[e.index], Score: e.score} })
	r.markCollapses(ctx)
	r.Likeliest = r.likeliest(ctx, unfitted, n, opts.Workers)
	for _, fit := range r.fits() {
		fit.Release()
	}
	r.addOthers(others)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := test(ctx, sample, r.toTest(opts.Test), opts); err != nil {
		return nil, err
	}
	for i, m := range r.Ranking() {
		if i == 0 || m.Tests != nil {
			r.Warnings = append(r.Warnings, m.Warnings...)
		}
		if m.Tests != nil {
			r.warn(m.Tests.Warning)
			r.warn(m.Tests.SizeWarning)
		}
	}
	return r, nil
}

// warn adds a warning that is neither empty nor there already.
func (r *Result) warn(warning string) {
	if warning != "" && !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

func (r *Result) skip(family string, why error) (reason string) {
	reason = r.wording.Of(why)
	r.Skipped = append(r.Skipped, Skipped{family, reason})
	return reason
}

// Ranking returns Models and Others in one list, best first. A tree of one node, which is
// the same as one of the Models, is never first.
func (r *Result) Ranking() []Model {
	return verdict.Order(r.Models, r.Others, func(m Model) (float64, bool) { return m.Score, m.SameAs == "" })
}

// Best returns the best model of all kinds.
func (r *Result) Best() Model { return r.Ranking()[0] }

// toTest returns the models that Options.Test asks for.
func (r *Result) toTest(count int) (models []*Model) {
	for i := range r.Others {
		if m := &r.Others[i]; count >= len(r.Models)+len(r.Others) || len(models) < count && m.SameAs == "" && m.Score < r.Models[0].Score {
			models = append(models, m)
		}
	}
	others := len(models)
	for i := range r.Models {
		if m := &r.Models[i]; count >= len(r.Models) || len(models)-others < count && m.SameAs == "" {
			models = append(models, m)
		}
	}
	return models
}

func test(ctx context.Context, sample *pseudoobs.Sample, models []*Model, opts Options) error {
	for i, m := range models {
		testOpts := gof.Options{Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers}
		if opts.Progress != nil {
			testOpts.Progress = func(done, total int) { opts.Progress(i*total+done, len(models)*total) }
		}
		tests, err := gof.Test(ctx, sample, m.Result, testOpts)
		if err != nil {
			return fmt.Errorf("testing %s: %w", m.Name(), err)
		}
		m.Tests, m.Uncertainty = &tests, tests.Uncertainty
	}
	return nil
}
