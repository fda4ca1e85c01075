package dominance

import "math/bits"

const (
	blockRows = 512
	tileRows  = 256
	operands  = 5 // subsets intersected in one pass
)

// bitBlock is a subset of a block of rows: one cache line, or one AVX-512 register.
type bitBlock [blockRows / 64]uint64

// tilePicks holds, for each operand, an index into the subsets for each row of a tile.
type tilePicks [operands][tileRows]int32

// pickSubsetsGo fills picks[i] with first plus the number of members of index below ranks[i].
//
//go:noinline
func pickSubsetsGo(picks, ranks []int32, index rankIndex, first int32) {
	picks = picks[:len(ranks)]
	for i, rank := range ranks {
		picks[i] = first + index.below(rank)
	}
}

// intersectGo fills out[i] with the intersection of the subsets that row i picks,
// which may include out[i] itself.
func intersectGo(out, subsets []bitBlock, picks *tilePicks) {
	for i := range out {
		row := uint8(i)
		a, b, c := &subsets[picks[0][row]], &subsets[picks[1][row]], &subsets[picks[2][row]]
		d, e := &subsets[picks[3][row]], &subsets[picks[4][row]]
		o := &out[i]
		o[0] = a[0] & b[0] & c[0] & d[0] & e[0]
		o[1] = a[1] & b[1] & c[1] & d[1] & e[1]
		o[2] = a[2] & b[2] & c[2] & d[2] & e[2]
		o[3] = a[3] & b[3] & c[3] & d[3] & e[3]
		o[4] = a[4] & b[4] & c[4] & d[4] & e[4]
		o[5] = a[5] & b[5] & c[5] & d[5] & e[5]
		o[6] = a[6] & b[6] & c[6] & d[6] & e[6]
		o[7] = a[7] & b[7] & c[7] & d[7] & e[7]
	}
}

// addSizesGo adds to counts[i] the number of members of subsets[i].
func addSizesGo(counts []int32, subsets []bitBlock) {
	subsets = subsets[:len(counts)]
	for i := range counts {
		s := &subsets[i]
		size := bits.OnesCount64(s[0])
		size += bits.OnesCount64(s[1])
		size += bits.OnesCount64(s[2])
		size += bits.OnesCount64(s[3])
		size += bits.OnesCount64(s[4])
		size += bits.OnesCount64(s[5])
		size += bits.OnesCount64(s[6])
		size += bits.OnesCount64(s[7])
		counts[i] += int32(size)
	}
}

// allEmpty reports whether no subset has a member.
func allEmpty(subsets []bitBlock) bool {
	for i := range subsets {
		if s := &subsets[i]; s[0]|s[1]|s[2]|s[3]|s[4]|s[5]|s[6]|s[7] != 0 {
			return false
		}
	}
	return true
}

// nestSubsetsGo fills subsets[k] with the first k members.
func nestSubsetsGo(subsets []bitBlock, members []uint16) {
	subsets = subsets[:len(members)+1]
	clear(subsets)
	for k, member := range members {
		subsets[k+1][member>>6] = 1 << (member & 63)
	}
	var w0, w1, w2, w3, w4, w5, w6, w7 uint64
	for k := range subsets {
		s := &subsets[k]
		w0, w1, w2, w3, w4, w5, w6, w7 = w0|s[0], w1|s[1], w2|s[2], w3|s[3], w4|s[4], w5|s[5], w6|s[6], w7|s[7]
		s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7] = w0, w1, w2, w3, w4, w5, w6, w7
	}
}
