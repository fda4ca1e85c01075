package cli

import (
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/selection"
)

type selectFlags struct {
	data            dataFlags
	fit             fitFlags
	families        []string
	criterion, test string
	out             string
}

func (a *app) selectCommand() *cobra.Command {
	var f selectFlags
	command := &cobra.Command{
		Use:   "select DATA",
		Short: "Fit many families, rank them, and test the best",
		Example: `  fitcop select dataset:loss --out out
  fitcop select claims.csv --columns loss,alae --families gumbel,clayton,frank --test all
  fitcop select claims.csv --bootstrap 0 --format json`,
		Args: oneData,
		RunE: func(command *cobra.Command, args []string) error { return a.runSelect(command.Context(), args[0], &f) },
	}
	f.data.add(command)
	f.fit.add(command)
	flags := command.Flags()
	flags.StringSliceVar(&f.families, "families", nil, "candidates, or all (default: those marked by 'fitcop families')")
	choiceFlag(command, flags, &f.criterion, "criterion", "what ranks the models (default bic)", "", "bic", "aic", "kendall")
	flags.StringVar(&f.test, "test", "3", "how many of the best models to test, or all")
	flags.StringVar(&f.out, "out", "", "folder for results.json and the pictures")
	return command
}

func (f *selectFlags) options(a *app) (selection.Options, error) {
	opts := selection.Options{
		Criterion: selection.Criterion(f.criterion), Method: estimate.Method(f.fit.method),
		Test: math.MaxInt, Replicates: f.fit.bootstrap, Seed: a.seed, Workers: a.workers,
	}
	if f.test != "all" {
		var err error
		if opts.Test, err = strconv.Atoi(f.test); err != nil || opts.Test < 0 {
			return opts, usagef("--test takes a whole number or all, not %q", f.test)
		}
	}
	if f.fit.bootstrap == 0 {
		opts.Test = 0
	}
	for _, name := range f.families {
		if name == "all" {
			continue
		}
		family, err := lookupFamily(name)
		if err != nil {
			return opts, err
		}
		opts.Families = addFamilies(opts.Families, family)
	}
	return opts, nil
}

// addFamilies appends those of more that are not yet in the list.
func addFamilies(list []copula.Family, more ...copula.Family) []copula.Family {
	for _, family := range more {
		if !slices.ContainsFunc(list, func(f copula.Family) bool { return f.Name() == family.Name() }) {
			list = append(list, family)
		}
	}
	return list
}

func (a *app) runSelect(ctx context.Context, source string, f *selectFlags) error {
	opts, err := f.options(a)
	if err != nil {
		return err
	}
	if f.out != "" {
		if err := atomicfile.MakeDir(f.out); err != nil {
			return err
		}
	}
	in, err := a.load(source, &f.data)
	if err != nil {
		return err
	}
	if slices.Contains(f.families, "all") {
		opts.Families = addFamilies(selection.Candidates(in.sample, generator.All()), opts.Families...)
	}
	update, erase := a.progress("testing")
	opts.Progress = update
	result, err := selection.Select(ctx, in.sample, opts)
	erase()
	if err != nil {
		return err
	}
	doc := report.NewSelection(in.data, result, append(in.warnings, result.Warnings...))
	a.warn(doc.Warnings)
	if err := a.print(doc); err != nil || f.out == "" {
		return err
	}
	var models []*copula.Copula
	for _, m := range result.Models {
		models = append(models, m.Copula)
	}
	if err := a.writePictures(ctx, f.out, pictureKinds, "png", in.sample, models); err != nil {
		return err
	}
	defer a.note("Results and pictures are in %s", f.out)
	return atomicfile.Write(filepath.Join(f.out, "results.json"), func(w io.Writer) error { return report.Write(w, report.JSON, doc) })
}
