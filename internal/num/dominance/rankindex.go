package dominance

import "math/bits"

type indexWord struct {
	members         uint64
	before, through int32 // the members of the earlier words, and with this one's
}

// rankIndex is a fixed set of distinct ranks that counts its members below a rank in one read.
// Mark the members, then seal it.
type rankIndex []indexWord

func indexWords(size int) int { return size>>6 + 1 }

// mark adds rank if member is 1, and does nothing if it is 0.
func (x rankIndex) mark(rank int32, member uint64) {
	x[rank>>6].members |= member << (rank & 63)
}

func (x rankIndex) seal() {
	var before int32
	for i := range x {
		x[i].before = before
		before += int32(bits.OnesCount64(x[i].members))
		x[i].through = before
	}
}

func (x rankIndex) below(rank int32) int32 {
	word := &x[rank>>6]
	return word.before + int32(bits.OnesCount64(word.members&(1<<(rank&63)-1)))
}
