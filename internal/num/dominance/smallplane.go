package dominance

import (
	"math/bits"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const maxSmallPlaneRows = 1 << farShift

// smallPlane is the sweep of plane for a bootstrap replicate: few rows and no ties. Its set of
// ranks has a fixed size, so one loop without bounds checks does all levels.
type smallPlane struct {
	words [maxSmallPlaneRows >> lowerShift]uint64
	lower [maxSmallPlaneRows >> upperShift]node
	upper node
	byX   []int32 // each row's y rank, then its count
}

func (p *smallPlane) count(counts, x, y []int32) {
	p.byX = scatter(p.byX, x, y)
	byX := p.byX
	counts = counts[:len(x)]
	p.sweep(byX)
	for row, rank := range x {
		counts[row] = byX[rank]
	}
}

// scatter returns y in the order of the permutation x, in the storage of byX if it fits.
func scatter(byX, x, y []int32) []int32 {
	byX, y = scratch.Resize(byX, len(x)), y[:len(x)]
	for row, rank := range x {
		byX[rank] = y[row]
	}
	return byX
}

// sweep replaces each rank by the number of smaller ones before it.
func (p *smallPlane) sweep(ranks []int32) {
	clear(p.words[:])
	clear(p.lower[:])
	p.upper = node{}
	p.sweepCleared(ranks)
}

func (p *smallPlane) sweepGo(ranks []int32) {
	for i, rank := range ranks {
		word := uint(uint8(rank >> lowerShift))
		members, bit := p.words[word], uint64(1)<<(rank&63)
		p.words[word] = members | bit
		below := int32(bits.OnesCount64(members & (bit - 1)))

		n, s := &p.lower[word>>4], &nearSteps[word&15]
		below += n.nearLane(word)
		addWord(n[0:], s[0])
		addWord(n[8:], s[1])
		addWord(n[16:], s[2])
		addWord(n[24:], s[3])

		n, s = &p.upper, &nearSteps[word>>4]
		ranks[i] = below + n.nearLane(word>>4)
		addWord(n[0:], s[0])
		addWord(n[8:], s[1])
		addWord(n[16:], s[2])
		addWord(n[24:], s[3])
	}
}
