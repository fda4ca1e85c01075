package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/tree"
)

// Fit fits one family, over the whole of its range in the sample's dimension. Its
// warnings concern the data as well as the fit.
func Fit(ctx context.Context, sample *pseudoobs.Sample, family copula.Family, opts Options) (Result, error) {
	return fitOne(ctx, sample, family, archimedeanFamily, opts)
}

// FitAll is Fit for each family, sharing the work that they have in common. It
// returns a result or an error for each. It leaves out the warnings about the data.
func FitAll(ctx context.Context, sample *pseudoobs.Sample, families []copula.Family, opts Options) ([]Result, []error) {
	return fitAll(ctx, sample, families, archimedeanFamily, opts)
}

func archimedeanFamily(f copula.Family, d int) (kinds.Family, error) {
	_, err := f.Ranges(d)
	return kinds.Family{Archimedean: f}, err
}

// An Other is a family that is not Archimedean, and whose pairs of columns may differ.
type Other struct {
	// Name is "tree", "gaussian" or "t".
	Name string
	// Structure, if set, is the tree's, which is otherwise learnt. A node with a Copula
	// keeps its family, and has its parameters fitted anew.
	Structure *tree.Node
	// Bases are the families that a tree's nodes choose from; nil means the default ones.
	Bases []generator.Family
	// Rival, if set, is the best Archimedean fit of the same sample. A fit whose pilot shows
	// that it cannot beat it stays rough. Any other is the same as without it.
	Rival *Result
}

// FitOther fits a tree or an elliptical copula. The result has a Model, but no Copula. Its
// likelihood is on the scale of Fit's, and its AIC and BIC charge a tree for the search too.
// For an elliptical copula the method Kendall means PseudoLikelihood. A tree's Uncertainty is
// of its nodes' parameters alone.
func FitOther(ctx context.Context, sample *pseudoobs.Sample, family Other, opts Options) (Result, error) {
	return fitOne(ctx, sample, family, otherFamily, opts)
}

// FitOthers is to FitOther as FitAll is to Fit.
func FitOthers(ctx context.Context, sample *pseudoobs.Sample, families []Other, opts Options) ([]Result, []error) {
	return fitAll(ctx, sample, families, otherFamily, opts)
}

func otherFamily(o Other, _ int) (kinds.Family, error) {
	f := kinds.Family{Kind: o.Name, Structure: o.Structure, Bases: o.Bases}
	if o.Rival != nil {
		f.Rival = modelfit.FitOf(*o.Rival)
	}
	switch kind, known := kinds.Lookup(o.Name); {
	case !known:
		return f, fmt.Errorf("%s: this is not one of %s", o.Name, strings.Join(kinds.Others(), ", "))
	case !kind.HasBases && (o.Structure != nil || o.Bases != nil):
		return f, fmt.Errorf("%s: only a tree has a structure, and families at its nodes", o.Name)
	}
	return f, nil
}

// A resolver checks a caller's family for dimension d, and puts it in the table's terms.
type resolver[F copula.Family | Other] func(family F, d int) (kinds.Family, error)

func fitOne[F copula.Family | Other](ctx context.Context, sample *pseudoobs.Sample, family F, resolve resolver[F], opts Options) (Result, error) {
	results, errs := fitAll(ctx, sample, []F{family}, resolve, opts)
	if errs[0] != nil {
		return Result{}, errs[0]
	}
	return results[0].withDataWarnings(ctx, sample, opts.Workers), nil
}

func fitAll[F copula.Family | Other](ctx context.Context, sample *pseudoobs.Sample, given []F, resolve resolver[F], opts Options) ([]Result, []error) {
	results, errs := make([]Result, len(given)), make([]error, len(given))
	if sample == nil {
		return results, slices.Repeat([]error{errors.New("there is no sample")}, len(given))
	}
	job := kinds.Job{Sample: (*ranked.Sample)(sample), Method: modelfit.Method(cmp.Or(opts.Method, Kendall)), Rough: opts.Rough}
	var families []kinds.Family
	var places []int
	for i := range given {
		var family kinds.Family
		if family, errs[i] = resolve(given[i], job.Sample.Dim()); errs[i] == nil {
			families, places = append(families, family), append(places, i)
		}
	}
	fits, failures := kinds.FitAll(ctx, job, families, parallel.Workers(opts.Workers))
	for k, err := range failures {
		if err == nil {
			results[places[k]], err = newResult(ctx, fits[k], opts)
		}
		if err != nil {
			errs[places[k]] = fmt.Errorf("%s: %w", families[k].Name(), err)
		}
	}
	return results, errs
}

// Polish returns what FitAll would have given for a Rough result without Options.Rough.
// It returns any other result as it is, and so a rough tree or elliptical copula: fit that with no Rival.
func Polish(ctx context.Context, rough Result, opts Options) (Result, error) {
	fit := archfit.FitOf(rough)
	if fit == nil || !fit.Rough() {
		return rough, nil
	}
	polished, err := fit.Polish(ctx, parallel.Workers(opts.Workers))
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", rough.Name(), err)
	}
	return newResult(ctx, polished, opts)
}

// Evaluate measures how well a given copula fits the sample, without estimating
// anything: the method of its result is Fixed, and AIC and BIC charge no parameter.
// Of opts, only Workers is used.
func Evaluate(ctx context.Context, sample *pseudoobs.Sample, c *copula.Copula, opts Options) (Result, error) {
	return EvaluateModel(ctx, sample, c, opts)
}

// EvaluateModel is Evaluate for a copula of any built-in kind.
func EvaluateModel(ctx context.Context, sample *pseudoobs.Sample, model copula.Model, opts Options) (Result, error) {
	fit, err := kinds.Evaluate(ctx, (*ranked.Sample)(sample), model, parallel.Workers(opts.Workers))
	if err != nil {
		return Result{}, err
	}
	r, err := newResult(ctx, fit, Options{})
	return r.withDataWarnings(ctx, sample, opts.Workers), err
}
