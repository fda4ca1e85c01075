package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/risk"
)

// An assessor is the command risk.
type assessor struct {
	*app
	data       dataFlags
	fit        fitFlags
	model      modelFlags
	dependence dependenceFlags
	terms      termFlags
	year       yearFlags
	store      store[report.Risk]
	test       int
	save       string
	kindsGiven bool
}

const (
	// testedByDefault is as in select.
	testedByDefault = 3
	// fitShare is about the part of the time that the fit takes.
	fitShare = 0.7
)

func (a *app) riskCommand() *cobra.Command {
	s := &assessor{app: a}
	s.store.resumer.Usable = func(doc report.Risk) bool { return len(doc.Levels) > 0 && doc.Data != nil }
	command := &cobra.Command{
		Use:   "risk DATA … | MODEL",
		Short: "Compute VaR, TVaR, their allocation and the prices of layers and treaties",
		Long: `Compute the mean, VaR and TVaR of the sum of the columns, each column's share, and the prices of layers.

With DATA, one column is enough. A column's body follows the data, and its tail is averaged over
laws and thresholds, unless --margin or --tail says otherwise; --margin auto chooses a family by
BIC. The copula is chosen and tested. Each figure has an interval that allows for the parameters
and the choice of model, and stands beside the data's own.

With DATA --unpaired MODEL, the columns are separate samples of any lengths, which MODEL's copula joins.

With --date or --count a row is a claim, and the figures are carried to next year's total, gross and
net of each --treaty. --date fits the count to the calendar years; a count with parameters is taken
as it is, also beside --date. A saved model keeps its count.

` + modelHelp + "\nWithout DATA it needs margins: in its file, or as --margin 'lognormal(0, 1)'. One column is --dim 1, with no family.",
		Example: `  fitcop risk dataset:loss --censored loss=censored --layer 500000xs500000 --out out
  fitcop risk dataset:loss --censored loss=censored --cover loss=750000xs250000 --pro-rata alae=loss
  fitcop risk dataset:danish --columns total --layer 30xs20
  fitcop risk dataset:danish --date date --treaty 30xs20,aad=10,reinstatements=3,rate=1 --out out
  fitcop risk --dim 1 --margin 'lognormal(0, 2)' --count 'poisson(100)' --treaty 500xs100
  fitcop risk simulations.csv --unpaired --family gumbel --tau 0.3
  fitcop risk --family gumbel --params 2 --dim 10 --margin 'lognormal(0, 1)' --levels 0.995
  fitcop risk --dim 1 --margin 'lomax(2.5, 1000)' --layer 5000xs5000`,
		RunE: s.run,
	}
	s.data.add(command)
	s.fit.add(command, string(joint.Likelihood))
	s.model.addOptional(command)
	s.model.margins.add(command)
	s.dependence.add(command, &s.model)
	s.terms.add(command)
	s.year.addDated(command)
	s.store.add(command, []string{string(plots.AnnualExceedance), string(plots.Counts), string(plots.Exceedance), string(plots.Allocation)})
	countFlag(command.Flags(), &s.test, "test", testedByDefault, math.MaxInt32, "how many of the best copulas, and of each column's best margins, to test")
	addSave(command, &s.save)
	return command
}

func (s *assessor) run(command *cobra.Command, sources []string) error {
	if err := cmp.Or(s.terms.check(command), s.model.margins.check(), s.year.settle(command)); err != nil {
		return err
	}
	if s.kindsGiven = command.Flags().Changed("kind"); len(sources) == 0 {
		return s.assessModel(command)
	}
	if s.save != "" && len(sources) > 1 {
		return usagef("%v takes one DATA", option("save"))
	}
	if s.year.date != "" && s.dependence.unpaired {
		return usagef("unpaired rows are not claims, so they have no %v: give the number of claims with %v", option("date"), option("count"))
	}
	if err := cmp.Or(s.checkYear(s.year.given()), s.data.read.opts.SetDate(s.year.date, s.year.order)); err != nil {
		return err
	}
	j := job{data: &s.data, width: copulaWidth, takes: linesOfSum, sums: true, run: s.assessData}
	if err := cmp.Or(s.checkSave(s.save), s.dependence.settle(s.app, command, s.fit.method, &j)); err != nil {
		return err
	}
	if !command.Flags().Changed("method") {
		s.fit.method = "" // so that truncated data gets the method that it needs
	}
	return s.store.run(command, s.app, sources, j)
}

