//go:build !race

package gof_test

import (
	"runtime/debug"
	"testing"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Under the race detector sync.Pool drops items on purpose, so this is left out.
func TestAReplicateAllocatesNothing(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection empties the pools
	plain := kit.Draw(t, kit.Model("gumbel", 2, 2), 300, 1)
	flags := make([]bool, 300)
	for i := range 40 {
		flags[i] = true
	}
	samples := map[string]*pseudoobs.Sample{
		"untied": kit.Rank(plain, ""), "tied": kit.Rank(kit.Coarsen(plain, 40), ""),
		"censored": kit.Must(pseudoobs.New(plain, pseudoobs.Options{Censored: map[int][]bool{0: flags}})),
		"d = 5":    kit.Rank(kit.Draw(t, kit.Model("gumbel", 5, 2), 300, 1), ""),
	}
	for name, sample := range samples {
		for family, method := range map[string]estimate.Method{
			"gumbel": estimate.Kendall, "joe-180": estimate.PseudoLikelihood, "bb8": estimate.Kendall,
			"gamma-simplex": estimate.Kendall, "frank": estimate.InverseTau,
		} {
			fit := kit.Must(estimate.Fit(t.Context(), sample, kit.Family(family), estimate.Options{Method: method}))
			allocations := func(replicates int) float64 {
				return testing.AllocsPerRun(1, func() {
					kit.Must(gof.Test(t.Context(), sample, fit, gof.Options{Replicates: replicates, Workers: 1}))
				})
			}
			// Buffers still grow now and then, when a replicate needs more than any before it.
			if each := (allocations(70) - allocations(20)) / 50; each >= 1 {
				t.Errorf("%s, %s, %s: %v allocations for each replicate", name, family, method, each)
			}
		}
	}
}
