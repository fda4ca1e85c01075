package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A network sorts 64-bit words by Batcher's bitonic merges, a batch in registers at a time.
type network struct {
	*build.Context
	batch          []reg.VecPhysical
	spare, reverse reg.VecPhysical
}

const (
	wordLanes    = 8
	batchVectors = 16 // networkBatch in internal/num/dominance, over wordLanes
	vectorBytes  = 64
)

var wideRegisters = []reg.VecPhysical{
	reg.Z0, reg.Z1, reg.Z2, reg.Z3, reg.Z4, reg.Z5, reg.Z6, reg.Z7, reg.Z8,
	reg.Z9, reg.Z10, reg.Z11, reg.Z12, reg.Z13, reg.Z14, reg.Z15, reg.Z16,
}

// laterLanes masks the lanes that take the greater of two words so far apart.
var laterLanes = map[int]reg.Register{1: reg.K1, 2: reg.K2, 4: reg.K3}

func sortingNetwork(c *build.Context) {
	c.StaticGlobal("lanesReversed")
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for lane := range wordLanes {
		c.AddDatum(8*lane, operand.U64(wordLanes-1-lane))
	}
	eachBatch(c, "sortBatchesAVX512", func(n *network) {
		for size := 2; size <= wordLanes*batchVectors; size *= 2 {
			n.exchange(size/2, true)
			n.descend(size / 4)
		}
	})
	eachBatch(c, "mergeBatchesAVX512", func(n *network) { n.descend(wordLanes * batchVectors / 2) })
	exchangeRuns(c, "exchangeAVX512", false)
	exchangeRuns(c, "exchangeMirroredAVX512", true)
}

func loadReversal(c *build.Context) reg.VecPhysical {
	c.VMOVUPD(operand.NewDataAddr(operand.NewStaticSymbol("lanesReversed"), 0), reg.Z17)
	return reg.Z17
}

func eachBatch(c *build.Context, name string, body func(*network)) {
	begin(c, name, "func(items []uint64)")
	n := &network{c, append([]reg.VecPhysical(nil), wideRegisters[:batchVectors]...), wideRegisters[batchVectors], loadReversal(c)}
	for distance, lanes := range []uint32{0xaa, 0xcc, 0xf0} {
		mask := c.GP32()
		c.MOVL(operand.U32(lanes), mask)
		c.KMOVW(mask, laterLanes[1<<distance])
	}
	items := base(c, "items")
	repeatBy(c, "items", wordLanes*batchVectors, func() {
		for i, r := range n.batch {
			c.VMOVDQU64(operand.Mem{Base: items, Disp: i * vectorBytes}, r)
		}
		body(n)
		for i, r := range n.batch {
			c.VMOVDQU64(r, operand.Mem{Base: items, Disp: i * vectorBytes})
		}
		c.ADDQ(operand.U32(batchVectors*vectorBytes), items)
	})
	endVector(c)
}

func (n *network) descend(distance int) {
	for ; distance > 0; distance /= 2 {
		n.exchange(distance, false)
	}
}

// exchange orders each word of the first half of every 2·distance with its partner in the second:
// the one in the same place, or in the mirrored one. A mirrored vector may stay reversed, since
// the reverse of a bitonic sequence is bitonic.
func (n *network) exchange(distance int, mirrored bool) {
	partner := distance
	if mirrored {
		partner = 2*distance - 1
	}
	for i, r := range n.batch {
		if distance < wordLanes {
			n.swapLanes(partner, r, n.spare)
			n.VPMINSQ(r, n.spare, reg.Z18)
			n.VPMAXSQ(r, n.spare, laterLanes[distance], reg.Z18)
			n.VMOVDQA64(reg.Z18, r)
		} else if j := i ^ partner/wordLanes; i < j {
			other := n.batch[j]
			if mirrored {
				n.VPERMQ(other, n.reverse, other)
			}
			n.VPMAXSQ(r, other, n.spare)
			n.VPMINSQ(r, other, r)
			n.batch[j], n.spare = n.spare, other
		}
	}
}

// swapLanes gives each lane the word of the lane whose number differs from its own in these bits.
func (n *network) swapLanes(bits int, from, to reg.VecPhysical) {
	const swapHalves, reverseFour = operand.U8(0x4e), operand.U8(0x1b)
	switch bits {
	case 1:
		n.VPSHUFD(swapHalves, from, to)
	case 2:
		n.VPERMQ(swapHalves, from, to)
	case 3:
		n.VPERMQ(reverseFour, from, to)
	case 4:
		n.VSHUFI64X2(swapHalves, from, from, to)
	default:
		n.VPERMQ(from, n.reverse, to)
	}
}

// exchangeRuns is exchange between two runs in memory, of one length.
func exchangeRuns(c *build.Context, name string, mirrored bool) {
	begin(c, name, "func(lower, upper []uint64)")
	lower, upper, step := base(c, "lower"), base(c, "upper"), vectorBytes
	var reverse reg.VecPhysical
	if mirrored {
		reverse, step = loadReversal(c), -vectorBytes
		c.LEAQ(operand.Mem{Base: lower, Index: c.Load(c.Param("upper").Len(), c.GP64()), Scale: 8, Disp: step}, lower)
	}
	const ways = 4
	repeatBy(c, "upper", ways*wordLanes, func() {
		for way := range ways {
			low, high := operand.Mem{Base: lower, Disp: way * step}, operand.Mem{Base: upper, Disp: way * vectorBytes}
			a, b, least := c.ZMM(), c.ZMM(), c.ZMM()
			c.VMOVDQU64(low, a)
			if mirrored {
				c.VPERMQ(high, reverse, b)
			} else {
				c.VMOVDQU64(high, b)
			}
			c.VPMINSQ(a, b, least)
			c.VPMAXSQ(a, b, b)
			c.VMOVDQU64(least, low)
			c.VMOVDQU64(b, high)
		}
		c.ADDQ(operand.I32(ways*step), lower)
		c.ADDQ(operand.I32(ways*vectorBytes), upper)
	})
	endVector(c)
}
