package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/risk"
)

// mostDraws is where a float64, in which counts are parsed, stops holding every whole number.
const mostDraws = 1 << 53

type sampleFlags struct {
	model   modelFlags
	data    fileFlags
	rows    int
	margins string
	given   []string
	terms   termFlags
	year    yearFlags
	annual  bool
}

func (a *app) sampleCommand() *cobra.Command {
	var f sampleFlags
	command := &cobra.Command{
		Use:   "sample MODEL -n N",
		Short: "Write draws from a model as CSV",
		Long: `Write draws from a model as CSV, in constant memory: amounts if it has margins, and else uniforms.

With --annual, --count or --treaty a row is a year: its number of claims, each line's total, the
total, the largest claim, what each treaty pays, and the net.

` + modelHelp,
		Example: `  fitcop sample --family clayton --tau 0.5 --dim 3 -n 1000
  fitcop sample --family gumbel --params 1.46 -n 1000 --margins dataset:loss --given loss=0.99
  fitcop sample --family gumbel --params 2 --margin 'lognormal(9, 1.5)' -n 1000 --given 1=500000
  fitcop sample --dim 1 --margin 'lognormal(0, 2)' --count 'poisson(100)' --treaty 500xs100 -n 1000`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error { return a.runSample(command, &f) },
	}
	f.model.addOptional(command)
	checkFirst(command, func() error {
		if f.model.isOneColumn(command) && f.model.margins.given() {
			return nil
		}
		return checkModelGiven(command)
	})
	f.terms.addCovers(command)
	f.year.add(command)
	f.model.margins.add(command)
	f.data.add(command)
	flags := command.Flags()
	flags.VarP(count{&f.rows, mostDraws}, "rows", "n", "number of draws")
	flags.BoolVar(&f.annual, "annual", false, "draw years, with the count of a saved model")
	flags.StringVar(&f.margins, "margins", "", "DATA whose empirical margins give the draws their scale; none exceeds the largest value seen")
	flags.StringSliceVar(&f.given, "given", nil, "COLUMN=U: draw given that the column is at its quantile U; with margins, also at an amount, written COLUMN=amount:X if X is between 0 and 1 (repeatable)")
	_ = command.MarkFlagRequired("rows") // this fails only for a flag that was not added
	exclusive(command, "margin", "margins")
	return command
}

// A stream hands n draws to emit, piece by piece.
type stream func(n int, emit func(piece *mat.Dense) error) error

func (a *app) runSample(command *cobra.Command, f *sampleFlags) error {
	if err := cmp.Or(needs(command, "margins", "columns", "censored", "event", "missing"), f.year.settle(command)); err != nil {
		return err
	}
	if command.Flags().Changed("truncated") {
		return usagef("empirical margins cannot allow for %v: fit margins with 'fitcop fit --method ml --save', and draw from that model", option("truncated"))
	}
	m, err := a.loadModel(command, &f.model)
	if err != nil {
		return err
	}
	if f.wantsYears() {
		return a.sampleYears(command, f, m)
	}
	if f.margins != "" || len(f.given) > 0 {
		if err := m.needsCopula("a draw with other margins or a given value"); err != nil {
			return err
		}
	}
	var data *table.Table
	if f.margins != "" {
		if data, err = a.readMargins(command.Context(), f, m); err != nil {
			return err
		}
		m.columns = data.Names
	}
	draws, err := a.newStream(command.Context(), m, data, f.given)
	if err != nil {
		return err
	}
	if draws, err = f.covered(draws, m); err != nil {
		return err
	}
	// An empty stream checks the options before anything is written.
	if err := draws(0, nil); err != nil {
		return usageError{m.withNames(err)}
	}
	if err := report.WriteHeader(a.stdout, m.names()); err != nil {
		return err
	}
	return draws(f.rows, func(piece *mat.Dense) error { return report.WriteRows(a.stdout, piece) })
}

// covered returns the stream of what the covers pay of the draws.
func (f *sampleFlags) covered(draws stream, m namedModel) (stream, error) {
	opts, err := f.terms.options(m.finder())
	if err != nil || len(opts.Covers) == 0 {
		return draws, err
	}
	if m.joint == nil && f.margins == "" {
		return nil, usagef("%v is a layer of amounts, so the model needs margins: give %v or %v", option("cover"), option("margin"), option("margins"))
	}
	opts.Names = m.names()
	if err := risk.ApplyCovers(mat.NewDense(1, len(opts.Names), nil), opts); err != nil { // before anything is written
		return nil, usageError{err}
	}
	return func(n int, emit func(*mat.Dense) error) error {
		return draws(n, func(piece *mat.Dense) error {
			if err := risk.ApplyCovers(piece, opts); err != nil {
				return err
			}
			return emit(piece)
		})
	}, nil
}

