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

func TestTheOtherKernelsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{0, 1, 63, 64, 65, 511, blockRows} {
		members, ranks, index := make([]uint16, n), make([]int32, n), make(rankIndex, indexWords(blockRows))
		for i, member := range rng.Perm(blockRows)[:n] {
			members[i], ranks[i] = uint16(member), rng.Int32N(blockRows+1)
			index.mark(int32(member), 1)
		}
		index.seal()
		subsets, wantSubsets := make([]bitBlock, n+2), make([]bitBlock, n+2)
		nestSubsets(subsets, members)
		nestSubsetsGo(wantSubsets, members)
		got, want := make([]int32, n+1), make([]int32, n+1)
		pickSubsets(got, ranks, index, 7)
		pickSubsetsGo(want, ranks, index, 7)
		addSizes(got[:n], subsets[1:])
		addSizesGo(want[:n], subsets[1:])
		if !slices.Equal(subsets, wantSubsets) || !slices.Equal(got, want) {
			t.Errorf("they differ at %d rows", n)
		}
	}
}
