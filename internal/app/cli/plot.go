package cli

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// pictureKinds returns the names of the pictures of all kinds of copula.
func pictureKinds() []string {
	all := append(plots.Kinds(), plots.Tree, plots.TauMatrix, plots.NodeK, plots.NodeQQ)
	return lists.Map(all, func(kind plots.Kind) string { return string(kind) })
}

func (a *app) plotCommand() *cobra.Command {
	f := &fitter{app: a}
	var pictures pictureFlags
	var kindsGiven bool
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
		if first := &models[0]; slices.Contains(plots.KindsOf(first.Model), plots.Tree) && f.fit.bootstrap > 0 && slices.Contains(pictures.kinds, string(plots.Tree)) {
			tests, err := gof.Test(ctx, in.sample, first.Result, gof.Options{Replicates: f.fit.bootstrap, Seed: a.seed, Workers: w.workers, Progress: w.progress})
			if err != nil {
				return nil, err
			}
			first.Tests = &tests // for the nodes' p-values
		}
		written, err := pictures.draw(ctx, a.copulaDrawings(&pictures, in.sample, "", w, func(kind plots.Kind) []selection.Model {
			if kindsGiven || slices.Contains(plots.KindsOf(models[0].Model), kind) {
				return models
			}
			return nil
		}), w)
		if err != nil {
			return nil, err
		}
		if err := w.folder.Store(filesOf(written)...); err != nil {
			return nil, err
		}
		paths := lists.Map(written, func(p picture) string { return filepath.Join(w.folder.Dir, p.name) })
		return report.NewFiles(in.data, paths, in.warnings), nil
	}
	command := &cobra.Command{
		Use:   "plot DATA --family F --out DIR",
		Short: "Fit one family and draw its diagnostic pictures",
		Long: `Fit one family, draw its diagnostic pictures, and list their files.

Of the default pictures, those that apply to the family are drawn.
--method nonparametric draws the nonparametric fit, beside the family if one is given.`,
		Example: `  fitcop plot dataset:loss --family gumbel --out out --kind k,qq --image pdf
  fitcop plot dataset:danish --family tree --out out --bootstrap 199`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error {
			if err := pictures.check(); err != nil {
				return err
			}
			if kindsGiven = command.Flags().Changed("kind"); pictures.out == "" {
				return usagef("%v is required", option("out"))
			}
			asked := func(name string) bool { return slices.Contains(pictures.files(), name) }
			return f.start(command.Context(), args, job{out: output{dir: pictures.out, isPicture: asked}, run: run})
		},
	}
	f.add(command, nonparametric)
	pictures.add(command, "folder for the pictures", pictureKinds(), string(plots.Comparison))
	return command
}

// copulaDrawings returns the pictures of a sample, in the order of f.kinds. shown gives the
// models of each, or nil to leave it out.
func (a *app) copulaDrawings(f *pictureFlags, sample *pseudoobs.Sample, criterion selection.Criterion, w work, shown func(plots.Kind) []selection.Model) []drawing {
	opts, wanted := plots.Options{Seed: a.seed, Workers: w.workers, Criterion: criterion}, *f
	wanted.kinds = slices.DeleteFunc(slices.Clone(f.kinds), func(kind string) bool { return shown(plots.Kind(kind)) == nil })
	return wanted.drawings(func(ctx context.Context, kind string) (figure, error) {
		return plots.Draw(ctx, plots.Kind(kind), sample, shown(plots.Kind(kind)), opts)
	})
}

// shownOf returns the models that a picture of a ranking shows, or nil if it has no subject.
// The pictures of an Archimedean copula keep to those, whichever kind is best.
func shownOf(r *selection.Result, kind plots.Kind) []selection.Model {
	switch {
	case kind == plots.Comparison:
		return r.Ranking()
	case slices.Contains(plots.Kinds(), kind):
		return r.Models
	}
	for _, m := range r.Others {
		if m.SameAs == "" && slices.Contains(plots.KindsOf(m.Model), kind) {
			return []selection.Model{m}
		}
	}
	return nil
}
