package joint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// Likelihood is the method that maximises the joint likelihood of the margins and the
// copula. It is the only one that allows for truncation.
const Likelihood estimate.Method = "ml"

// Options steer Fit. The zero value chooses everything by BIC, and tests nothing.
type Options struct {
	// Families are the copula's candidates; nil means those of selection.Select.
	Families []copula.Family
	// Others are its candidates that are not Archimedean, as in selection.Options. If there is
	// one, and no Families, it is the only candidate. The method Likelihood takes none.
	Others []estimate.Other
	// Copula, if set, is taken as it is, and Families is not used.
	Copula copula.Model
	// Margins are the candidates of each column. A nil list leaves its column open.
	Margins [][]margin.Spec
	// Method is Likelihood, or a method of package estimate. Under the latter the fit has
	// two stages: each margin by its own likelihood, and the copula from the ranks.
	Method estimate.Method
	// Ties and Exact are as in pseudoobs.Options.
	Ties  pseudoobs.Ties
	Exact bool
	// Test is how many of the best copulas, and of each column's best margins, to test.
	// The best that is not rejected is chosen. An open column whose best margins are all
	// rejected is tried again with a generalised Pareto tail.
	Test int
	// Replicates is the size of the bootstraps behind the tests and the error of a copula
	// that is fitted to ranks. 0 skips them, unlike in selection and margin; with Test, that
	// gets a warning.
	Replicates int
	Seed       uint64
	Workers    int // 0 means all cores
	// Progress, if set, is told how far the work is, never concurrently.
	Progress func(done, total int)
}

// A Result is a fitted model, with what was weighed against it.
type Result struct {
	Model *Model
	// Dependence is the fit of the copula. Under the method Likelihood it has the joint
	// likelihood, errors from the observed information, and no Distance.
	Dependence estimate.Result
	// Tests is nil if the copula was not tested.
	Tests *gof.Result
	// Ranking is nil unless families were compared on the ranks.
	Ranking *selection.Result
	// Alternatives are the other tested copulas that are not rejected, or all of them if
	// every one is. Under truncation, where there is no test, they are those within 6 of
	// the best in BIC.
	Alternatives []copula.Model
	// Exchangeable is the best Archimedean copula, if another kind was chosen over it.
	Exchangeable *copula.Copula
	Columns      []Column
	Warnings     []string

	data   []margin.Sample
	spread *spread
}

// Rejected reports whether a test rejects the chosen copula, or one of the chosen margins.
func (r *Result) Rejected() bool {
	return verdict.Of(r.Tests) == verdict.Rejected || slices.ContainsFunc(r.Columns, Column.Rejected)
}

// Data returns the columns that were fitted. They are the caller's own, not copies.
func (r *Result) Data() []margin.Sample { return slices.Clone(r.data) }

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// marginsShare is about the part of the time that the margins take.
const marginsShare = 0.4