// checkYear refuses what needs a year, if there is none.
func (s *assessor) checkYear(hasYear bool) error {
	const cure = "give %v, such as poisson(200), or DATA with %v"
	switch k := slices.IndexFunc(s.store.kinds, isOfYear); {
	case hasYear:
	case len(s.year.treaties) > 0:
		return usagef("%v is priced for a year, so it needs the number of claims: "+cure+"; %v prices a layer for one claim", option("treaty"), option("count"), option("date"), option("layer"))
	case s.kindsGiven && k >= 0:
		return usagef("%v needs the number of claims: "+cure, option("kind").Is(s.store.kinds[k]), option("count"), option("date"))
	}
	return nil
}

func isOfYear(kind string) bool {
	return plots.Kind(kind) == plots.AnnualExceedance || plots.Kind(kind) == plots.Counts
}

func (s *assessor) fingerprint(in *input) string {
	return batch.Fingerprint(
		"risk", version(), in.digest, s.data.fingerprint(), s.dependence.fingerprint(), s.model.margins.fingerprint(),
		fmt.Sprintf("%+v %d %d", s.fit, s.test, s.seed), s.terms.fingerprint()+s.year.fingerprint(), s.store.fingerprint(),
	)
}

func (s *assessor) assessData(ctx context.Context, in *input, w work) (report.Document, error) {
	if doc, found := s.store.find(w, s.fingerprint(in), s.pictures(in.data.Dim, s.year.given()).files()); found && s.save == "" {
		in.warnings = doc.Warnings
		return doc, nil
	}
	opts, err := s.terms.options(findLines(in.names, in.positions, in.amounts.Positions))
	if err != nil {
		return nil, err
	}
	if in.places != nil {
		if err := s.terms.checkProRata(in); err != nil {
			return nil, err
		}
	}
	candidates, fitting := joint.Options{Test: s.test, Capital: true}, w
	if err := s.dependence.restrict(&candidates, in); err != nil {
		return nil, err
	}
	fitting.progress = parallel.Portion(w.progress, 0, fitShare)
	columns, history, err := s.year.observe(ctx, in.amounts)
	if err != nil {
		return nil, err
	}
	if opts.Count, opts.History, opts.Treaties = s.year.count, history, s.year.treaties; history != nil {
		in.warnings = append(in.warnings, history.Warnings...)
	}
	fit, err := s.fitColumns(ctx, columns, in, fitting, &s.data, s.fit, &s.model.margins, candidates)
	if err != nil {
		return nil, err
	}
	opts.Seed, opts.Workers, opts.Progress, opts.Curve = s.seed, w.workers, parallel.Portion(w.progress, fitShare, 1), s.drawsCurve()
	result, err := risk.Assess(ctx, fit, opts)
	if err != nil {
		return nil, err
	}
	in.warnings = append(in.warnings, result.Warnings...)
	doc := report.NewRisk(&in.data, fit, opts, result, in.warnings)
	if doc.Annual != nil {
		doc.Annual.Indexation = report.Number(s.year.observations.Trend)
	}
	if w.folder.Dir != "" {
		doc.Fingerprint = s.fingerprint(in)
	}
	return doc, s.keep(ctx, in, w, doc, fit.Model, result)
}

func (s *assessor) drawsCurve() bool {
	return s.store.out != "" && (slices.Contains(s.store.kinds, string(plots.Exceedance)) || slices.Contains(s.store.kinds, string(plots.AnnualExceedance)))
}

