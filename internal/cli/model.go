package cli

import (
	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/report"
)

const modelHelp = "MODEL is --family F --params p1,p2 --dim D, with --tau T in place of --params; or --model FILE."

// modelFlags name a copula.
type modelFlags struct {
	family, file string
	params       numbers
	tau          float64
	dim          int
}

func (f *modelFlags) add(command *cobra.Command) {
	flags := command.Flags()
	familyFlag(command, &f.family)
	flags.Var(&f.params, "params", "the family's parameters, in the order of 'fitcop families'")
	flags.Float64Var(&f.tau, "tau", 0, "Kendall's tau, in place of the parameter")
	flags.IntVar(&f.dim, "dim", 2, "dimension")
	flags.StringVar(&f.file, "model", "", "model file written by 'fitcop fit --save'")
	command.MarkFlagsOneRequired("family", "model")
	for _, pair := range [][]string{{"params", "tau"}, {"model", "family"}, {"model", "params"}, {"model", "tau"}, {"model", "dim"}} {
		command.MarkFlagsMutuallyExclusive(pair...)
	}
}

// load returns the copula, and the names of its columns if a file has them.
func (f *modelFlags) load(command *cobra.Command) (c *copula.Copula, columns []string, err error) {
	if command.Flags().Changed("model") {
		return copula.Load(f.file)
	}
	family, err := lookupFamily(f.family)
	if err != nil {
		return nil, nil, err
	}
	if command.Flags().Changed("tau") {
		c, err = family.AtTau(f.tau, f.dim)
	} else {
		c, err = family.New(f.params, f.dim)
	}
	if err != nil {
		return nil, nil, usageError{err}
	}
	return c, nil, nil
}

func (a *app) describeCommand() *cobra.Command {
	var model modelFlags
	command := &cobra.Command{
		Use:   "describe MODEL",
		Short: "Print a model's measures of dependence",
		Long:  "Print a model's tau, rho, tail coefficients, largest dimension and singular part.\n\n" + modelHelp,
		Example: `  fitcop describe --family gumbel --tau 0.5
  fitcop describe --family clayton --params -0.3 --dim 4`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error {
			c, _, err := model.load(command)
			if err != nil {
				return err
			}
			doc := report.NewDescription(c)
			a.warn(doc.Warnings)
			return a.print(doc)
		},
	}
	model.add(command)
	return command
}
