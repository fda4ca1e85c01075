package cli

import (
	"context"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/internal/resample"
)

// fitFlags say how to fit.
type fitFlags struct {
	method    string
	bootstrap int
}

func (f *fitFlags) add(command *cobra.Command, moreMethods ...string) {
	choiceFlag(command, command.Flags(), &f.method, "method", "estimator", append([]string{"kendall", "mpl", "itau"}, moreMethods...)...)
	countFlag(command.Flags(), &f.bootstrap, "bootstrap", 1000, resample.MaxReplicates, "replicates for tests and standard errors; 0 skips them")
}

const nonparametric = string(estimate.Nonparametric)

// A fitter is a command that fits one family.
type fitter struct {
	*app
	data   dataFlags
	fit    fitFlags
	name   string
	family copula.Family
}

func (f *fitter) add(command *cobra.Command, moreMethods ...string) {
	f.data.add(command)
	f.fit.add(command, moreMethods...)
	familyFlag(command, &f.name)
}

// start checks the family, and does the job for each group of DATA.
func (f *fitter) start(ctx context.Context, sources []string, j job) (err error) {
	if f.name != "" {
		f.family, err = lookupFamily(f.name)
	} else if f.fit.method != nonparametric {
		err = usagef("--family is required")
	}
	if err != nil {
		return err
	}
	if ranges, err := f.family.Ranges(2); err == nil && f.fit.method != nonparametric {
		if err := fitting.CheckMethod(fitting.Method(f.fit.method), len(ranges)); err != nil {
			return usagef("%s: %w", f.name, err)
		}
	}
	j.data = &f.data
	return f.runJob(ctx, sources, j)
}

// estimate fits by the method, with a bootstrap of the given size.
func (f *fitter) estimate(ctx context.Context, in *input, w work, method string, replicates int) (fit estimate.Result, err error) {
	opts := estimate.Options{Method: estimate.Method(method), Replicates: replicates, Seed: f.seed, Workers: w.workers, Progress: w.progress}
	if method == nonparametric {
		fit, err = estimate.FitNonparametric(ctx, in.sample, f.family.Rotation, opts)
	} else {
		fit, err = estimate.Fit(ctx, in.sample, f.family, opts)
	}
	in.warnings = append(in.warnings, fit.Warnings...)
	return fit, err
}

func (a *app) fitCommand() *cobra.Command {
	f := &fitter{app: a}
	var save string
	run := func(ctx context.Context, in *input, w work) (report.Document, error) {
		fit, err := f.estimate(ctx, in, w, f.fit.method, f.fit.bootstrap)
		if err != nil {
			return nil, err
		}
		if fit.Uncertainty == nil && f.fit.bootstrap > 0 && f.fit.method != nonparametric {
			in.warnings = append(in.warnings, "standard errors need --bootstrap 10 or more")
		}
		if save != "" {
			err = fit.Copula.Save(save, in.data.Columns)
		}
		return report.NewSingleFit(in.data, fit, nil, in.warnings), err
	}
	command := &cobra.Command{
		Use:   "fit DATA --family F",
		Short: "Fit one family, with standard errors",
		Long: `Fit one family, with standard errors and 95% intervals.

--method nonparametric needs no family; if one is given, only its rotation counts.`,
		Example: `  fitcop fit dataset:loss --family gumbel --save model.json
  fitcop fit dataset:loss --family gumbel --method mpl --censored loss=censored
  fitcop fit dataset:loss --method nonparametric`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkSave(save, args[0]); err != nil {
				return err
			}
			return f.start(command.Context(), args, job{run: run})
		},
	}
	f.add(command, nonparametric)
	command.Flags().StringVar(&save, "save", "", "file to write the fitted model to")
	command.MarkFlagsMutuallyExclusive("save", "by")
	command.MarkFlagsMutuallyExclusive("save", "pairs")
	return command
}

// checkSave reports, before any work, why the model could not be saved.
func checkSave(path, source string) error {
	target, targetErr := os.Stat(path)
	data, dataErr := os.Stat(source)
	switch {
	case path == "":
		return nil
	case path == "-":
		return usagef("--save takes the name of a file")
	case targetErr == nil && dataErr == nil && os.SameFile(target, data):
		return usagef("--save would overwrite the data, %s", source)
	}
	return atomicfile.CheckDir(filepath.Dir(path))
}
