package cli

import (
	"context"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/pseudoobs"
)

// checkTruncation refuses truncated data to a method that sees only ranks.
func checkTruncation(data *dataFlags, method string) error {
	if len(data.truncated) > 0 && method != string(joint.Likelihood) {
		return usagef("%v uses ranks, which cannot allow for %v: use %v, which fits the margins and the copula together",
			message.Method.Is(method), message.Truncated, message.Method.Is("ml"))
	}
	return nil
}

// fitJoint fits margins and a copula to a group. opts has what the flags do not.
func (a *app) fitJoint(ctx context.Context, in *input, w work, data *dataFlags, fit fitFlags, margins *marginFlags, opts joint.Options) (*joint.Result, error) {
	columns, err := source.Amounts(in.amounts)
	if err != nil {
		return nil, err
	}
	return a.fitColumns(ctx, columns, in, w, data, fit, margins, opts)
}

// fitColumns is fitJoint for columns that stand in for the group's own.
func (a *app) fitColumns(ctx context.Context, columns []margin.Sample, in *input, w work, data *dataFlags, fit fitFlags, margins *marginFlags, opts joint.Options) (*joint.Result, error) {
	var err error
	if opts.Margins, err = margins.specsOf(in); err != nil {
		return nil, err
	}
	opts.Method, opts.Replicates, opts.Ties, opts.Exact = estimate.Method(fit.method), fit.bootstrap, pseudoobs.Ties(data.ties), data.exact
	opts.Seed, opts.Workers, opts.Progress = a.seed, w.workers, w.progress
	if fit.bootstrap == 0 { // the flag says that it skips the tests, so that needs no warning
		opts.Test = 0
	}
	result, err := joint.Fit(ctx, columns, opts)
	if err == nil {
		in.warnings = append(in.warnings, result.Warnings...)
	}
	return result, err
}
