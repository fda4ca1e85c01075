package dominance

import "encoding/binary"

// A node of a counting tree holds, for each child, how many members lie in the children before it.
// Near the leaves it has 16 lanes of 16 bits, and far from them 8 lanes of 32 bits. Either way
// four word additions record a member, and one read answers a query.
type node [32]byte

// A step is what a new member of one child adds to a node: a one in every later lane.
type step [4]uint64

var nearSteps, farSteps = laneSteps(16), laneSteps(32)

func laneSteps(width int) (steps [16]step) {
	lanes := 256 / width
	for child := range lanes {
		for lane := child + 1; lane < lanes; lane++ {
			steps[child][lane*width/64] |= 1 << (lane * width % 64)
		}
	}
	return steps
}

func addWord(word []byte, amount uint64) {
	binary.LittleEndian.PutUint64(word, binary.LittleEndian.Uint64(word)+amount)
}

func (n *node) addTimes(s *step, times int) {
	for i, ones := range s {
		addWord(n[8*i:], ones*uint64(times))
	}
}

func (n *node) nearLane(child uint) int32 {
	at := child & 15 * 2
	return int32(uint16(n[at]) | uint16(n[at+1])<<8)
}

func (n *node) farLane(child uint) int32 {
	at := child & 7 * 4
	return int32(uint32(n[at]) | uint32(n[at+1])<<8 | uint32(n[at+2])<<16 | uint32(n[at+3])<<24)
}

// addNear records ranks in turn in a level whose children span 2^shift ranks, and adds to below[i]
// the members of the earlier children of its node.
func addNear(below, ranks []int32, level []node, shift uint) {
	below = below[:len(ranks)]
	steps := &nearSteps
	for i, rank := range ranks {
		child := uint(rank) >> (shift & 63)
		n, s := &level[child>>4], &steps[child&15]
		below[i] += n.nearLane(child)
		addWord(n[0:], s[0])
		addWord(n[8:], s[1])
		addWord(n[16:], s[2])
		addWord(n[24:], s[3])
	}
}

// addFar is addNear for wide lanes.
func addFar(below, ranks []int32, level []node, shift uint) {
	below = below[:len(ranks)]
	steps := &farSteps
	for i, rank := range ranks {
		child := uint(rank) >> (shift & 63)
		n, s := &level[child>>3], &steps[child&7]
		below[i] += n.farLane(child)
		addWord(n[0:], s[0])
		addWord(n[8:], s[1])
		addWord(n[16:], s[2])
		addWord(n[24:], s[3])
	}
}
