package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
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
	data dataFlags
	fit  fitFlags
	familyFlags
}

func (f *fitter) add(command *cobra.Command, moreMethods ...string) {
	f.data.add(command)
	f.fit.add(command, moreMethods...)
	f.familyFlags.add(command)
}

// start checks the family, and does the job for each group of DATA.
func (f *fitter) start(ctx context.Context, sources []string, j job) (err error) {
	if f.given() {
		err = f.settle()
	} else if f.fit.method != nonparametric {
		err = usagef("%v is required", option("family"))
	}
	if err := cmp.Or(err, f.check(f.fit.method)); err != nil {
		return err
	}
	j.data, j.width, j.allColumns = &f.data, copulaWidth, f.notation != ""
	return f.runJob(ctx, sources, j)
}

// estimate fits by the method, with a bootstrap of the given size.
func (f *fitter) estimate(ctx context.Context, in *input, w work, method string, replicates int) (fit estimate.Result, err error) {
	opts := estimate.Options{Method: estimate.Method(method), Replicates: replicates, Seed: f.seed, Workers: w.workers, Progress: w.progress}
	fit, err = f.fitTo(ctx, in, opts)
	in.warnings = append(in.warnings, fit.Warnings...)
	return fit, err
}

// A saver is the command fit.
type saver struct {
	fitter
	margins marginFlags
	save    string
}

func (a *app) fitCommand() *cobra.Command {
	f := &saver{fitter: fitter{app: a}}
	command := &cobra.Command{
		Use:   "fit DATA --family F",
		Short: "Fit one family, with standard errors",
		Long: `Fit one family, with standard errors and 95% intervals.

F may also be tree, gaussian or t. A tree is learnt, unless --tree gives its structure.
--method nonparametric needs no family; if one is given, only its rotation counts.
With --margin, the margins are fitted too, and the model gives amounts. --method ml fits them
and the copula together, and is the only method that allows for --truncated.`,
		Example: `  fitcop fit dataset:loss --family gumbel --save model.json
  fitcop fit dataset:loss --family gumbel --method mpl --censored loss=censored
  fitcop fit dataset:loss --family gumbel --margin lomax --method ml --censored loss=censored
  fitcop fit dataset:loss --method nonparametric
  fitcop fit dataset:danish --tree '(building, (contents, profits))'`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(f.margins.check(), checkTruncation(&f.data, f.fit.method), a.checkSave(f.save)); err != nil {
				return err
			}
			if f.margins.given() || f.fit.method == string(joint.Likelihood) {
				return f.start(command.Context(), args, job{takes: rowsOfAmounts, run: f.fitWithMargins})
			}
			return f.start(command.Context(), args, job{run: f.fitCopula})
		},
	}
	f.add(command, nonparametric, string(joint.Likelihood))
	f.margins.add(command)
	addSave(command, &f.save)
	return command
}

func (f *saver) fitCopula(ctx context.Context, in *input, w work) (report.Document, error) {
	fit, err := f.estimate(ctx, in, w, f.fit.method, f.fit.bootstrap)
	if err != nil {
		return nil, err
	}
	f.warnOfFewReplicates(in, fit)
	if f.save != "" {
		err = saveCopula(fit.Model, f.save, in.data.Columns)
	}
	return report.NewSingleFit(in.data, fit, nil, in.warnings), err
}

func (f *saver) fitWithMargins(ctx context.Context, in *input, w work) (report.Document, error) {
	var opts joint.Options
	if err := f.restrict(&opts, in.data.Columns); err != nil {
		return nil, err
	}
	fit, err := f.fitJoint(ctx, in, w, &f.data, f.fit, &f.margins, opts)
	if err != nil {
		return nil, err
	}
	f.warnOfFewReplicates(in, fit.Dependence)
	if f.save != "" {
		err = fit.Model.Save(f.save, in.data.Columns)
	}
	doc := report.NewFitWithMargins(in.data, fit, in.warnings)
	doc.MarginCells = in.places
	return doc, err
}

func (f *saver) warnOfFewReplicates(in *input, fit estimate.Result) {
	if fit.Uncertainty == nil && f.fit.bootstrap > 0 && f.fit.method != nonparametric {
		in.warnings = append(in.warnings, f.wording.Of(message.New("standard errors need %v or more", message.Replicates.Is("10"))))
	}
}

func saveCopula(model copula.Model, path string, columns []string) error {
	return model.(kinds.Stored).Save(path, columns) // as every kind that a command makes is
}

func addSave(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "save", "", "file to write the fitted model to")
	exclusive(command, "save", "by")
	exclusive(command, "save", "pairs")
}
