package joint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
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
	// Capital fits as the command risk does, for figures far in the tail. An open column gets the
	// family margin.Averaged, unless Method is Likelihood; the family "auto" is what an open column
	// gets otherwise. Independence is not chosen on too few rows to show it. Without a Method,
	// truncation gets the one that it needs.
	Capital bool
	// Families are the copula's candidates; nil means those of selection.Select.
	Families []copula.Family
	// Others are its candidates that are not Archimedean, as in selection.Options. If there is
	// one, and no Families, it is the only candidate. The method Likelihood takes none.
	Others []estimate.Other
	// Copula, if set, is taken as it is, and Families is not used.
	Copula copula.Model
	// Unpaired says that the columns' rows do not belong together, as in separate simulations.
	// The Copula must then be set, and is not tested.
	Unpaired bool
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
	// Alternatives are the other copulas that have real weight: those that Draw takes, by their BIC.
	// Rejected ones have none, unless the chosen one is rejected too.
	Alternatives []copula.Model
	// Exchangeable is the best Archimedean copula, if another kind was chosen over it.
	Exchangeable *copula.Copula
	Columns      []Column
	// Unpaired is as in the Options.
	Unpaired bool
	Warnings []string

	sampler    *sampler
	data       []margin.Sample
	covariance *covariance
}

// Rejected reports whether a test rejects the chosen copula, or one of the chosen margins.
func (r *Result) Rejected() bool {
	return r.copulaRejected() || slices.ContainsFunc(r.Columns, Column.Rejected)
}

func (r *Result) copulaRejected() bool { return verdict.Of(r.Tests) == verdict.Rejected }

// Data returns the columns that were fitted. They are the caller's own, not copies.
func (r *Result) Data() []margin.Sample { return slices.Clone(r.data) }

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// marginsShare is about the part of the time that the margins take.
const marginsShare = 0.4

// Fit fits margins and a copula to columns of one length, choosing whatever opts leave open.
// One column needs no copula. A NaN is a missing value, as under pseudoobs.Options.KeepMissing.
func Fit(ctx context.Context, data []margin.Sample, opts Options) (*Result, error) {
	opts = opts.settled(data)
	data, err := checked(data, opts)
	if err != nil {
		return nil, err
	}
	var sample *pseudoobs.Sample
	if opts.fitsCopula(data) {
		if sample, err = rank(data, opts); err != nil {
			return nil, err
		}
	}
	r := &Result{data: data, Unpaired: opts.Unpaired}
	if opts.Replicates == 0 && opts.Test > 0 {
		opts.Test = 0
		r.Warnings = append(r.Warnings, message.New("nothing was tested, because %v is 0", message.Replicates).For(ctx))
	}
	if err := r.chooseMargins(ctx, opts); err != nil {
		return nil, err
	}
	opts.Progress = parallel.Portion(opts.Progress, marginsShare, 1)
	var copulas []copula.Model
	switch {
	case sample == nil:
		_, margins := r.marginFits()
		if r.Model, err = New(opts.Copula, margins); err == nil {
			r.Dependence = estimate.Result{Model: r.Model.copula, Method: estimate.Fixed, Distance: math.Inf(1), Converged: true}
		}
	case opts.Method == Likelihood:
		var candidates []candidate
		if candidates, err = r.fitJointly(ctx, sample, opts); err == nil && !r.covariance.given {
			copulas, err = r.drawJointly(candidates)
		}
		r.Warnings = append(r.Warnings, r.Dependence.Warnings...)
	default:
		copulas, err = r.fitInStages(ctx, sample, opts)
	}
	if err != nil {
		return nil, err
	}
	r.newSampler(copulas)
	return r, nil
}

// settled returns the options with their defaults, and with Margins for each column.
func (o Options) settled(data []margin.Sample) Options {
	if o.Margins = slices.Clone(o.Margins); o.Margins == nil {
		o.Margins = make([][]margin.Spec, len(data))
	}
	for j, specs := range o.Margins {
		switch {
		case !o.Capital:
		case specs == nil && o.Method != Likelihood:
			o.Margins[j] = []margin.Spec{{Family: margin.Averaged}}
		case len(specs) == 1 && specs[0].Family == "auto" && !specs[0].Tail && specs[0].Params == nil && specs[0].Threshold == nil:
			o.Margins[j] = nil
		}
	}
	if o.Capital && o.Method == "" && len(o.Margins) == len(data) && o.needsLikelihood(data) {
		o.Method = Likelihood
	}
	o.Workers, o.Method = parallel.Workers(o.Workers), cmp.Or(o.Method, estimate.Kendall)
	return o
}

func (o Options) fitsCopula(data []margin.Sample) bool { return len(data) > 1 && !o.Unpaired }

// needsLikelihood reports whether truncation misleads the ranks. It does not where all rows have
// one entry point and the margin is averaged, since the model is then that of the recorded rows.
func (o Options) needsLikelihood(data []margin.Sample) bool {
	for j, s := range data {
		averaged := len(o.Margins[j]) == 1 && o.Margins[j][0].Family == margin.Averaged
		if s.Entry != nil && (!averaged || slices.ContainsFunc(s.Entry, func(entry float64) bool { return entry != s.Entry[0] })) {
			return o.fitsCopula(data)
		}
	}
	return false
}

