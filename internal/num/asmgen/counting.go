package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in internal/num/dominance.
const (
	directTileRows   = 64
	maxDirectColumns = 8
)

// compareRows adds to each count of a tile the others that are below its row in all columns. Ranks
// have 15 bits, so a difference's sign compares them. Others come row after row with each rank
// twice, which makes a broadcast a plain load. Each number of columns has its own loop.
func compareRows(c *build.Context) {
	begin(c, "compareRowsAVX512", "func(counts *uint16, tile []uint16, others []uint32, columns, rows, tileStep, rowStep int)")
	const ways = 2 * directTileRows / vectorBytes
	load := func(name string) reg.Register { return c.Load(c.Param(name), c.GP64()) }
	counts, tile, others := load("counts"), base(c, "tile"), base(c, "others")
	columns, rows, tileStep, rowStep := load("columns"), load("rows"), load("tileStep"), load("rowStep")
	var sums [ways]reg.VecVirtual
	for way := range sums {
		sums[way] = c.ZMM()
		c.VMOVDQU64(operand.Mem{Base: counts, Disp: way * vectorBytes}, sums[way])
	}
	var own [][ways]reg.VecVirtual
	for width := 1; width <= maxDirectColumns; width++ {
		own = append(own, [ways]reg.VecVirtual{})
		for way := range ways {
			own[width-1][way] = c.ZMM()
			c.VMOVDQU64(operand.Mem{Base: tile, Disp: way * vectorBytes}, own[width-1][way])
		}
		c.ADDQ(tileStep, tile)
		loop, wider := fmt.Sprint("columns", width), fmt.Sprint("over", width)
		if width < maxDirectColumns {
			c.CMPQ(columns, operand.Imm(uint64(width)))
			c.JNE(operand.LabelRef(wider))
		}
		c.Label(loop)
		var signs [ways][]reg.VecVirtual
		for column := range width {
			other := c.ZMM()
			c.VPBROADCASTD(operand.Mem{Base: others, Disp: 4 * column}, other)
			for way := range ways {
				difference := c.ZMM()
				c.VPSUBW(own[column][way], other, difference)
				if signs[way] = append(signs[way], difference); len(signs[way]) == 3 {
					c.VPTERNLOGD(operand.U8(0x80), signs[way][2], signs[way][1], signs[way][0])
					signs[way] = signs[way][:1]
				}
			}
		}
		for way, sign := range signs {
			if len(sign) == 2 {
				c.VPANDD(sign[1], sign[0], sign[0])
			}
			c.VPSRLW(operand.Imm(15), sign[0], sign[0])
			c.VPADDW(sign[0], sums[way], sums[way])
		}
		c.ADDQ(rowStep, others)
		c.DECQ(rows)
		c.JNZ(operand.LabelRef(loop))
		if width < maxDirectColumns {
			c.JMP(operand.LabelRef("done"))
			c.Label(wider)
		}
	}
	c.Label("done")
	for way, sum := range sums {
		c.VMOVDQU64(sum, operand.Mem{Base: counts, Disp: way * vectorBytes})
	}
	endVector(c)
}

// sweepRanks is smallPlane.sweepGo with a node in one register. The root stays in its own, so
// that no rank waits for the store of the one before.
func sweepRanks(c *build.Context) {
	begin(c, "sweepAVX2", "func(ranks []int32, words *uint64, lower, upper *byte, steps *uint64)")
	load := func(name string) reg.Register { return c.Load(c.Param(name), c.GP64()) }
	ranks, words, lower, upper, steps := base(c, "ranks"), load("words"), load("lower"), load("upper"), load("steps")
	root := c.YMM()
	c.VPXOR(root, root, root)
	repeat(c, "ranks", func() {
		rank, word, members, below, lane, node := c.GP64(), c.GP64(), c.GP64(), c.GP64(), c.GP64(), c.YMM()
		c.MOVL(operand.Mem{Base: ranks}, rank.As32())
		c.MOVQ(rank, word)
		c.SHRQ(operand.Imm(6), word)
		c.ANDQ(operand.Imm(63), rank)
		c.MOVQ(operand.Mem{Base: words, Index: word, Scale: 8}, members)
		c.BZHIQ(rank, members, below)
		c.POPCNTQ(below, below)
		c.BTSQ(rank, members)
		c.MOVQ(members, operand.Mem{Base: words, Index: word, Scale: 8})

		c.MOVWQZX(operand.Mem{Base: lower, Index: word, Scale: 2}, lane)
		c.ADDQ(lane, below)
		c.MOVQ(word, lane)
		c.ANDQ(operand.Imm(15), lane)
		c.SUBQ(lane, word)
		c.SHLQ(operand.Imm(5), lane)
		c.VMOVDQU(operand.Mem{Base: lower, Index: word, Scale: 2}, node)
		c.VPADDW(operand.Mem{Base: steps, Index: lane, Scale: 1}, node, node)
		c.VMOVDQU(node, operand.Mem{Base: lower, Index: word, Scale: 2})

		c.VPADDW(operand.Mem{Base: steps, Index: word, Scale: 2}, root, root)
		c.VMOVDQU(root, operand.Mem{Base: upper})
		c.SHRQ(operand.Imm(3), word)
		c.MOVWQZX(operand.Mem{Base: upper, Index: word, Scale: 1}, lane)
		c.ADDQ(lane, below)
		c.MOVL(below.As32(), operand.Mem{Base: ranks})
		c.ADDQ(operand.Imm(4), ranks)
	})
	endVector(c)
}
