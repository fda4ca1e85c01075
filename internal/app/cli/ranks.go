package cli

import (
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/output/report"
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
		RunE: func(command *cobra.Command, args []string) error {
			const steps = 20 // of 0.05, as the help of --at says
			if len(at) == 0 {
				for i := range steps + 1 {
					at = append(at, float64(i)/steps)
				}
			}
			for _, w := range at {
				if !(w >= 0 && w <= 1) {
					return usagef("%v takes levels between 0 and 1, not %v", option("at"), w)
				}
			}
			return a.runJob(command.Context(), args, job{data: &data, width: tauWidth(report.Format(a.format)), run: func(ctx context.Context, in *input, w work) (report.Document, error) {
				return empiricalKendall(ctx, in, at, w)
			}})
		},
	}
	data.add(command)
	command.Flags().Var(&at, "at", "levels w between 0 and 1 (default 0, 0.05, …, 1)")
	return command
}

func empiricalKendall(ctx context.Context, in *input, at []float64, w work) (_ report.Document, err error) {
	k, values := kendall.Estimate(in.sample, kendall.Options{Workers: w.workers}), make([]float64, len(at))
	for i, level := range at {
		if values[i], err = k.At(level); err != nil {
			return nil, err
		}
	}
	in.warnings = append(in.warnings, kendall.Warnings(ctx, in.sample)...)
	return report.NewKendall(in.data, at, values, kendall.Tau(in.sample, w.workers), in.warnings), nil
}

func (a *app) pobsCommand() *cobra.Command {
	var data dataFlags
	command := &cobra.Command{
		Use:     "pobs DATA",
		Short:   "Write the pseudo-observations, ranks over n + 1, as CSV",
		Example: `  fitcop pobs dataset:loss --ties average`,
		Args:    oneData,
		RunE: func(command *cobra.Command, args []string) error {
			a.format = string(report.CSV)
			return a.runJob(command.Context(), args, job{data: &data, run: func(_ context.Context, in *input, _ work) (report.Document, error) {
				rows := report.Rows{Names: in.data.Columns, Values: in.sample.Uniforms()}
				if data.pairs { // so that all pairs fit under one header
					rows.Names = []string{"u1", "u2"}
				} else if in.places != nil { // and all groups
					rows = report.Rows{Names: in.names, Values: widen(rows.Values, in.places)}
				}
				return rows, nil
			}})
		},
	}
	data.add(command)
	return command
}

// widen returns the columns at the places, and an empty one for a place of −1.
func widen(values *mat.Dense, places []int) *mat.Dense {
	n, _ := values.Dims()
	wide := mat.NewDense(n, len(places), slices.Repeat([]float64{math.NaN()}, n*len(places)))
	for k, j := range places {
		if j >= 0 {
			wide.SetCol(k, mat.Col(nil, j, values))
		}
	}
	return wide
}
