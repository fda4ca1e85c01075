package cli

import (
	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/kendall"
)

func (a *app) kendallCommand() *cobra.Command {
	var data dataFlags
	var at numbers
	command := &cobra.Command{
		Use:     "kendall DATA",
		Short:   "Print the empirical Kendall function K_n and Kendall's tau-b",
		Example: `  fitcop kendall dataset:loss --at 0.05,0.1,0.25,0.5`,
		Args:    oneData,
		RunE:    func(_ *cobra.Command, args []string) error { return a.runKendall(args[0], &data, at) },
	}
	data.add(command)
	command.Flags().Var(&at, "at", "levels w between 0 and 1 (default 0, 0.05, …, 1)")
	return command
}

func (a *app) runKendall(source string, data *dataFlags, at []float64) error {
	const steps = 20
	if len(at) == 0 {
		for i := range steps + 1 {
			at = append(at, float64(i)/steps)
		}
	}
	in, err := a.load(source, data)
	if err != nil {
		return err
	}
	k, values := kendall.Estimate(in.sample, kendall.Options{Workers: a.workers}), make([]float64, len(at))
	for i, w := range at {
		if values[i], err = k.At(w); err != nil {
			return usagef("--at: %w", err)
		}
	}
	if s := (*ranked.Sample)(in.sample); s.Incomplete() && s.Tied() {
		in.warnings = append(in.warnings, "tied values do not count as below each other in K_n; --ties random breaks them")
	}
	a.warn(in.warnings)
	return a.print(report.NewKendall(in.data, at, values, kendall.Tau(in.sample, a.workers), in.warnings))
}

func (a *app) pobsCommand() *cobra.Command {
	var data dataFlags
	command := &cobra.Command{
		Use:     "pobs DATA",
		Short:   "Write the pseudo-observations, ranks over n + 1, as CSV",
		Example: `  fitcop pobs dataset:loss --ties average`,
		Args:    oneData,
		RunE: func(_ *cobra.Command, args []string) error {
			in, err := a.load(args[0], &data)
			if err != nil {
				return err
			}
			a.warn(in.warnings)
			if err := report.WriteHeader(a.stdout, in.data.Columns); err != nil {
				return err
			}
			return report.WriteRows(a.stdout, in.sample.Uniforms())
		},
	}
	data.add(command)
	return command
}