// newStream draws on the scale of the data if there is any, and else on the model's own.
func (a *app) newStream(ctx context.Context, m namedModel, data *table.Table, given []string) (stream, error) {
	quantiles, amounts, err := parseGiven(given, m, m.joint != nil || data != nil)
	if err != nil {
		return nil, err
	}
	if m.joint != nil && data == nil {
		if len(quantiles) > 0 {
			a.note("note: %v takes a number between 0 and 1 as a quantile; write COLUMN=amount:X for an amount", option("given"))
		}
		opts := joint.SampleOptions{Seed: a.seed, Workers: a.workers, Given: amounts, GivenQuantiles: quantiles}
		return func(n int, emit func(*mat.Dense) error) error { return m.joint.Stream(ctx, n, opts, emit) }, nil
	}
	opts := copula.SampleOptions{Seed: a.seed, Workers: a.workers, Given: quantiles}
	if data == nil {
		return func(n int, emit func(*mat.Dense) error) error { return kinds.Stream(ctx, m.copula, n, opts, emit) }, nil
	}
	margins, err := a.empiricalMargins(data, amounts, quantiles)
	return func(n int, emit func(*mat.Dense) error) error {
		return kinds.Stream(ctx, m.copula, n, opts, func(u *mat.Dense) error {
			piece, err := margins.Quantiles(u)
			if err != nil {
				return err
			}
			for j, amount := range amounts {
				piece.SetCol(j, slices.Repeat([]float64{amount}, piece.RawMatrix().Rows))
			}
			return emit(piece)
		})
	}, err
}

// readMargins reads the columns that --columns names, or else those that the model was fitted to.
func (a *app) readMargins(ctx context.Context, f *sampleFlags, m namedModel) (*table.Table, error) {
	opts, err := f.data.options()
	if err != nil {
		return nil, err
	}
	if len(opts.Columns) == 0 {
		opts.Columns = m.columns
	}
	t, err := a.readWhole(ctx, f.margins, opts)
	if err != nil {
		return nil, err
	}
	if len(t.Columns) != m.copula.Dim() {
		return nil, message.New("%s has %d columns (%s), but the model has dimension %d; choose with %v",
			f.margins, len(t.Columns), strings.Join(t.Names, ", "), m.copula.Dim(), option("columns"))
	}
	t.Reorder(m.columns) // a rotated copula tells its columns apart
	return t, nil
}

// empiricalMargins returns the table's margins, and sets the quantile of each given amount:
// the middle of the probability that the amount has.
func (a *app) empiricalMargins(t *table.Table, amounts, quantiles map[int]float64) (*pseudoobs.Margins, error) {
	censored, err := t.Censored()
	if err != nil {
		return nil, err
	}
	margins, err := pseudoobs.NewMargins(matrix.Columns(t.Columns), censored)
	if err != nil {
		return nil, err
	}
	for j, values := range t.Columns {
		amount, given := amounts[j]
		if !given && censored[j] == nil {
			continue
		}
		column := margin.Sample{Name: t.Names[j], Values: values, Censored: censored[j]}
		law, err := margin.Empirical(column)
		if err != nil {
			return nil, err
		}
		a.warn(inheritedMass(column, law))
		if lo, hi := law.Support(); given && (amount < lo || amount > hi) {
			return nil, usagef("%v: %s runs from %v to %v in the data, so it cannot be %v", option("given"), column.Name, lo, hi, amount)
		} else if given {
			quantiles[j] = (law.CDF(math.Nextafter(amount, math.Inf(-1))) + law.CDF(amount)) / 2
		}
	}
	return margins, nil
}

// A value that inherits the mass of heapedRows censored rows, and with it at least
// heapedMass, can decide a 99.5% quantile by itself.
const heapedRows, heapedMass = 5, 0.0025

// inheritedMass warns if Kaplan and Meier's margin rests much on one value.
func inheritedMass(s margin.Sample, law *margin.Margin) []string {
	rows, n := map[float64]float64{}, 0.0
	for i, value := range s.Values {
		if !math.IsNaN(value) {
			if n++; s.Censored == nil || !s.Censored[i] {
				rows[value]++
			}
		}
	}
	inherited := func(a margin.Atom) float64 { return a.Mass*n/max(rows[a.Value], 1) - 1 }
	worst := slices.MaxFunc(law.Atoms(), func(a, b margin.Atom) int { return cmp.Compare(inherited(a), inherited(b)) })
	if inherited(worst) < heapedRows || worst.Mass < heapedMass {
		return nil
	}
	return []string{fmt.Sprintf("censoring leaves %.2g%% of the draws of %s on the one value %s, and none above the largest that was seen; "+
		"for the tail, fit a margin with 'fitcop fit --margin auto --save'", 100*worst.Mass, s.Name, digits.Exact(worst.Value))}
}

// parseGiven reads COLUMN=U and, with margins, COLUMN=AMOUNT or COLUMN=amount:X.
func parseGiven(settings []string, m namedModel, hasMargins bool) (quantiles, amounts map[int]float64, err error) {
	type given struct {
		value    float64
		isAmount bool
	}
	all := map[int]given{}
	err = bySetting(all, "given", "COLUMN=U", settings, m.finder(), func(text string) (given, error) {
		number, marked := strings.CutPrefix(text, "amount:")
		value, err := strconv.ParseFloat(number, 64)
		switch {
		case err != nil:
			return given{}, usagef("%v takes COLUMN=U, or with margins COLUMN=AMOUNT; %q is not a number", option("given"), number)
		case marked && !hasMargins:
			return given{}, usagef("%v takes an amount only if the model has margins", option("given"))
		}
		return given{value, marked || hasMargins && (value <= 0 || value >= 1)}, nil
	})
	quantiles, amounts = map[int]float64{}, map[int]float64{}
	for j, g := range all {
		if g.isAmount {
			amounts[j] = g.value
		} else {
			quantiles[j] = g.value
		}
	}
	return quantiles, amounts, err
}
