package dominance

import "math/bits"

const (
	nearBits = 6 + 4 + 4 // ranks that the word and the two levels of 16-bit lanes tell apart
	farBits  = 3         // ranks that each level of 32-bit lanes adds
)

// A node holds, in lanes packed into four words, how many ranks lie in the children before each
// of its children. Adding a rank is then four additions a level, and a query one read a level.
type node [4]uint64

// nearSteps[k] and farSteps[k] hold a one in every lane after lane k.
var nearSteps, farSteps = laneSteps(16), laneSteps(32)

func laneSteps(width int) (steps [16]node) {
	lanes := 256 / width
	for child := range lanes {
		for lane := child + 1; lane < lanes; lane++ {
			steps[child][lane*width/64] |= 1 << (lane * width % 64)
		}
	}
	return steps
}

func (n *node) add(step *node) {
	n[0] += step[0]
	n[1] += step[1]
	n[2] += step[2]
	n[3] += step[3]
}

func (n *node) addTimes(step *node, times uint64) {
	for i := range n {
		n[i] += step[i] * times
	}
}

func (n *node) nearLane(child uint32) int32 {
	return int32(uint16(n[child>>2&3] >> (child & 3 * 16)))
}

func (n *node) farLane(child uint32) int32 {
	return int32(n[child>>1&3] >> (child & 1 * 32))
}

// A page covers 2^nearBits ranks with a bit each.
type page struct {
	words  [256]uint64
	lowers [16]node
	upper  node
}

// rankSet is a multiset of the ranks of one column that counts its members below a rank.
// The copies of a tied rank take the bits after it, which no other rank of the column can have.
type rankSet struct {
	pages   []page
	far     []node  // the levels above the pages, lowest first
	repeats []int32 // how often each rank came again; cleared at the first tie
	size    int
	tied    int64 // pairs of equal members
}

// reset empties the set and readies it for ranks below size.
func (s *rankSet) reset(size int) {
	s.size, s.tied = size, 0
	s.pages = zeroed(s.pages, size>>nearBits+1)
	nodes := 0
	for shift := nearBits; size>>shift > 0; shift += farBits {
		nodes += s.farNodes(shift)
	}
	s.far = zeroed(s.far, nodes)
}

func (s *rankSet) farNodes(shift int) int { return s.size>>(shift+farBits) + 1 }

// allowTies must follow reset unless every rank is added at most once.
func (s *rankSet) allowTies() { s.repeats = resized(s.repeats, s.size) }

// add inserts ranks in turn, and fills below[i] with the members strictly below ranks[i] at its
// turn. It overwrites repeated ranks.
func (s *rankSet) add(below, ranks []int32) {
	below = below[:len(ranks)]
	pages := s.pages
	for i := range ranks {
		rank := uint32(ranks[i])
		var copies int32
		if pages[rank>>nearBits].words[uint8(rank>>6)]>>(rank&63)&1 != 0 {
			copies = s.repeat(rank)
			rank += uint32(copies)
			ranks[i] = int32(rank)
		}
		p := &pages[rank>>nearBits]
		word, lower, bit := &p.words[uint8(rank>>6)], &p.lowers[rank>>10&15], uint64(1)<<(rank&63)
		below[i] = int32(bits.OnesCount64(*word&(bit-1))) + lower.nearLane(rank>>6) + p.upper.nearLane(rank>>10) - copies
		*word |= bit
		lower.add(&nearSteps[rank>>6&15])
		p.upper.add(&nearSteps[rank>>10&15])
	}
	level := s.far
	for shift := nearBits; s.size>>shift > 0; shift += farBits {
		addFar(below, ranks, level, uint(shift))
		level = level[s.farNodes(shift):]
	}
}

func addFar(below, ranks []int32, level []node, shift uint) {
	below = below[:len(ranks)]
	for i, rank := range ranks {
		child := uint32(rank) >> (shift & 31)
		parent := &level[child>>farBits]
		below[i] += parent.farLane(child)
		parent.add(&farSteps[child&(1<<farBits-1)])
	}
}

// repeat records another copy of a member, and returns how many came before it.
func (s *rankSet) repeat(rank uint32) int32 {
	if s.tied == 0 {
		clear(s.repeats)
	}
	s.repeats[rank]++
	copies := s.repeats[rank]
	s.tied += int64(copies)
	return copies
}

// query fills below[i] with the members strictly below ranks[i], and returns the number of
// pairs of a member and an equal one of ranks.
func (s *rankSet) query(below, ranks []int32) (equal int64) {
	below = below[:len(ranks)]
	for i := range ranks {
		rank := uint32(ranks[i])
		p := &s.pages[rank>>nearBits]
		word, bit := p.words[uint8(rank>>6)], uint64(1)<<(rank&63)
		below[i] = int32(bits.OnesCount64(word&(bit-1))) + p.lowers[rank>>10&15].nearLane(rank>>6) + p.upper.nearLane(rank>>10)
		if word&bit != 0 {
			equal++
			if s.tied > 0 {
				equal += int64(s.repeats[rank])
			}
		}
	}
	level := s.far
	for shift := nearBits; s.size>>shift > 0; shift += farBits {
		for i, rank := range ranks {
			child := uint32(rank) >> (shift & 31)
			below[i] += level[child>>farBits].farLane(child)
		}
		level = level[s.farNodes(shift):]
	}
	return equal
}

// load fills an empty set with the y ranks of points, several times faster than add.
func (s *rankSet) load(points []planePoint) {
	pages := s.pages
	for _, point := range points {
		rank := uint32(point.y)
		if pages[rank>>nearBits].words[uint8(rank>>6)]>>(rank&63)&1 != 0 {
			rank += uint32(s.repeat(rank))
		}
		pages[rank>>nearBits].words[uint8(rank>>6)] |= 1 << (rank & 63)
	}
	for index := range pages {
		p := &pages[index]
		var members uint64
		for w, word := range p.words {
			count := uint64(bits.OnesCount64(word))
			p.lowers[w>>4].addTimes(&nearSteps[w&15], count)
			p.upper.addTimes(&nearSteps[w>>4], count)
			members += count
		}
		level := s.far
		for shift := nearBits; s.size>>shift > 0; shift += farBits {
			child := index >> (shift - nearBits)
			level[child>>farBits].addTimes(&farSteps[child&(1<<farBits-1)], members)
			level = level[s.farNodes(shift):]
		}
	}
}
