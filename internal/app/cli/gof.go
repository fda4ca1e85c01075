package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/output/report"
)

// A tester is the command gof.
type tester struct {
	fitter
	file  string
	fixed bool
	model copula.Model // from the file
}

func (a *app) gofCommand() *cobra.Command {
	t := &tester{fitter: fitter{app: a}}
	command := &cobra.Command{
		Use:   "gof DATA --family F",
		Short: "Fit one family and test whether it holds",
		Long: `Fit one family and test whether it holds.

With --model FILE --fixed, test that very model instead, and fit nothing. Its parameters must
come from other data, such as last year's.`,
		Example: `  fitcop gof dataset:loss --family gumbel
  fitcop gof dataset:loss --family clayton --bootstrap 10000
  fitcop gof this-year.csv --model last-year.json --fixed`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := needs(command, "model", "fixed"); err != nil {
				return err
			}
			j := job{data: &t.data, width: copulaWidth, run: t.test}
			if !command.Flags().Changed("model") {
				return t.start(command.Context(), args, j)
			}
			m, err := loadFile(t.file)
			if err != nil {
				return err
			}
			if err := m.needsCopula("gof"); err != nil {
				return err
			}
			t.model, j.columns, j.allColumns = m.copula, m.columns, true
			if t.adopt(t.model); !t.fixed && t.family.Base.Name == nonparametric {
				return usagef("a nonparametric model has no family to refit; test it with %v", option("fixed"))
			}
			return t.runJob(command.Context(), args, j)
		},
	}
	t.add(command)
	command.Flags().StringVar(&t.file, "model", "", "model file whose family is tested, in place of --family")
	command.Flags().BoolVar(&t.fixed, "fixed", false, "test the parameters of --model as they are, with no refit")
	exclusive(command, "model", "family")
	exclusive(command, "model", "tree")
	exclusive(command, "fixed", "method")
	return command
}

// subject returns what is to be tested.
func (t *tester) subject(ctx context.Context, in *input, w work) (estimate.Result, error) {
	if t.fixed {
		fit, err := estimate.EvaluateModel(ctx, in.sample, t.model, estimate.Options{Workers: w.workers})
		in.warnings = append(in.warnings, fit.Warnings...)
		return fit, err
	}
	if t.model != nil {
		in.warnings = append(in.warnings, message.New("the model's family is refitted and tested, not its parameters; %v tests %v as it is", option("fixed"), t.model).For(ctx))
	}
	return t.estimate(ctx, in, w, t.fit.method, 0)
}

func (t *tester) test(ctx context.Context, in *input, w work) (report.Document, error) {
	fit, err := t.subject(ctx, in, w)
	if err != nil {
		return nil, err
	}
	if t.fit.bootstrap == 0 {
		in.warnings = append(in.warnings, message.New("%v skips the tests", message.Replicates.Is("0")).For(ctx))
		return report.NewTestedFit(in.data, fit, nil, in.warnings), nil
	}
	tests, err := gof.Test(ctx, in.sample, fit, gof.Options{Replicates: t.fit.bootstrap, Seed: t.seed, Workers: w.workers, Progress: w.progress})
	if err != nil {
		return nil, err
	}
	fit.Uncertainty = tests.Uncertainty
	in.warnings = append(in.warnings, lists.Filter([]string{tests.Warning, tests.SizeWarning}, func(w string) bool { return w != "" })...)
	return report.NewTestedFit(in.data, fit, &tests, in.warnings), nil
}
