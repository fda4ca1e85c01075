package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/selection"
)

// A selector is the command select.
type selector struct {
	*app
	data            dataFlags
	fit             fitFlags
	store           store[report.Selection]
	families        []string
	criterion, test string
	save            string

	opts selection.Options
}

func (a *app) selectCommand() *cobra.Command {
	s := &selector{app: a}
	s.store.resumer.Usable = func(doc report.Selection) bool { return len(doc.Models) > 0 }
	command := &cobra.Command{
		Use:   "select DATA [DATA …]",
		Short: "Fit many families, rank them, and test the best",
		Example: `  fitcop select dataset:loss --out out
  fitcop select claims.xlsx --columns loss,alae --families gumbel,clayton,frank --test all
  fitcop select portfolio.csv --by line --out out --resume --format csv`,
		Args: arguments(1, math.MaxInt, "at least one DATA: a file, - or dataset:NAME"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(s.parse(), a.checkSave(s.save)); err != nil {
				return err
			}
			if s.save != "" && len(args) > 1 {
				return usagef("%v takes one DATA", option("save"))
			}
			return s.store.run(command, a, args, job{data: &s.data, width: copulaWidth, run: s.selectOne})
		},
	}
	s.data.add(command)
	s.fit.add(command)
	s.store.add(command, pictureKinds())
	flags := command.Flags()
	flags.StringSliceVar(&s.families, "families", nil, "candidates, or all (default: those marked by 'fitcop families' and their rotations, and tree, gaussian and t)")
	complete(command, "families", append(familyNames(), "all"))
	choiceFlag(command, flags, &s.criterion, "criterion", "what ranks the models (default bic)", "", "bic", "aic", "kendall")
	flags.StringVar(&s.test, "test", "3", "how many of the best models to test, or all")
	addSave(command, &s.save)
	return command
}

// parse turns the flags into the library's options.
func (s *selector) parse() error {
	tested, err := parseTest(s.test, s.fit.bootstrap)
	if err != nil {
		return err
	}
	s.opts = selection.Options{
		Criterion: selection.Criterion(s.criterion), Method: estimate.Method(s.fit.method),
		Test: tested, Replicates: s.fit.bootstrap, Seed: s.seed,
	}
	for _, name := range s.families {
		if name == "all" {
			s.opts.All = true
			continue
		}
		c := familyFlags{name: name}
		if err := c.settle(); err != nil {
			return err
		}
		c.addTo(&s.opts)
	}
	if s.opts.Others != nil && s.opts.Families == nil && !s.opts.All {
		// A ranking has at least one Archimedean model, and this one costs nothing.
		independence, err := lookupFamily("independence")
		s.opts.Families = []copula.Family{independence}
		return err
	}
	return nil
}

// fingerprint identifies all that decides a group's results.
func (s *selector) fingerprint(in *input) string {
	return batch.Fingerprint(
		version(), in.digest, s.data.fingerprint(), fmt.Sprintf("%q", s.families), s.criterion,
		fmt.Sprintf("%+v %d %d", s.fit, s.opts.Test, s.seed), s.store.fingerprint(),
	)
}

func (s *selector) selectOne(ctx context.Context, in *input, w work) (report.Document, error) {
	always := s.store.pictureFlags // the other pictures depend on what was fitted
	always.kinds = slices.DeleteFunc(slices.Clone(always.kinds), func(kind string) bool { return !slices.Contains(plots.Kinds(), plots.Kind(kind)) })
	if doc, found := s.store.find(w, s.fingerprint(in), always.files()); found && s.save == "" {
		in.warnings, doc.Wording = doc.Warnings, s.wording
		return doc, nil
	}
	opts := s.opts
	opts.Workers, opts.Progress = w.workers, w.progress
	result, err := selection.Select(ctx, in.sample, opts)
	if err != nil {
		return nil, err
	}
	in.warnings = append(in.warnings, result.Warnings...)
	if s.save != "" {
		if err := saveCopula(result.Best().Model, s.save, in.data.Columns); err != nil {
			return nil, err
		}
	}
	doc := report.NewSelection(in.data, result, in.warnings)
	doc.Wording = s.wording
	if w.folder.Dir == "" {
		return doc, nil
	}
	doc.Fingerprint = s.fingerprint(in)
	drawings := s.copulaDrawings(&s.store.pictureFlags, in.sample, result.Criterion, w, func(kind plots.Kind) []selection.Model { return shownOf(result, kind) })
	return doc, s.store.write(ctx, in, w, doc, drawings, doc.WritePage)
}
