package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/report"
)

// fitFlags say how to fit.
type fitFlags struct {
	method    string
	bootstrap int
}

func (f *fitFlags) add(command *cobra.Command) {
	choiceFlag(command, command.Flags(), &f.method, "method", "estimator", "kendall")
	countFlag(command.Flags(), &f.bootstrap, "bootstrap", 1000, fitting.MaxReplicates, "replicates for tests; 0 skips them")
}

// singleFlags say how to fit one family to DATA.
type singleFlags struct {
	data   dataFlags
	fit    fitFlags
	family string
}

func (f *singleFlags) add(command *cobra.Command) {
	f.data.add(command)
	f.fit.add(command)
	familyFlag(command, &f.family)
	require(command, "family")
}

func (a *app) fitOne(ctx context.Context, source string, f *singleFlags) (*input, estimate.Result, error) {
	family, err := lookupFamily(f.family)
	if err != nil {
		return nil, estimate.Result{}, err
	}
	in, err := a.load(source, &f.data)
	if err != nil {
		return nil, estimate.Result{}, err
	}
	fit, err := estimate.Fit(ctx, in.sample, family, estimate.Options{Method: estimate.Method(f.fit.method), Workers: a.workers})
	in.warnings = append(in.warnings, fit.Warnings...)
	return in, fit, err
}

func (a *app) fitCommand() *cobra.Command {
	var f singleFlags
	var save string
	command := &cobra.Command{
		Use:     "fit DATA --family F",
		Short:   "Fit one family",
		Example: `  fitcop fit dataset:loss --family gumbel --save model.json`,
		Args:    oneData,
		RunE: func(command *cobra.Command, args []string) error {
			return a.runFit(command.Context(), args[0], &f, save)
		},
	}
	f.add(command)
	command.Flags().StringVar(&save, "save", "", "file to write the fitted model to")
	return command
}

func (a *app) runFit(ctx context.Context, source string, f *singleFlags, save string) error {
	if save != "" {
		if err := atomicfile.CheckDir(filepath.Dir(save)); err != nil {
			return err
		}
	}
	in, fit, err := a.fitOne(ctx, source, f)
	if err != nil {
		return err
	}
	a.warn(in.warnings)
	if err := a.print(report.NewSingleFit(in.data, fit, nil, in.warnings)); err != nil || save == "" {
		return err
	}
	return fit.Copula.Save(save, in.data.Columns)
}

func (a *app) gofCommand() *cobra.Command {
	var f singleFlags
	command := &cobra.Command{
		Use:   "gof DATA --family F",
		Short: "Fit one family and test whether it holds",
		Example: `  fitcop gof dataset:loss --family gumbel
  fitcop gof dataset:loss --family clayton --bootstrap 10000`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error { return a.runGof(command.Context(), args[0], &f) },
	}
	f.add(command)
	return command
}

func (a *app) runGof(ctx context.Context, source string, f *singleFlags) error {
	in, fit, err := a.fitOne(ctx, source, f)
	if err != nil {
		return err
	}
	var tests *gof.Result
	if f.fit.bootstrap > 0 {
		update, erase := a.progress("testing")
		result, err := gof.Test(ctx, in.sample, fit, gof.Options{Replicates: f.fit.bootstrap, Seed: a.seed, Workers: a.workers, Progress: update})
		erase()
		if err != nil {
			return err
		}
		tests = &result
	}
	a.warn(in.warnings)
	return a.print(report.NewSingleFit(in.data, fit, tests, in.warnings))
}
