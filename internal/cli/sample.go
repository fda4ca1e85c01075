package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/matrix"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/internal/table"
	"github.com/fitcop/fitcop/pseudoobs"
)

// mostDraws is where a float64, in which counts are parsed, stops holding every whole number.
const mostDraws = 1 << 53

type sampleFlags struct {
	model   modelFlags
	data    fileFlags
	rows    int
	margins string
	given   []string
}

func (a *app) sampleCommand() *cobra.Command {
	var f sampleFlags
	command := &cobra.Command{
		Use:   "sample MODEL -n N",
		Short: "Write draws from a model as CSV",
		Long:  "Write draws from a model as CSV, in constant memory.\n\n" + modelHelp,
		Example: `  fitcop sample --family clayton --tau 0.5 --dim 3 -n 1000
  fitcop sample --family gumbel --params 1.46 -n 1000 --margins dataset:loss --given loss=0.99`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error { return a.runSample(command, &f) },
	}
	f.model.add(command)
	f.data.add(command)
	flags := command.Flags()
	flags.VarP(count{&f.rows, mostDraws}, "rows", "n", "number of draws")
	flags.StringVar(&f.margins, "margins", "", "DATA whose empirical margins give the draws their scale; none exceeds the largest value seen")
	flags.StringSliceVar(&f.given, "given", nil, "COLUMN=U: draw given that the column is at its quantile U (repeatable)")
	require(command, "rows")
	return command
}

func (a *app) runSample(command *cobra.Command, f *sampleFlags) error {
	if err := needs(command, "margins", "columns", "censored", "event", "missing"); err != nil {
		return err
	}
	c, names, err := a.loadModel(command, &f.model)
	if err != nil {
		return err
	}
	var margins *pseudoobs.Margins
	if f.margins != "" {
		if margins, names, err = a.loadMargins(command.Context(), f, names, c.Dim()); err != nil {
			return err
		}
	}
	for j := len(names); j < c.Dim(); j++ {
		names = append(names, "u"+strconv.Itoa(j+1))
	}
	opts := copula.SampleOptions{Seed: a.seed, Workers: a.workers}
	if opts.Given, err = parseGiven(f.given, names); err != nil {
		return err
	}
	// An empty stream checks the options before anything is written.
	if err := c.Stream(command.Context(), 0, opts, nil); err != nil {
		return usageError{err}
	}
	if err := report.WriteHeader(a.stdout, names); err != nil {
		return err
	}
	return c.Stream(command.Context(), f.rows, opts, func(piece *mat.Dense) (err error) {
		if margins != nil {
			if piece, err = margins.Quantiles(piece); err != nil {
				return err
			}
		}
		return report.WriteRows(a.stdout, piece)
	})
}

// loadMargins reads the columns that --columns names, or else those that the
// model was fitted to.
func (a *app) loadMargins(ctx context.Context, f *sampleFlags, fitted []string, d int) (*pseudoobs.Margins, []string, error) {
	opts, err := f.data.options()
	if err != nil {
		return nil, nil, err
	}
	if len(opts.Columns) == 0 {
		opts.Columns = fitted
	}
	t, err := a.readWhole(ctx, f.margins, opts)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Columns) != d {
		return nil, nil, fmt.Errorf("%s has %d columns (%s), but the model has dimension %d; choose with --columns",
			f.margins, len(t.Columns), strings.Join(t.Names, ", "), d)
	}
	t.Reorder(fitted) // a rotated copula tells its columns apart
	censored, err := t.Censored()
	if err != nil {
		return nil, nil, err
	}
	margins, err := pseudoobs.NewMargins(matrix.Columns(t.Columns), censored)
	return margins, t.Names, err
}

func parseGiven(settings, names []string) (map[int]float64, error) {
	given, positions := map[int]float64{}, make([]int, len(names))
	for j := range positions {
		positions[j] = j + 1
	}
	for _, setting := range settings {
		name, text := cutLast(setting, "=")
		u, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, usagef("--given takes COLUMN=U, not %q", setting)
		}
		j := table.IndexAmong(names, positions, name)
		if j < 0 {
			return nil, usagef("--given: there is no column %q; the columns are %s", name, strings.Join(names, ", "))
		}
		if _, twice := given[j]; twice {
			return nil, usagef("--given names column %s twice", names[j])
		}
		given[j] = u
	}
	return given, nil
}
