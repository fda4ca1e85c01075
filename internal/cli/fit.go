package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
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

func (f *fitFlags) add(command *cobra.Command, moreMethods ...string) {
	choiceFlag(command, command.Flags(), &f.method, "method", "estimator", append([]string{"kendall", "mpl", "itau"}, moreMethods...)...)
	countFlag(command.Flags(), &f.bootstrap, "bootstrap", 1000, fitting.MaxReplicates, "replicates for tests and standard errors; 0 skips them")
}

const nonparametric = string(estimate.Nonparametric)

// singleFlags say how to fit one family to DATA.
type singleFlags struct {
	data   dataFlags
	fit    fitFlags
	family string
}

func (f *singleFlags) add(command *cobra.Command, moreMethods ...string) {
	f.data.add(command)
	f.fit.add(command, moreMethods...)
	familyFlag(command, &f.family)
}

// fitOne reads DATA and fits it, with a bootstrap of the given size.
func (a *app) fitOne(ctx context.Context, source string, f *singleFlags, replicates int) (in *input, fit estimate.Result, err error) {
	var family copula.Family
	if f.family != "" {
		family, err = lookupFamily(f.family)
	} else if f.fit.method != nonparametric {
		err = usagef("--family is required")
	}
	if err == nil {
		in, err = a.load(source, &f.data)
	}
	if err != nil {
		return nil, fit, err
	}
	update, erase := a.progress("standard errors")
	defer erase()
	opts := estimate.Options{Method: estimate.Method(f.fit.method), Replicates: replicates, Seed: a.seed, Workers: a.workers, Progress: update}
	if f.fit.method == nonparametric {
		fit, err = estimate.FitNonparametric(ctx, in.sample, family.Rotation, opts)
	} else {
		fit, err = estimate.Fit(ctx, in.sample, family, opts)
	}
	in.warnings = append(in.warnings, fit.Warnings...)
	return in, fit, err
}

func (a *app) fitCommand() *cobra.Command {
	var f singleFlags
	var save string
	command := &cobra.Command{
		Use:   "fit DATA --family F",
		Short: "Fit one family",
		Example: `  fitcop fit dataset:loss --family gumbel --save model.json
  fitcop fit dataset:loss --family gumbel --method mpl --censored loss=censored
  fitcop fit dataset:loss --method nonparametric`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error {
			return a.runFit(command.Context(), args[0], &f, save)
		},
	}
	f.add(command, nonparametric)
	command.Flags().StringVar(&save, "save", "", "file to write the fitted model to")
	return command
}

func (a *app) runFit(ctx context.Context, source string, f *singleFlags, save string) error {
	if save != "" {
		if err := atomicfile.CheckDir(filepath.Dir(save)); err != nil {
			return err
		}
	}
	in, fit, err := a.fitOne(ctx, source, f, f.fit.bootstrap)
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
	in, fit, err := a.fitOne(ctx, source, f, 0)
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
		tests, fit.Uncertainty = &result, result.Uncertainty
	}
	a.warn(in.warnings)
	return a.print(report.NewSingleFit(in.data, fit, tests, in.warnings))
}
