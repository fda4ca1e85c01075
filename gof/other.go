package gof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// testOther tests a tree or an elliptical copula.
func testOther(ctx context.Context, s *ranked.Sample, result estimate.Result, opts Options) (Result, error) {
	fit, fitted := modelfit.FitOf(result)
	if fit == nil || fitted != s || fit.Model() != result.Model {
		return Result{}, errors.New("a test of a tree or an elliptical copula needs the result of estimate.FitOther or estimate.EvaluateModel for this very sample")
	}
	opts.Replicates = cmp.Or(opts.Replicates, defaultReplicates)
	tests, err := fit.Test(ctx, resample.Options(opts))
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Replicates: opts.Replicates, Combined: Outcome(tests.Combined), SizeWarning: resample.SizeWarning(s, opts.Replicates),
		Uncertainty: (*estimate.Uncertainty)(modelfit.Uncertainty(fit, tests.Replicates)),
	}
	if t, ok := result.Model.(*tree.Tree); ok {
		r.Tree = &TreeResult{Fault: fault(s, t, tests)}
		for _, combined := range tests.Nodes {
			r.Tree.Nodes = append(r.Tree.Nodes, Result{Replicates: opts.Replicates, Combined: Outcome(combined)})
		}
	}
	for _, check := range tests.Checks {
		owner := &r
		if check.Node != modelfit.WholeModel {
			owner = &r.Tree.Nodes[check.Node]
		}
		*owner.outcome(check.Name) = Outcome(check.Outcome)
	}
	return r, nil
}

func (r *Result) outcome(name string) *Outcome {
	return map[string]*Outcome{
		"kendall": &r.Kendall, "radial": &r.Radial, "simplex": &r.Simplex, "independence": &r.Independence,
		"symmetry": &r.Symmetry, "direction": &r.Direction, "pairs": &r.Pairs,
	}[name]
}

// mostNamed is how many of a node's columns a sentence names.
const mostNamed = 6

func fault(s *ranked.Sample, t *tree.Tree, tests modelfit.Tests) string {
	check := tests.Checks[tests.Deciding]
	if check.Node == modelfit.WholeModel {
		return fmt.Sprintf("its τ of %s and %s is not the data's", s.Name(tests.WorstPair[0]), s.Name(tests.WorstPair[1]))
	}
	node := t.Nodes()[check.Node]
	var names []string
	for _, j := range node.Columns() {
		names = append(names, s.Name(j))
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed-1], fmt.Sprintf("%d more", len(names)-mostNamed+1))
	}
	return fmt.Sprintf("node %d, the %s over %s, fails the %s test", check.Node+1, node.Copula.Family().Name(), strings.Join(names, ", "), check.Name)
}
