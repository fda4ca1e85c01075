package joint

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/tree"
)

// chooseCopula fits, ranks and tests copulas on the ranks.
func (r *Result) chooseCopula(ctx context.Context, sample *pseudoobs.Sample, opts Options) (err error) {
	single := estimate.Options{Method: opts.Method, Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress}
	switch {
	case opts.Copula != nil:
		if r.Dependence, err = estimate.EvaluateModel(ctx, sample, opts.Copula, single); err == nil && opts.Test > 0 {
			err = r.testCopula(ctx, sample, opts)
		}
	case len(opts.Others) == 1 && opts.Families == nil:
		if opts.Test > 0 {
			single.Replicates = 0 // the test's bootstrap serves
		}
		if r.Dependence, err = estimate.FitOther(ctx, sample, opts.Others[0], single); err == nil && opts.Test > 0 {
			err = r.testCopula(ctx, sample, opts)
		}
	case opts.Method == estimate.Nonparametric:
		r.Dependence, err = estimate.FitNonparametric(ctx, sample, append(slices.Clip(opts.Families), copula.Family{})[0].Rotation, single)
	case len(opts.Families) == 1 && len(opts.Others) == 0 && opts.Test == 0:
		r.Dependence, err = estimate.Fit(ctx, sample, opts.Families[0], single)
	default:
		return r.selectCopula(ctx, sample, opts, single)
	}
	r.Warnings = append(r.Warnings, r.Dependence.Warnings...)
	return err
}

func (r *Result) testCopula(ctx context.Context, sample *pseudoobs.Sample, opts Options) error {
	tests, err := gof.Test(ctx, sample, r.Dependence, gof.Options{Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress})
	r.Tests, r.Dependence.Uncertainty = &tests, tests.Uncertainty
	return err
}

func (r *Result) selectCopula(ctx context.Context, sample *pseudoobs.Sample, opts Options, single estimate.Options) (err error) {
	r.Ranking, err = selection.Select(ctx, sample, selection.Options{
		Families: opts.Families, Others: opts.Others, Method: opts.Method, Test: opts.Test, Replicates: opts.Replicates,
		Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress,
	})
	if err != nil {
		return err
	}
	r.Dependence, r.Warnings = r.Ranking.Best().Result, append(r.Warnings, r.Ranking.Warnings...)
	tested := slices.DeleteFunc(r.Ranking.Ranking(), func(m selection.Model) bool { return m.Tests == nil || m.SameAs != "" })
	if len(tested) > 0 {
		chosen, others := standing(len(tested), func(i int) bool { return tested[i].Rejected() })
		r.Dependence, r.Tests = tested[chosen].Result, tested[chosen].Tests
		for _, i := range others {
			r.Alternatives = append(r.Alternatives, tested[i].Model)
		}
	} else if opts.Replicates > 0 {
		r.Dependence, err = withUncertainty(ctx, sample, r.Dependence, single)
	}
	if r.Dependence.Copula == nil {
		r.Exchangeable = r.Ranking.Models[0].Copula
	}
	return err
}

// withUncertainty fits the family of a fit again, now with a bootstrap.
func withUncertainty(ctx context.Context, sample *pseudoobs.Sample, fit estimate.Result, opts estimate.Options) (estimate.Result, error) {
	if fit.Copula != nil {
		return estimate.Fit(ctx, sample, fit.Copula.Family(), opts)
	}
	family := estimate.Other{Name: fit.Name()}
	if t, ok := fit.Model.(*tree.Tree); ok {
		family.Structure = new(t.Root())
	}
	return estimate.FitOther(ctx, sample, family, opts)
}
