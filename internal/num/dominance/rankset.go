package dominance

import (
	"math/bits"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

// A child spans 2^shift ranks in each level of the tree.
const (
	lowerShift = 6
	upperShift = lowerShift + 4
	farShift   = upperShift + 4
	farBits    = 3 // added by each further level
)

// rankSet is a multiset of the ranks of one column that counts its members below a rank: a bitset
// under a shallow counting tree. The copies of a tied rank take the bits after it, which no other
// rank of the column can have.
type rankSet struct {
	size         int
	words        []uint64
	lower, upper []node
	far          []node  // the remaining levels, lowest first
	repeats      []int32 // how often each rank came again; cleared at the first tie
	tied         int64   // pairs of equal members
}

// reset empties the set and readies it for ranks below size.
func (s *rankSet) reset(size int) {
	s.size, s.tied = size, 0
	s.words = zeroed(s.words, size>>lowerShift+1)
	s.clearTree()
}

func (s *rankSet) clearTree() {
	s.lower, s.upper = zeroed(s.lower, s.size>>upperShift+1), zeroed(s.upper, s.size>>farShift+1)
	nodes := 0
	for shift := uint(farShift); s.size>>shift > 0; shift += farBits {
		nodes += s.farNodes(shift)
	}
	s.far = zeroed(s.far, nodes)
}

func (s *rankSet) farNodes(shift uint) int { return s.size>>(shift+farBits) + 1 }

func (s *rankSet) farLevels(yield func(level []node, shift uint) bool) {
	level := s.far
	for shift := uint(farShift); s.size>>shift > 0 && yield(level, shift); shift += farBits {
		level = level[s.farNodes(shift):]
	}
}

// allowTies must follow reset unless every rank is added at most once.
func (s *rankSet) allowTies() { s.repeats = scratch.Resize(s.repeats, s.size) }

// add inserts ranks in turn, and fills below[i] with the members strictly below ranks[i] at its
// turn. It overwrites repeated ranks. One pass a level keeps each loop within the registers.
func (s *rankSet) add(below, ranks []int32) {
	s.stage(below, ranks)
	addNear(below, ranks, s.lower, lowerShift)
	if s.size > 1<<upperShift {
		addNear(below, ranks, s.upper, upperShift)
	}
	for level, shift := range s.farLevels {
		addFar(below, ranks, level, shift)
	}
}

// setFreshBits is setBits up to the first repeated rank, whose index it returns.
func setFreshBits(below, ranks []int32, words []uint64) int {
	below = below[:len(ranks)]
	for i, rank := range ranks {
		word, bit := words[rank>>6], uint64(1)<<(rank&63)
		if word&bit != 0 {
			return i
		}
		words[rank>>6] = word | bit
		below[i] = int32(bits.OnesCount64(word & (bit - 1)))
	}
	return len(ranks)
}

// setBits replaces each rank by the bit it takes, and starts below[i] at the members below that
// bit in its word, less the earlier copies of the rank. The first rank must be a repeat.
func (s *rankSet) setBits(below, ranks []int32) {
	if s.tied == 0 {
		clear(s.repeats)
	}
	below = below[:len(ranks)]
	words, repeats, tied := s.words, s.repeats, s.tied
	for i, rank := range ranks {
		var copies int32
		if words[rank>>6]>>(rank&63)&1 != 0 {
			copies = repeats[rank] + 1
			repeats[rank] = copies
			tied += int64(copies)
			rank += copies
			ranks[i] = rank
		}
		word, bit := words[rank>>6], uint64(1)<<(rank&63)
		words[rank>>6] = word | bit
		below[i] = int32(bits.OnesCount64(word&(bit-1))) - copies
	}
	s.tied = tied
}

// stage inserts ranks several times faster than add, but leaves the tree stale until rebuild.
// It overwrites below, and repeated ranks.
func (s *rankSet) stage(below, ranks []int32) {
	if fresh := setFreshBits(below, ranks, s.words); fresh < len(ranks) {
		s.setBits(below[fresh:], ranks[fresh:])
	}
}

func (s *rankSet) rebuild() {
	s.clearTree()
	for index := range s.upper {
		members := 0
		for child, word := range s.words[index<<8 : min((index+1)<<8, len(s.words))] {
			count := bits.OnesCount64(word)
			s.lower[index<<4+child>>4].addTimes(&nearSteps[child&15], count)
			s.upper[index].addTimes(&nearSteps[child>>4], count)
			members += count
		}
		for level, shift := range s.farLevels {
			child := index >> (shift - farShift)
			level[child>>farBits].addTimes(&farSteps[child&7], members)
		}
	}
}

// query fills below[i] with the members strictly below ranks[i], and returns the number of
// pairs of a member and an equal one of ranks.
func (s *rankSet) query(below, ranks []int32) (equal int64) {
	below = below[:len(ranks)]
	for i := range ranks {
		rank := uint(ranks[i])
		word, bit := s.words[rank>>6], uint64(1)<<(rank&63)
		below[i] = int32(bits.OnesCount64(word&(bit-1))) +
			s.lower[rank>>upperShift].nearLane(rank>>lowerShift) + s.upper[rank>>farShift].nearLane(rank>>upperShift)
		if word&bit != 0 {
			equal++
			if s.tied > 0 {
				equal += int64(s.repeats[rank])
			}
		}
	}
	for level, shift := range s.farLevels {
		for i, rank := range ranks {
			child := uint(rank) >> (shift & 63)
			below[i] += level[child>>farBits].farLane(child)
		}
	}
	return equal
}
