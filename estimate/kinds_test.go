package estimate_test

import (
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/tree"
)

func TestAnEvaluationChecksEveryKind(t *testing.T) {
	sample := kit.Rank(kit.Draw(t, kit.Model("gumbel", 3, 2), 50, 1), "")
	pair := kit.Must(tree.New(kit.Must(tree.Parse("gumbel(2; 1, 2)", nil))))
	for _, model := range []copula.Model{kit.Model("gumbel", 2, 2), pair, kit.Must(elliptical.New("gaussian", []float64{0.5}, 2))} {
		if _, err := estimate.EvaluateModel(t.Context(), sample, model, estimate.Options{}); err == nil || !strings.Contains(err.Error(), "has dimension 2") {
			t.Errorf("%v on 3 columns: %v", model, err)
		}
		if _, err := estimate.EvaluateModel(t.Context(), nil, model, estimate.Options{}); err == nil {
			t.Errorf("%v was evaluated on no sample", model)
		}
	}
	for _, model := range []copula.Model{nil, (*copula.Copula)(nil), (*tree.Tree)(nil), new(tree.Tree), (*elliptical.Copula)(nil), new(elliptical.Copula)} {
		if _, err := estimate.EvaluateModel(t.Context(), sample, model, estimate.Options{}); err == nil {
			t.Errorf("an empty %T was evaluated", model)
		}
	}
}

// With equal columns the best parameter is infinite.
func TestNoKindConvergesOnEqualColumns(t *testing.T) {
	u := kit.Draw(t, kit.Model("gumbel", 3, 2), 100, 1)
	u.Apply(func(i, _ int, _ float64) float64 { return u.At(i, 0) }, u)
	sample, opts := kit.Rank(u, ""), estimate.Options{Method: estimate.PseudoLikelihood}
	flat := kit.Must(estimate.Fit(t.Context(), sample, kit.Family("gumbel"), opts))
	alone := estimate.Other{Name: "tree", Bases: []generator.Family{kit.Family("gumbel").Base}}
	against := alone
	against.Rival = &flat
	for _, fit := range []estimate.Result{flat, kit.Must(estimate.FitOther(t.Context(), sample, alone, opts)), kit.Must(estimate.FitOther(t.Context(), sample, against, opts))} {
		if fit.Converged {
			t.Errorf("%v, rough %v, has converged", fit.Model, fit.Rough)
		}
	}
}
