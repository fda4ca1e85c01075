package cli

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/batch"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/selection"
)

// A selector is the command select.
type selector struct {
	*app
	data            dataFlags
	fit             fitFlags
	pictures        pictureFlags
	families        []string
	criterion, test string
	resume          bool

	opts    selection.Options
	resumer batch.Resumer[report.Selection]
}

func (a *app) selectCommand() *cobra.Command {
	s := &selector{app: a}
	s.resumer.Usable = func(doc report.Selection) bool { return len(doc.Models) > 0 }
	command := &cobra.Command{
		Use:   "select DATA [DATA …]",
		Short: "Fit many families, rank them, and test the best",
		Example: `  fitcop select dataset:loss --out out
  fitcop select claims.xlsx --columns loss,alae --families gumbel,clayton,frank --test all
  fitcop select portfolio.csv --by line --out out --resume --format csv`,
		Args: arguments(1, math.MaxInt, "at least one DATA: a file, - or dataset:NAME"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := needs(command, "out", "resume", "kind", "image"); err != nil {
				return err
			}
			return s.run(command.Context(), args)
		},
	}
	s.data.add(command)
	s.fit.add(command)
	s.pictures.add(command, "folder for report.html, results.json and the pictures")
	flags := command.Flags()
	flags.StringSliceVar(&s.families, "families", nil, "candidates, or all (default: those marked by 'fitcop families', and their rotations)")
	complete(command, "families", append(familyNames(), "all"))
	choiceFlag(command, flags, &s.criterion, "criterion", "what ranks the models (default bic)", "", "bic", "aic", "kendall")
	flags.StringVar(&s.test, "test", "3", "how many of the best models to test, or all")
	flags.BoolVar(&s.resume, "resume", false, "keep the results under --out whose data and options are unchanged")
	return command
}

func (s *selector) run(ctx context.Context, sources []string) error {
	if err := s.parse(); err != nil {
		return err
	}
	out := s.pictures.out
	err := s.runJob(ctx, sources, job{data: &s.data, out: out, run: s.selectOne, summarise: true})
	if s.resume {
		kept, outdated := s.resumer.Counts()
		s.note("note: kept %d stored results; redid %d whose data or options had changed", kept, outdated)
	}
	if out != "" && err == nil {
		s.note("note: the results are in %s", out)
	}
	return err
}

// parse turns the flags into the library's options.
func (s *selector) parse() error {
	s.opts = selection.Options{
		Criterion: selection.Criterion(s.criterion), Method: estimate.Method(s.fit.method),
		Test: math.MaxInt, Replicates: s.fit.bootstrap, Seed: s.seed,
	}
	if s.test != "all" {
		var err error
		if s.opts.Test, err = strconv.Atoi(s.test); err != nil || s.opts.Test < 0 {
			return usagef("--test takes a whole number or all, not %q", s.test)
		}
	}
	if s.fit.bootstrap == 0 {
		s.opts.Test = 0
	}
	for _, name := range s.families {
		if name == "all" {
			continue
		}
		family, err := lookupFamily(name)
		if err != nil {
			return err
		}
		s.opts.Families = addFamilies(s.opts.Families, family)
	}
	return s.pictures.check()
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

// fingerprint identifies all that decides a group's results.
func (s *selector) fingerprint(in *input) string {
	return batch.Fingerprint(
		version(), in.digest, s.data.ties, s.data.missing, fmt.Sprintf("%q %q", s.data.censored, s.data.event), fmt.Sprintf("%q", s.families), s.criterion,
		fmt.Sprintf("%+v %d %d %t", s.fit, s.opts.Test, s.seed, s.data.exact), fmt.Sprint(s.pictures.kinds), s.pictures.image,
	)
}

func (s *selector) selectOne(ctx context.Context, in *input, w work) (report.Document, error) {
	if s.resume {
		if doc, found := s.resumer.Find(w.folder, s.fingerprint(in), append(s.pictures.files(), batch.ReportFile)); found {
			in.warnings = doc.Warnings
			return doc, nil
		}
	}
	opts := s.opts
	opts.Workers, opts.Progress = w.workers, w.progress
	if slices.Contains(s.families, "all") {
		opts.Families = addFamilies(selection.Candidates(in.sample, generator.All()), opts.Families...)
	}
	result, err := selection.Select(ctx, in.sample, opts)
	if err != nil {
		return nil, err
	}
	in.warnings = append(in.warnings, result.Warnings...)
	doc := documentWithFlags(report.NewSelection(in.data, result, in.warnings))
	if w.folder.Dir == "" {
		return doc, nil
	}
	doc.Fingerprint = s.fingerprint(in)
	return doc, s.store(ctx, in, result, doc, w)
}

func (s *selector) store(ctx context.Context, in *input, result *selection.Result, doc report.Selection, w work) error {
	if err := w.folder.Prepare(); err != nil {
		return err
	}
	pictures, err := s.writePictures(ctx, &s.pictures, in.sample, result.Models, result.Criterion, w)
	if err != nil {
		return err
	}
	if left := s.pictures.leftOver(w.folder.Dir); len(left) > 0 {
		in.warnings = append(in.warnings, fmt.Sprintf("%s also has pictures from an earlier run: %s", w.folder.Dir, strings.Join(left, ", ")))
	}
	page := report.Page{Selection: doc, Group: w.folder.Group, Provenance: in.origin}
	for _, p := range pictures {
		shown := report.Picture{Title: p.figure.Title(), Caption: p.figure.Caption(), PNG: p.image}
		if s.pictures.image != "png" {
			var image bytes.Buffer
			if err := p.figure.Write(&image, "png"); err != nil {
				return err
			}
			shown.PNG = image.Bytes()
		}
		page.Pictures = append(page.Pictures, shown)
	}
	if err := w.folder.Write(batch.ReportFile, page.Write); err != nil {
		return err
	}
	return w.folder.WriteResults(doc)
}