// checked returns the columns with a name for each, or what is wrong with them or the options.
func checked(data []margin.Sample, opts Options) ([]margin.Sample, error) {
	switch {
	case opts.Method == Likelihood && !hasJointLikelihood(opts):
		return nil, errors.New("the joint likelihood, which truncation needs, is only for exchangeable Archimedean copulas; trees and elliptical ones are fitted to the ranks")
	case len(data) == 0:
		return nil, errors.New("the data has no columns")
	case len(data) == 1 && (opts.Families != nil || len(opts.Others) > 0):
		return nil, errors.New("a copula needs at least 2 columns, and the data has 1; leave out the family")
	case opts.Unpaired && opts.Copula == nil && len(data) > 1:
		return nil, errors.New("unpaired columns cannot show their copula; give one with its parameters")
	case len(opts.Margins) != len(data):
		return nil, fmt.Errorf("there are margins for %d columns, but the data has %d", len(opts.Margins), len(data))
	case opts.Copula != nil && opts.Copula.Dim() != len(data):
		return nil, fmt.Errorf("the data has %s, but the copula has dimension %d", message.Plural(len(data), "column"), opts.Copula.Dim())
	case opts.Replicates < 0 || opts.Replicates > resample.MaxReplicates:
		return nil, fmt.Errorf("the number of replicates must be from 0 to %d, not %d", resample.MaxReplicates, opts.Replicates)
	case opts.Method != Likelihood && opts.needsLikelihood(data):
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

// fitInStages returns the draws of the copula, or nil if it is certain.
func (r *Result) fitInStages(ctx context.Context, sample *pseudoobs.Sample, opts Options) ([]copula.Model, error) {
	ranks := (*ranked.Sample)(sample)
	err := r.chooseCopula(ctx, sample, opts)
	if err == nil && opts.Capital {
		err = r.doubtIndependence(ctx, ranks, opts)
	}
	if err != nil {
		return nil, err
	}
	fits, margins := r.marginFits()
	c, held := r.Dependence.Model, r.Dependence.Method == estimate.Fixed || opts.Method == estimate.Nonparametric
	r.Model = &Model{copula: c, margins: margins}
	// Without the copula's error there is no covariance.
	if u := (*resample.Uncertainty)(r.Dependence.Uncertainty); u != nil || held || len(kinds.Params(c)) == 0 {
		l, err := newLayout(fits, c, held)
		if err != nil {
			return nil, err
		}
		r.covariance = stagedCovariance(l, kinds.Params(c), ranks, resample.ReplicatesOf(cmp.Or(u, new(resample.Uncertainty))))
	}
	return r.drawCopulas(ctx, ranks, opts)
}

// fitJointly returns the families that were compared, the chosen one first.
func (r *Result) fitJointly(ctx context.Context, sample *pseudoobs.Sample, opts Options) ([]candidate, error) {
	fits, margins := r.marginFits()
	if j := slices.IndexFunc(fits, func(f margin.Result) bool { return !f.HasLikelihood && f.Margin.Family() != margin.Averaged }); j >= 0 {
		return nil, fmt.Errorf("column %s: an empirical margin has no likelihood; choose a family", r.data[j].Name)
	}
	if !opts.needsLikelihood(r.data) && (opts.Test > 0 || len(opts.Families) != 1 && opts.Copula == nil) {
		byRanks := opts
		byRanks.Method, byRanks.Others = estimate.Kendall, []estimate.Other{}
		if err := r.chooseCopula(ctx, sample, byRanks); err != nil {
			return nil, err
		}
		candidates := []candidate{{r.Dependence.Copula, 0}}
		for _, fit := range r.weighedCopulas() {
			if fit.Model != r.Dependence.Model {
				candidates = append(candidates, candidate{fit.Copula, fit.Likelihood.BIC - r.Dependence.Likelihood.BIC})
			}
		}
		return candidates, r.maximise(ctx, fits, r.Dependence.Copula, opts)
	}
	if opts.Test > 0 {
		r.warn("the copula was not tested, because its tests use ranks, which cannot allow for truncation")
	}
	if opts.Copula != nil {
		return nil, r.maximise(ctx, fits, opts.Copula, opts)
	}
	families := opts.Families
	if families == nil {
		families = selection.Candidates(sample, generator.Standard())
	}
	candidates, err := rankFamilies(ctx, r.data, margins, families, opts.Workers)
	if err != nil {
		return nil, err
	}
	if err := r.maximise(ctx, fits, candidates[0].copula, opts); err != nil || len(families) == 1 {
		return nil, err
	}
	// Margins fitted alone ignore the truncation of the other columns, so the families
	// are compared again under the joint fit's.
	if candidates, err = rankFamilies(ctx, r.data, r.Model.margins, families, opts.Workers); err != nil {
		return nil, err
	}
	if best := candidates[0].copula; best.Family().Name() != r.Dependence.Copula.Family().Name() {
		return candidates, r.maximise(ctx, fits, best, opts)
	}
	return candidates, nil
}
