package gof_test

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestTheRivalTestNamesTheTruth(t *testing.T) {
	for _, c := range []struct {
		truth  *copula.Copula
		tested string
		levels float64 // 0 means no ties
	}{
		{kit.Model("gumbel", 2, 2), "joe", 0},
		{kit.Model("gumbel-180", 4, 2), "clayton", 0},
		{kit.Model("gumbel", 2, 2), "joe-180", 0},
		{kit.Model("gumbel-90", 2, 2), "frank", 0},
		{kit.Model("gumbel-270", 2, 2), "clayton-90", 0},
		{kit.Model("frank", 2, -5), "gumbel-270", 0},
		{kit.Model("frank", 2, 5), "gumbel", 10},
	} {
		data := kit.Draw(t, c.truth, 1000, 1)
		if c.levels > 0 {
			data = kit.Coarsen(data, c.levels)
		}
		got := fitAndTest(t, kit.Rank(data, ""), c.tested, 39)
		if got.RivalFamily != c.truth.Family().Name() || got.Rival.P != 1.0/40 || got.Combined.P != 1.0/40 {
			t.Errorf("%v as %s: %+v", c.truth, c.tested, got)
		}
	}
}

func TestEveryModelThatFillsTheSquareHasRivals(t *testing.T) {
	data := kit.Draw(t, kit.Model("frank", 2, 3), 40, 1)
	samples := map[string]*pseudoobs.Sample{
		"untied": kit.Rank(data, ""), "average ranks": kit.Rank(kit.Coarsen(data, 6), pseudoobs.Average),
	}
	for name, sample := range samples {
		for _, model := range []*copula.Copula{
			kit.Model("independence", 2), kit.Model("clayton", 2, -1), kit.Model("clayton", 2, -0.7), kit.Model("nelsen2", 2, 3),
			kit.Model("gumbel", 2, 1), kit.Model("joe-90", 2, 500), kit.Model("clayton", 2, 1e5), kit.Model("bb1", 2, 1e-7, 1.5),
		} {
			hasEdge := kit.Must(model.CDF(kit.Point(0.1, 0.1)))[0] == 0 && model.Family().Rotation == copula.Unrotated
			fixed := kit.Must(estimate.Evaluate(t.Context(), sample, model, estimate.Options{}))
			for _, fit := range []estimate.Result{fixed, {Copula: model}} {
				got := kit.Must(gof.Test(t.Context(), sample, fit, gof.Options{Replicates: 9}))
				if s := got.Rival.Statistic; math.IsNaN(s) || math.IsInf(s, 0) || (got.RivalFamily == "") != hasEdge || hasEdge && got.Rival.P != 1 {
					t.Errorf("%s, %v, %q: %+v", name, model, fit.Method, got)
				}
			}
		}
	}
}

func TestAFalseEdgeIsRejectedWithoutRivals(t *testing.T) {
	for _, truth := range []*copula.Copula{kit.Model("frank", 2, -4), kit.Model("gumbel-90", 2, 1.7)} {
		if got := fitAndTest(t, kit.Rank(kit.Draw(t, truth, 300, 1), ""), "clayton", 99); got.RivalFamily != "" || got.Combined.P > 0.05 {
			t.Errorf("%v: %+v", truth, got)
		}
	}
}
