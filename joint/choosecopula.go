package joint

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// chooseCopula fits, ranks and tests copulas on the ranks.
func (r *Result) chooseCopula(ctx context.Context, sample *pseudoobs.Sample, opts Options) (err error) {
	single := estimate.Options{Method: opts.Method, Replicates: opts.Replicates, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress}
	tested := opts.Test > 0 && (opts.Copula != nil || len(opts.Others) == 1 && opts.Families == nil)
	if tested {
		single.Replicates = 0 // the test's bootstrap serves
	}
	switch {
	case opts.Copula != nil:
		r.Dependence, err = estimate.EvaluateModel(ctx, sample, opts.Copula, single)
	case len(opts.Others) == 1 && opts.Families == nil:
		r.Dependence, err = estimate.FitOther(ctx, sample, opts.Others[0], single)
	case opts.Method == estimate.Nonparametric:
		r.Dependence, err = estimate.FitNonparametric(ctx, sample, append(slices.Clip(opts.Families), copula.Family{})[0].Rotation, single)
	case len(opts.Families) == 1 && len(opts.Others) == 0 && opts.Test == 0:
		r.Dependence, err = estimate.Fit(ctx, sample, opts.Families[0], single)
	default:
		return r.selectCopula(ctx, sample, opts)
	}
	if r.Warnings = append(r.Warnings, r.Dependence.Warnings...); err != nil || !tested {
		return err
	}
	tests, err := gof.Test(ctx, sample, r.Dependence, gof.Options(opts.bootstrap()))
	r.Tests, r.Dependence.Uncertainty = &tests, tests.Uncertainty
	return err
}

func (r *Result) selectCopula(ctx context.Context, sample *pseudoobs.Sample, opts Options) (err error) {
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
		chosen, _ := firstUnrejected(len(tested), func(i int) bool { return tested[i].Rejected() })
		r.Dependence, r.Tests = tested[chosen].Result, tested[chosen].Tests
	} else if opts.Replicates > 0 {
		u, warnings, err := modelfit.Bootstrap(ctx, modelfit.FitOf(r.Dependence), opts.bootstrap())
		if err != nil {
			return err
		}
		r.Dependence.Uncertainty, r.Warnings = (*estimate.Uncertainty)(u), append(r.Warnings, warnings...)
	}
	if slices.ContainsFunc(r.Ranking.Others, func(m selection.Model) bool { return m.Name() == r.Dependence.Name() }) {
		r.Exchangeable = r.Ranking.Models[0].Copula
	}
	return nil
}

func (o Options) bootstrap() resample.Options {
	return resample.Options{Replicates: o.Replicates, Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
}
