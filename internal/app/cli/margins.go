package cli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/plots"
)

const (
	// marginReplicates puts a p-value near 5% within 0.014 of its limit.
	marginReplicates = 999
	// The range that package margin takes, checked here before any data is read.
	leastMarginReplicates, mostMarginReplicates = 19, 100_000
	// columnsInPicture fill three rows of two, which fit on a screen or a page.
	columnsInPicture = 6
	// stepsInColumn is how finely the progress bar follows one column.
	stepsInColumn = 100
)

// A marginRanker is the command margins.
type marginRanker struct {
	*app
	data       dataFlags
	margins    marginFlags
	store      store[report.Margins]
	test       string
	replicates int

	tested int
}

func (a *app) marginsCommand() *cobra.Command {
	m := &marginRanker{app: a}
	m.store.resumer.Usable = func(doc report.Margins) bool {
		return len(doc.Margins) > 0 && !slices.ContainsFunc(doc.Margins, func(c report.ColumnMargins) bool { return !c.Failed && len(c.Fits) == 0 })
	}
	command := &cobra.Command{
		Use:   "margins DATA [DATA …]",
		Short: "Fit distributions to each column, rank them, and test the best",
		Long: `Fit distributions to each column by maximum likelihood, rank them by BIC, and test the best.

Each column is fitted alone, to all its own values. Zeros get a mass of their own.
Without --margin, the candidates are all the families that the values allow, and beside them
stands the averaged margin, whose tail is fitted to the largest values alone. Use that for capital.`,
		Example: `  fitcop margins dataset:loss --censored loss=censored --out out
  fitcop margins dataset:danish --columns total --truncated total=1 --tail 10
  fitcop margins claims.csv --margin loss=lomax,burr --margin 'alae=lognormal(8.5, 1.4)' --by line`,
		Args: arguments(1, math.MaxInt, "at least one DATA: a file, - or dataset:NAME"),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if m.tested, err = parseTest(m.test, m.replicates); err != nil {
				return err
			}
			if m.replicates > 0 && m.replicates < leastMarginReplicates {
				return usagef("%v takes 0, or at least %d: fewer replicates cannot reject at 5%%", option("bootstrap"), leastMarginReplicates)
			}
			if err := m.margins.check(); err != nil {
				return err
			}
			j := job{data: &m.data, takes: columnsAlone, run: m.rankColumns, doing: "fitting"}
			if m.store.out != "" && slices.ContainsFunc(m.store.kinds, func(kind string) bool { return kind != "none" }) {
				j.width = marginPicturesWidth
			}
			return m.store.run(command, a, args, j)
		},
	}
	m.data.addUnranked(command)
	flags := command.Flags()
	m.data.missing, flags.Lookup("missing").DefValue = "keep", "keep" // one column's gap is no reason to drop another's value
	m.margins.add(command)
	var kinds []string
	for _, kind := range plots.MarginKinds() {
		kinds = append(kinds, string(kind))
	}
	m.store.add(command, kinds)
	flags.StringVar(&m.test, "test", "1", "how many of each column's best fits to test, or all")
	countFlag(flags, &m.replicates, "bootstrap", marginReplicates, mostMarginReplicates, "replicates for the tests; 0 skips them")
	return command
}

// fingerprint identifies all that decides a group's results.
func (m *marginRanker) fingerprint(in *input) string {
	return batch.Fingerprint("margins", version(), in.digest, fmt.Sprint(in.positions), m.data.fingerprint(), m.margins.fingerprint(),
		fmt.Sprint(m.tested, m.replicates, m.seed), m.store.fingerprint())
}

func (m *marginRanker) rankColumns(ctx context.Context, in *input, w work) (report.Document, error) {
	samples, err := source.Amounts(in.amounts)
	if err != nil {
		return nil, err
	}
	specs, err := m.margins.specsOf(in)
	if err != nil {
		return nil, err
	}
	columns := make([]plots.Column, len(samples))
	var files []string
	for _, d := range m.drawings(columns) {
		files = append(files, d.stem+"."+m.store.image)
	}
	if doc, found := m.store.find(w, m.fingerprint(in), files); found {
		in.warnings = doc.Warnings
		return doc, partly(doc.Failure())
	}
	rankings, warnings := make([]report.ColumnMargins, len(samples)), make([][]string, len(samples))
	advance := columnProgress(w, len(samples))
	// Columns go side by side, since one column's test is serial.
	if err := parallel.For(ctx, len(samples), w.workers, func(_, j int) {
		sample := samples[j]
		if specs[j] == nil {
			specs[j] = []margin.Spec{{Family: autoMargin}, {Family: margin.Averaged}}
		}
		ranking, err := margin.Select(ctx, sample, margin.Options{
			Specs: specs[j], Test: m.tested, Replicates: m.replicates, Seed: m.seed, Workers: max(parallel.Workers(w.workers)/len(samples), 1),
			Progress: func(done, total int) { advance(j, done*(stepsInColumn-1)/max(total, 1)) },
		})
		if ctx.Err() != nil {
			return
		}
		rankings[j], columns[j].Sample = report.NewColumnMargins(sample, ranking, err), sample
		if err == nil {
			warnings[j] = labelled(sample.Name, slices.Concat(ranking.Fits[0].Warnings, ranking.Warnings))
			for _, fit := range ranking.Fits {
				columns[j].Fits = append(columns[j].Fits, fit.Margin)
			}
		}
		advance(j, stepsInColumn)
	}); err != nil {
		return nil, err
	}
	in.warnings = append(in.warnings, slices.Concat(warnings...)...)
	doc := report.NewMargins(in.data, rankings, m.replicates, in.warnings)
	if !slices.ContainsFunc(rankings, func(c report.ColumnMargins) bool { return !c.Failed }) {
		return nil, doc.Failure()
	}
	if w.folder.Dir != "" {
		doc.Fingerprint = m.fingerprint(in)
		if err := m.store.write(ctx, in, w, doc, m.drawings(columns), doc.WritePage); err != nil {
			return doc, err
		}
	}
	return doc, partly(doc.Failure())
}

// columnProgress returns a function that notes how many steps a column has taken. It is
// safe for concurrent use.
func columnProgress(w work, columns int) func(column, steps int) {
	var mutex sync.Mutex
	taken, sum := make([]int, columns), 0
	return func(column, steps int) {
		mutex.Lock()
		defer mutex.Unlock()
		sum, taken[column] = sum+steps-taken[column], steps
		w.advance(sum, columns*stepsInColumn)
	}
}

// drawings returns the pictures of the columns. Each kind takes as many files as it
// needs, named like survival, survival-2, survival-3.
func (m *marginRanker) drawings(columns []plots.Column) (all []drawing) {
	for _, kind := range m.store.kinds {
		for i, some := range slices.Collect(slices.Chunk(columns, columnsInPicture)) {
			stem := pictureStem(kind)
			if i > 0 {
				stem = fmt.Sprintf("%s-%d", stem, i+1)
			}
			all = append(all, drawing{stem, func(ctx context.Context) (figure, error) {
				return plots.DrawMargins(ctx, plots.Kind(kind), some)
			}})
		}
	}
	return all
}