// Fit fits margins and a copula to columns of one length, choosing whatever opts leave open.
// A NaN is a missing value, as under pseudoobs.Options.KeepMissing.
func Fit(ctx context.Context, data []margin.Sample, opts Options) (*Result, error) {
	opts.Workers, opts.Method = parallel.Workers(opts.Workers), cmp.Or(opts.Method, estimate.Kendall)
	data, err := checked(data, opts)
	if err != nil {
		return nil, err
	}
	sample, err := rank(data, opts)
	if err != nil {
		return nil, err
	}
	r := &Result{data: data}
	if opts.Replicates == 0 && opts.Test > 0 {
		opts.Test = 0
		r.Warnings = append(r.Warnings, message.New("nothing was tested, because %v is 0", message.Replicates).For(ctx))
	}
	if err := r.chooseMargins(ctx, opts); err != nil {
		return nil, err
	}
	opts.Progress = parallel.Portion(opts.Progress, marginsShare, 1)
	if opts.Method == Likelihood {
		err = r.fitJointly(ctx, sample, opts)
		r.Warnings = append(r.Warnings, r.Dependence.Warnings...)
	} else {
		err = r.fitInStages(ctx, sample, opts)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func truncated(data []margin.Sample) bool {
	return slices.ContainsFunc(data, func(s margin.Sample) bool { return s.Entry != nil })
}

// checked returns the columns with a name for each, or what is wrong with them or the options.
func checked(data []margin.Sample, opts Options) ([]margin.Sample, error) {
	switch {
	case opts.Method == Likelihood && !hasJointLikelihood(opts):
		return nil, errors.New("the joint likelihood, which truncation needs, is only for exchangeable Archimedean copulas; trees and elliptical ones are fitted to the ranks")
	case len(data) < 2:
		return nil, fmt.Errorf("a joint model needs at least 2 columns; the data has %d", len(data))
	case opts.Margins != nil && len(opts.Margins) != len(data):
		return nil, fmt.Errorf("there are margins for %d columns, but the data has %d", len(opts.Margins), len(data))
	case opts.Copula != nil && opts.Copula.Dim() != len(data):
		return nil, fmt.Errorf("the data has %d columns, but the copula has dimension %d", len(data), opts.Copula.Dim())
	case opts.Replicates < 0 || opts.Replicates > resample.MaxReplicates:
		return nil, fmt.Errorf("the number of replicates must be from 0 to %d, not %d", resample.MaxReplicates, opts.Replicates)
	case truncated(data) && opts.Method != Likelihood:
		return nil, message.New("the method %s uses ranks, which cannot allow for truncation; use %v", opts.Method, message.Method.Is(string(Likelihood)))
	case opts.Method == estimate.Nonparametric && len(opts.Families) > 1:
		return nil, errors.New("the nonparametric method takes the rotation of at most one family")
	}
	data = slices.Clone(data)
	for j := range data {
		s, n := &data[j], len(data[0].Values)
		if s.Name = cmp.Or(s.Name, fmt.Sprint(j+1)); len(s.Values) != n || s.Censored != nil && len(s.Censored) != n || s.Entry != nil && len(s.Entry) != n {
			return nil, fmt.Errorf("column %s: its values, flags and entries must each have %d rows, as the first column has", s.Name, n)
		}
	}
	return data, nil
}

func rank(data []margin.Sample, opts Options) (*pseudoobs.Sample, error) {
	var columns matrix.Columns
	ranking := pseudoobs.Options{Ties: opts.Ties, Exact: opts.Exact, Censored: map[int][]bool{}, KeepMissing: true, Seed: opts.Seed, Workers: opts.Workers}
	for j, s := range data {
		if columns, ranking.Names = append(columns, s.Values), append(ranking.Names, s.Name); s.Censored != nil {
			ranking.Censored[j] = s.Censored
		}
	}
	return pseudoobs.New(columns, ranking)
}

func (r *Result) marginFits() (fits []margin.Result, margins []*margin.Margin) {
	for _, c := range r.Columns {
		fits, margins = append(fits, c.Result), append(margins, c.Margin)
	}
	return fits, margins
}

func (r *Result) fitInStages(ctx context.Context, sample *pseudoobs.Sample, opts Options) error {
	if err := r.chooseCopula(ctx, sample, opts); err != nil {
		return err
	}
	fits, margins := r.marginFits()
	c, held := r.Dependence.Model, opts.Copula != nil || opts.Method == estimate.Nonparametric
	r.Model = &Model{c, margins}
	var replicates resample.Replicates
	if u := r.Dependence.Uncertainty; u != nil {
		replicates = resample.ReplicatesOf((*resample.Uncertainty)(u))
	} else if !held && len(kinds.Params(c)) > 0 {
		return nil // the copula's error is not known, so neither is the model's
	}
	l, err := newLayout(fits, c, held)
	if err == nil {
		r.spread = stagedSpread(l, kinds.Params(c), (*ranked.Sample)(sample), replicates)
	}
	return err
}

// nearBIC is the gap in BIC within which a family is not ruled out: beyond it the
// evidence counts as strong (Kass and Raftery 1995).
const nearBIC = 6

func (r *Result) fitJointly(ctx context.Context, sample *pseudoobs.Sample, opts Options) error {
	fits, margins := r.marginFits()
	if j := slices.IndexFunc(fits, func(f margin.Result) bool { return !f.HasLikelihood }); j >= 0 {
		return fmt.Errorf("column %s: an empirical margin has no likelihood; choose a family", r.data[j].Name)
	}
	if !truncated(r.data) && (opts.Test > 0 || len(opts.Families) != 1 && opts.Copula == nil) {
		byRanks := opts
		byRanks.Method, byRanks.Others = estimate.Kendall, []estimate.Other{}
		if err := r.chooseCopula(ctx, sample, byRanks); err != nil {
			return err
		}
		return r.maximise(ctx, fits, r.Dependence.Copula, opts)
	}
	if opts.Test > 0 {
		r.warn("the copula was not tested, because its tests use ranks, which cannot allow for truncation")
	}
	if opts.Copula != nil {
		return r.maximise(ctx, fits, opts.Copula, opts)
	}
	families := opts.Families
	if families == nil {
		families = selection.Candidates(sample, generator.Standard())
	}
	candidates, err := rankFamilies(ctx, r.data, margins, families, opts.Workers)
	if err != nil {
		return err
	}
	if err := r.maximise(ctx, fits, candidates[0].copula, opts); err != nil || len(families) == 1 {
		return err
	}
	// Margins fitted alone ignore the truncation of the other columns, so the families
	// are compared again under the joint fit's.
	if candidates, err = rankFamilies(ctx, r.data, r.Model.margins, families, opts.Workers); err != nil {
		return err
	}
	for _, c := range candidates[1:] {
		if c.bic < candidates[0].bic+nearBIC {
			r.Alternatives = append(r.Alternatives, c.copula)
		}
	}
	if best := candidates[0].copula; best.Family().Name() != r.Dependence.Copula.Family().Name() {
		return r.maximise(ctx, fits, best, opts)
	}
	return nil
}
