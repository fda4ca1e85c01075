package plots_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/tree"
)

func treeOf(notation string) *tree.Tree {
	return testkit.Must(tree.New(testkit.Must(tree.Parse(notation, nil))))
}

func candidates(models ...copula.Model) (list []selection.Model) {
	for _, m := range models {
		list = append(list, selection.Model{Result: estimate.Result{Model: m}})
	}
	return list
}

func TestKindsOfAreThoseThatCanBeDrawn(t *testing.T) {
	const common = "scatter k kendall lambda tails"
	nested, student := treeOf("frank(2; clayton-90(3; 3, 1), 2)"), testkit.Must(elliptical.New("t", []float64{0.1, 0.2, 0.3, 4}, 3))
	gumbel := testkit.Model("gumbel", 3, 2)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		models []copula.Model
		rows   int
		want   string
	}{
		"tree":        {[]copula.Model{nested, student, gumbel}, 30, "comparison tree tau-matrix " + common + " node-k node-qq"},
		"three rows":  {[]copula.Model{treeOf("clayton(500; 1, gumbel-180(200; 2, 3))")}, 3, "comparison tree tau-matrix " + common + " node-k node-qq"},
		"one node":    {[]copula.Model{treeOf("frank(-4; 2, 1)")}, 30, "comparison tree " + common + " node-k node-qq"},
		"t":           {[]copula.Model{student, nested}, 30, "comparison tau-matrix " + common},
		"gaussian":    {[]copula.Model{testkit.Must(elliptical.New("gaussian", []float64{-0.5}, 2))}, 30, "comparison " + common},
		"archimedean": {[]copula.Model{gumbel, nested, student}, 30, "comparison " + common + " qq simplex-qq independence simplex"},
	} {
		data := testkit.Must(c.models[0].Sample(t.Context(), c.rows, copula.SampleOptions{Seed: 1}))
		if c.rows > 3 {
			data = testkit.Coarsen(data, 5)
		}
		sample, models, listed := testkit.Rank(data, pseudoobs.Adjust), candidates(c.models...), plots.KindsOf(c.models[0])
		if !slices.EqualFunc(listed, strings.Fields(c.want), func(k plots.Kind, s string) bool { return string(k) == s }) {
			t.Errorf("%s: got %v, want %s", name, listed, c.want)
		}
		for _, kind := range append(plots.Kinds(), plots.Tree, plots.TauMatrix, plots.NodeK, plots.NodeQQ) {
			a, err := plots.Draw(t.Context(), kind, sample, models, plots.Options{Workers: 1})
			if applies := slices.Contains(listed, kind) || kind == plots.TauMatrix && c.models[0].Dim() > 2; !applies {
				if err == nil || !strings.Contains(err.Error(), "does not apply") {
					t.Errorf("%s, %s: got %v, want a refusal", name, kind, err)
				}
				continue
			}
			b, errB := plots.Draw(t.Context(), kind, sample, models, plots.Options{Workers: 3})
			if err := errors.Join(err, errB); err != nil {
				t.Errorf("%s, %s: %v", name, kind, err)
			} else if !alike(t, a, b) {
				t.Errorf("%s, %s: the figure depends on the workers", name, kind)
			}
			if _, err := plots.Draw(cancelled, kind, sample, models, plots.Options{}); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, %s: got %v, want the context's error", name, kind, err)
			}
		}
	}
}

// alike falls back on the drawings, because blank cells are NaN and so never equal.
func alike(t *testing.T, a, b plots.Figure) bool {
	if reflect.DeepEqual(a, b) {
		return true
	}
	var first, second strings.Builder
	if err := errors.Join(a.Write(&first, "svg"), b.Write(&second, "svg")); err != nil {
		t.Fatal(err)
	}
	return first.String() == second.String()
}

func TestNilModelsHaveNoPictures(t *testing.T) {
	sample := testkit.Rank(testkit.Draw(t, testkit.Model("gumbel", 3, 2), 10, 1), pseudoobs.Adjust)
	for _, model := range []copula.Model{nil, (*tree.Tree)(nil), (*copula.Copula)(nil)} {
		if _, err := plots.Draw(t.Context(), plots.Scatter, sample, candidates(model), plots.Options{}); err == nil || plots.KindsOf(model) != nil {
			t.Errorf("a nil %T was accepted", model)
		}
	}
}
