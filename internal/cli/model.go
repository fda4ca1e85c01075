package cli

import (
	"math"
	"slices"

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

// loadModel returns the copula, and the names of its columns if a file has them.
func (a *app) loadModel(command *cobra.Command, f *modelFlags) (c *copula.Copula, columns []string, err error) {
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
	hint := signHint(family, f.params, f.dim)
	switch {
	case err != nil && hint != "":
		return nil, nil, usagef("%w; %s", err, hint)
	case err != nil:
		return nil, nil, usageError{err}
	case hint != "":
		a.note("note: the parameters are those of %s before its rotation; %s", family.Base.Name, hint)
	}
	return c, nil, nil
}

// signHint translates parameters that may follow VineCopula, which negates those
// of a family that is rotated by 90 or 270 degrees. It is empty for any others.
func signHint(family copula.Family, params numbers, d int) string {
	if family.Rotation != copula.Rotate90 && family.Rotation != copula.Rotate270 {
		return ""
	}
	positive := slices.Clone(params)
	for i, value := range params {
		positive[i] = math.Abs(value)
	}
	if slices.Equal(positive, params) {
		return ""
	}
	if _, err := family.New(positive, d); err != nil {
		return ""
	}
	return "with VineCopula's signs this means --params " + positive.String()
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
			c, _, err := a.loadModel(command, &model)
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
