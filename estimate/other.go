package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/ellipticalfit"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/fit/treefit"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/tree"
)

// An Other is a family that is not Archimedean, and whose pairs of columns may differ.
type Other struct {
	// Name is "tree", "gaussian" or "t".
	Name string
	// Structure, if set, is the tree's, which is otherwise learnt. A node with a Copula
	// keeps its family, and has its parameters fitted anew.
	Structure *tree.Node
	// Bases are the families that a tree's nodes choose from; nil means the default ones.
	Bases []generator.Family
	// Rival, if set, is the best Archimedean fit of the same sample. A fit that a first look
	// leaves no hope against it stays rough. Any other is the same as without it.
	Rival *Result
}

// rival returns nil unless the Rival is Archimedean, and has a finite likelihood.
func (o Other) rival() *modelfit.Rival {
	r := o.Rival
	if r == nil || r.Copula == nil || r.Likelihood == nil || math.IsInf(r.Likelihood.LogLik, 0) || archfit.FitOf(*r) == nil {
		return nil
	}
	return &modelfit.Rival{Copula: r.Copula, Quality: archfit.FitOf(*r).Quality()}
}

func (o Other) estimator(s *ranked.Sample, method Method) (resample.Estimator, error) {
	switch {
	case s == nil:
		return nil, errors.New("there is no sample")
	case !kinds.IsOther(o.Name):
		return nil, errors.New("this is not one of tree, gaussian and t")
	case o.Name == kinds.Tree:
		return treefit.Estimator(s, treefit.Options{Structure: o.Structure, Families: o.Bases, Method: archfit.Method(method), Rival: o.rival()}), nil
	case o.Structure != nil || o.Bases != nil:
		return nil, errors.New("only a tree has a structure, and families at its nodes")
	}
	return ellipticalfit.Challenger(s, o.Name, archfit.Method(method), o.rival()), nil
}

// FitOther fits a tree or an elliptical copula. The result has a Model, but no Copula. Its
// likelihood is on the scale of Fit's, and its AIC and BIC charge a tree for the search too.
// For an elliptical copula the method Kendall means PseudoLikelihood. A tree's Uncertainty is
// of its nodes' parameters alone.
func FitOther(ctx context.Context, sample *pseudoobs.Sample, family Other, opts Options) (Result, error) {
	results, errs := FitOthers(ctx, sample, []Other{family}, opts)
	if errs[0] != nil {
		return Result{}, errs[0]
	}
	results[0].Warnings = append(datacheck.ForAnyModel((*ranked.Sample)(sample)), results[0].Warnings...)
	return results[0], nil
}

// FitOthers is to FitOther as FitAll is to Fit.
func FitOthers(ctx context.Context, sample *pseudoobs.Sample, families []Other, opts Options) ([]Result, []error) {
	results, errs := make([]Result, len(families)), make([]error, len(families))
	for i, family := range families {
		if results[i], errs[i] = fitOther(ctx, (*ranked.Sample)(sample), family, opts); errs[i] != nil {
			errs[i] = fmt.Errorf("%s: %w", family.Name, errs[i])
		}
	}
	return results, errs
}

func fitOther(ctx context.Context, s *ranked.Sample, family Other, opts Options) (Result, error) {
	estimator, err := family.estimator(s, cmp.Or(opts.Method, Kendall))
	if err != nil {
		return Result{}, err
	}
	fit, err := estimator.Fit(ctx, parallel.Workers(opts.Workers))
	if err != nil {
		return Result{}, err
	}
	r := newOtherResult(s, fit.(modelfit.Fit))
	if opts.Replicates != 0 {
		var replicates resample.Replicates
		replicates, err = bootstrap(ctx, s, fit, opts)
		r.Uncertainty = (*Uncertainty)(modelfit.Uncertainty(fit, replicates))
		r.noteSize(s, opts.Replicates)
	}
	return r, err
}

// EvaluateModel is Evaluate for a copula of any built-in kind.
func EvaluateModel(ctx context.Context, sample *pseudoobs.Sample, model copula.Model, opts Options) (Result, error) {
	if c, archimedean := model.(*copula.Copula); archimedean {
		return Evaluate(ctx, sample, c, opts)
	}
	t, _ := model.(*tree.Tree)
	e, _ := model.(*elliptical.Copula)
	s, workers := (*ranked.Sample)(sample), parallel.Workers(opts.Workers)
	var fit modelfit.Fit
	var err error
	switch {
	case s == nil || t == nil && e == nil:
		return Result{}, errors.New("an evaluation needs a sample, and an Archimedean copula, a tree or an elliptical copula")
	case s.Dim() != model.Dim():
		return Result{}, fmt.Errorf("the sample has %d columns, but the copula has dimension %d", s.Dim(), model.Dim())
	case t != nil:
		fit, err = treefit.Evaluate(ctx, s, t, workers)
	default:
		fit, err = ellipticalfit.Evaluate(ctx, s, e, workers)
	}
	if err != nil {
		return Result{}, err
	}
	r := newOtherResult(s, fit)
	r.Warnings = slices.Concat(datacheck.ForAnyModel(s), r.Warnings)
	return r, nil
}

func newOtherResult(s *ranked.Sample, fit modelfit.Fit) Result {
	r := Result{
		Model: fit.Model(), Method: Method(fit.Method()), Distance: math.Inf(1), Rough: fit.Rough(), Converged: fit.Converged(),
		Warnings: slices.Clone(fit.Warnings()), otherOrigin: modelfit.NewOrigin(fit, s),
	}
	charge := 0.0
	if searched, ok := fit.(*treefit.Fit); ok {
		charge = searched.Charge()
	}
	if q := fit.Quality(); q.HasLogLik {
		r.Likelihood = &Likelihood{q.LogLik, q.AIC() + charge, q.BIC(s.Len()) + charge}
	}
	return r
}