// pictures returns those to draw of so many lines. One line has no allocation to show.
func (s *assessor) pictures(lines int, hasYear bool) *pictureFlags {
	wanted := s.store.pictureFlags
	if !s.kindsGiven {
		wanted.kinds = slices.DeleteFunc(slices.Clone(wanted.kinds), func(kind string) bool {
			return lines == 1 && plots.Kind(kind) == plots.Allocation || !hasYear && isOfYear(kind)
		})
	}
	return &wanted
}

// keep stores what --save and --out ask for.
func (s *assessor) keep(ctx context.Context, in *input, w work, doc report.Risk, model *joint.Model, result *risk.Result) error {
	if result.Annual != nil {
		model = model.WithCount(result.Annual.Count)
	}
	if s.save != "" {
		if err := model.Save(s.save, doc.Columns); err != nil {
			return err
		}
		if len(doc.Terms) > 0 {
			s.note("note: the model itself is of the amounts before %v and %v: give them again to risk and sample", option("cover"), option("pro-rata"))
		}
	}
	if w.folder.Dir == "" {
		return nil
	}
	drawings := s.pictures(model.Dim(), result.Annual != nil).drawings(func(_ context.Context, kind string) (figure, error) { return plots.DrawRisk(plots.Kind(kind), result) })
	return s.store.write(ctx, in, w, doc, drawings, doc.WritePage)
}

// checkWithoutData refuses what a given model cannot use.
func (s *assessor) checkWithoutData(command *cobra.Command) error {
	flags := command.Flags()
	if !s.model.given() && !flags.Changed("model") && !s.model.isOneColumn(command) {
		return usagef("risk takes DATA, or a MODEL from %v, %v or %v, or one column from %v and %v",
			option("family"), option("tree"), option("model"), option("dim").Is("1"), option("margin"))
	}
	if s.model.given() && s.model.dim == 1 {
		return usagef("one column has no copula: give %v and %v alone", option("dim").Is("1"), option("margin"))
	}
	for _, flag := range []string{"columns", "censored", "event", "truncated", "missing", "ties", "by", "pairs", "shard", "method", "test", "resume", "unpaired", "date"} {
		if flags.Changed(flag) {
			return usagef("%v needs DATA", option(flag))
		}
	}
	return cmp.Or(needs(command, "out", "kind", "image"), s.store.check(), s.checkSave(s.save))
}

func (s *assessor) assessModel(command *cobra.Command) error {
	if err := s.checkWithoutData(command); err != nil {
		return err
	}
	m, err := s.loadModel(command, &s.model)
	if err != nil {
		return err
	}
	if m.joint == nil {
		return usagef("risk figures need margins: give them as in %v, or give DATA to fit them to", option("margin").Is("lognormal(0, 1)"))
	}
	opts, err := s.terms.options(m.finder())
	if err := cmp.Or(err, s.checkYear(s.year.given() || m.joint.Count() != nil)); err != nil {
		return err
	}
	opts.Count, opts.Treaties = s.year.count, s.year.treaties
	out, folder := s.store.output(), batch.Folder{Dir: s.store.out}
	if err := s.checkOutput(out, batch.Plan{}); err != nil {
		return err
	}
	opts.Names, opts.Seed, opts.Workers, opts.Curve = m.names(), s.seed, s.workers, s.drawsCurve()
	result, err := risk.Compute(command.Context(), m.joint, opts)
	if err != nil {
		s.warn(out.withdraw(folder, keepsEarlier(command.Context(), err, folder, "")))
		return err
	}
	in, w := &input{warnings: result.Warnings, origin: s.provenance()}, work{folder: folder, workers: s.workers}
	doc := report.NewGivenRisk(m.joint, opts, result)
	err = s.keep(command.Context(), in, w, doc, m.joint, result)
	s.warn(in.warnings)
	if err != nil {
		s.warn(out.withdraw(folder, keepsEarlier(command.Context(), err, folder, "")))
	} else if s.store.out != "" {
		s.warnOfOtherResults(out, nil)
		s.note("note: the results are in %s", s.store.out)
	}
	return cmp.Or(err, s.print(doc))
}
