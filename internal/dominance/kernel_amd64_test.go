//go:build !purego

package dominance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestIntersectKernelsEqualTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	subsets, picks := make([]bitBlock, 50), new(tilePicks)
	for i := range subsets {
		for w := range subsets[i] {
			subsets[i][w] = rng.Uint64() | rng.Uint64()<<1
		}
	}
	for operand := range picks {
		for row := range picks[operand] {
			picks[operand][row] = rng.Int32N(50)
		}
	}
	for name, k := range map[string]struct {
		present bool
		kernel  func(out, subsets []bitBlock, picks *tilePicks)
	}{"AVX2": {cpu.X86.HasAVX2, intersectAVX2}, "AVX-512": {cpu.X86.HasAVX512F, intersectAVX512}} {
		for n := 0; n <= tileRows && k.present; n++ {
			got, want := make([]bitBlock, n+1), make([]bitBlock, n+1) // the last must stay empty
			k.kernel(got[:n], subsets, picks)
			intersectGo(want[:n], subsets, picks)
			if !slices.Equal(got, want) {
				t.Errorf("%s differs at %d rows", name, n)
			}
		}
	}
}
