package dominance

import "math/bits"

const (
	blockRows = 512
	tileRows  = 256
)

// bitBlock is a subset of a block of rows: one cache line, or one AVX-512 register.
type bitBlock [blockRows / 64]uint64

// tilePicks holds, for one column, an index into the subsets for each row of a tile.
type tilePicks [tileRows]int32

// pickSubsets fills picks[i] with first plus the number of members of index below ranks[i].
func pickSubsets(picks, ranks []int32, index rankIndex, first int32) {
	picks = picks[:len(ranks)]
	for i, rank := range ranks {
		picks[i] = first + index.below(rank)
	}
}

// addIntersections adds to counts[i] the size of the intersection of subsets[picks[c][i]] over
// every c. It needs at least one column, and at most tileRows counts.
func addIntersections(counts []int32, subsets []bitBlock, picks []tilePicks) {
	for i := range counts {
		row := i & (tileRows - 1)
		s := &subsets[picks[0][row]]
		w0, w1, w2, w3, w4, w5, w6, w7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
		for c := 1; c < len(picks); c++ {
			s = &subsets[picks[c][row]]
			w0 &= s[0]
			w1 &= s[1]
			w2 &= s[2]
			w3 &= s[3]
			w4 &= s[4]
			w5 &= s[5]
			w6 &= s[6]
			w7 &= s[7]
		}
		counts[i] += int32(bits.OnesCount64(w0) + bits.OnesCount64(w1) + bits.OnesCount64(w2) + bits.OnesCount64(w3) +
			bits.OnesCount64(w4) + bits.OnesCount64(w5) + bits.OnesCount64(w6) + bits.OnesCount64(w7))
	}
}
