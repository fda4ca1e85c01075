package plots_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func only(c *copula.Copula) []selection.Model {
	return []selection.Model{{Result: estimate.Result{Copula: c}}}
}

func TestEveryKindIgnoresWorkersAndRowOrder(t *testing.T) {
	for name, c := range map[string]struct {
		model *copula.Copula
		rows  int
		ties  pseudoobs.Ties
	}{
		"three rows": {testkit.Model("lower-bound", 2), 3, pseudoobs.Adjust},
		"singular":   {testkit.Model("lower-bound", 3), 30, pseudoobs.Random},
		"rotated":    {testkit.Model("clayton-90", 2, 2), 30, pseudoobs.Average},
		"extreme":    {testkit.Model("clayton", 3, 5000), 30, pseudoobs.Adjust},
		"wide":       {testkit.Model("gumbel", 20, 1.2), 20, pseudoobs.Adjust},
	} {
		data := testkit.Draw(t, c.model, c.rows, 1)
		if c.rows > 3 {
			data = testkit.Coarsen(data, 5)
		}
		reversed := mat.DenseCopyOf(data)
		for i := range c.rows {
			reversed.SetRow(i, data.RawRowView(c.rows-1-i))
		}
		for _, kind := range plots.Kinds() {
			a, errA := plots.Draw(t.Context(), kind, testkit.Rank(data, c.ties), only(c.model), plots.Options{Workers: 1})
			b, errB := plots.Draw(t.Context(), kind, testkit.Rank(reversed, c.ties), only(c.model), plots.Options{Workers: 3})
			if err := errors.Join(errA, errB); err != nil {
				t.Errorf("%s, %s: %v", name, kind, err)
			} else if !reflect.DeepEqual(a, b) || a.Title() == "" || a.Caption() == "" {
				t.Errorf("%s, %s: the figures differ, or lack words", name, kind)
			}
		}
	}
}

func TestDrawErrors(t *testing.T) {
	c := testkit.Model("gumbel", 2, 2)
	sample := testkit.Rank(testkit.Draw(t, c, 30, 1), pseudoobs.Adjust)
	for name, models := range map[string][]selection.Model{"none": nil, "empty": {{}}, "too wide": only(testkit.Model("gumbel", 3, 2))} {
		if _, err := plots.Draw(t.Context(), plots.KPlot, sample, models, plots.Options{}); err == nil {
			t.Errorf("models that are %s were accepted", name)
		}
	}
	if _, err := plots.Draw(t.Context(), "pie", sample, only(c), plots.Options{}); err == nil {
		t.Error("an unknown kind was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, kind := range plots.Kinds() {
		if _, err := plots.Draw(ctx, kind, sample, only(c), plots.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want the context's error", kind, err)
		}
	}
}
