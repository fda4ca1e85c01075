package ranked

import "math/bits"

// A levelSet has a bit for each level, so it stays in cache where a table of levels would not.
type levelSet []uint64

func newLevelSet(top int) levelSet { return make(levelSet, top>>6+1) }

func (s levelSet) add(level int32) { s[level>>6] |= 1 << (level & 63) }

// count returns 1 for a member, and otherwise 0.
func (s levelSet) count(level int32) int32 { return int32(s[level>>6] >> (level & 63) & 1) }

func (s levelSet) ascending(yield func(level int32) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(int32(i<<6 + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
