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
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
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
	// Criterion defaults to BIC, or to Distance where a likelihood is lacking.
	Criterion Criterion
	Method    estimate.Method
	// Test is how many of the best models to test, passing over those that are the
	// same as another. As many as there are candidates, or more, tests those too.
	// Up to as many of the Others are tested, if they are ahead of all the Models.
	Test       int
	Replicates int // 0 means 1000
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
}

// Select fits every candidate, ranks them, and tests the best. A costly fit whose pilot leaves it no hope
// of being among the best three, or among those to test, stays Rough, unless the sample is Exact.
func Select(ctx context.Context, sample *pseudoobs.Sample, opts Options) (*Result, error) {
	if sample == nil {
		return nil, errors.New("there is no sample")
	}
	if err := opts.Criterion.check(); err != nil {
		return nil, err
	}
	families := opts.Families
	if families == nil {
		families = Candidates(sample, generator.Standard())
	}
	n, _ := sample.Dims()
	rough := opts.Criterion != Distance && !(*ranked.Sample)(sample).Exact()
	results, errs := estimate.FitAll(ctx, sample, families, estimate.Options{Method: opts.Method, Workers: opts.Workers, Rough: rough})
	polishContenders(ctx, results, errs, n, opts)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &Result{Warnings: datacheck.Warnings((*ranked.Sample)(sample), opts.Workers)}
	var reasons []string
	var fitted []estimate.Result
	var fits []resample.Fit
	var unfitted []copula.Family
	for i, err := range errs {
		if err != nil {
			r.Skipped, reasons = append(r.Skipped, Skipped{families[i].Name(), err.Error()}), append(reasons, err.Error())
			unfitted = append(unfitted, families[i])
		} else {
			fitted, fits = append(fitted, results[i]), append(fits, archfit.FitOf(results[i]))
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
	r.Criterion, r.Warnings = order.criterion, append(r.Warnings, order.warnings...)
	for _, e := range order.entries {
		r.Models = append(r.Models, Model{Result: fitted[e.index], Score: e.score})
	}
	r.markCollapses(ctx)
	r.Likeliest = r.likeliest(ctx, unfitted, n, opts.Workers)
	for _, fit := range r.fits() {
		fit.Release()
	}
	r.addOthers(others)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	tested := slices.Concat(r.othersToTest(opts.Test), r.toTest(opts.Test))
	if err := test(ctx, sample, tested, opts); err != nil {
		return nil, err
	}
	for i, m := range r.Ranking() {
		if i == 0 || m.Tests != nil {
			r.Warnings = append(r.Warnings, m.Warnings...)
		}
		if m.Tests == nil {
			continue
		}
		for _, warning := range []string{m.Tests.Warning, m.Tests.SizeWarning} {
			if warning != "" && !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
			}
		}
	}
	return r, nil
}

// toTest returns the models that Options.Test asks for.
func (r *Result) toTest(count int) (models []*Model) {
	for i := range r.Models {
		if m := &r.Models[i]; len(models) < count && (m.SameAs == "" || count >= len(r.Models)) {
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
