package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// pictureKinds returns the names of a copula's pictures.
func pictureKinds() []string {
	var names []string
	for _, kind := range plots.Kinds() {
		names = append(names, string(kind))
	}
	return names
}

func (a *app) plotCommand() *cobra.Command {
	f := &fitter{app: a}
	var pictures pictureFlags
	run := func(ctx context.Context, in *input, w work) (report.Document, error) {
		methods := []string{f.fit.method}
		if f.fit.method == nonparametric && f.name != "" {
			methods = []string{"kendall", nonparametric}
		}
		var models []selection.Model
		for _, method := range methods {
			fit, err := f.estimate(ctx, in, w, method, 0)
			if err != nil {
				return nil, err
			}
			models = append(models, selection.Model{Result: fit})
		}
		if err := atomicfile.MakeDir(w.folder.Dir); err != nil {
			return nil, err
		}
		written, err := pictures.write(ctx, a.copulaDrawings(&pictures, in.sample, models, "", w), w)
		if err != nil {
			return nil, err
		}
		paths := make([]string, len(written))
		for i, p := range written {
			paths[i] = p.path
		}
		return report.NewFiles(in.data, paths, in.warnings), nil
	}
	command := &cobra.Command{
		Use:   "plot DATA --family F --out DIR",
		Short: "Fit one family and draw its diagnostic pictures",
		Long: `Fit one family, draw its diagnostic pictures, and list their files.

--method nonparametric draws the nonparametric fit, beside the family if one is given.`,
		Example: `  fitcop plot dataset:loss --family gumbel --out out --kind k,qq --image pdf`,
		Args:    oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := pictures.check(); err != nil {
				return err
			}
			if pictures.out == "" {
				return usagef("--out is required")
			}
			return f.start(command.Context(), args, job{out: pictures.out, run: run})
		},
	}
	f.add(command, nonparametric)
	pictures.add(command, "folder for the pictures", pictureKinds(), string(plots.Comparison))
	return command
}

// copulaDrawings returns the pictures of a sample and its models, in the order of f.kinds.
func (a *app) copulaDrawings(f *pictureFlags, sample *pseudoobs.Sample, models []selection.Model, criterion selection.Criterion, w work) []drawing {
	opts := plots.Options{Seed: a.seed, Workers: w.workers, Criterion: criterion}
	return f.drawings(func(ctx context.Context, kind string) (figure, error) {
		return plots.Draw(ctx, plots.Kind(kind), sample, models, opts)
	})
}
