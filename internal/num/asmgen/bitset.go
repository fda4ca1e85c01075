package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of bitBlock and tilePicks in internal/num/dominance.
const (
	logBlockBytes    = 6
	tileRows         = 256
	groupRows        = 8
	operands         = 5
	subsetsPerColumn = 513
)

// assembleBitsets writes the kernels of internal/num/dominance.
func assembleBitsets() ([]byte, error) {
	c := build.NewContext()
	c.ConstraintExpr("amd64,!purego")
	intersect(c, "intersectAVX2", []reg.VecVirtual{c.YMM(), c.YMM()}, c.VPAND)
	intersect(c, "intersectAVX512", []reg.VecVirtual{c.ZMM()}, func(a, b, dst operand.Op) { c.VPANDQ(a, b, dst) })
	addSizes(c)
	nestSubsets(c)
	pickSubsets(c)
	countRows(c, "countRowsAVX512", 1)
	countRows(c, "countRowGroupsAVX512", groupRows)
	searchTree(c)
	countPicked(c)
	compareRows(c)
	sweepRanks(c)
	sortingNetwork(c)
	keyKernels(c)
	return compile(c)
}

func begin(c *build.Context, name, signature string) {
	c.Function(name)
	c.Attributes(attr.NOSPLIT)
	c.SignatureExpr(signature)
}

func base(c *build.Context, slice string) reg.Register {
	return c.Load(c.Param(slice).Base(), c.GP64())
}

// repeat runs body once for each element of the slice.
func repeat(c *build.Context, slice string, body func()) { repeatBy(c, slice, 1, body) }

// repeatBy runs body once for each step elements, which must divide the slice's length.
func repeatBy(c *build.Context, slice string, step int, body func()) {
	left := c.Load(c.Param(slice).Len(), c.GP64())
	c.TESTQ(left, left)
	c.JZ(operand.LabelRef("done"))
	c.Label("next")
	body()
	c.SUBQ(operand.U32(step), left)
	c.JNZ(operand.LabelRef("next"))
	c.Label("done")
}

func endVector(c *build.Context) {
	c.VZEROUPPER()
	c.RET()
}

// store writes a block from its registers, and moves on to the next.
func store(c *build.Context, block []reg.VecVirtual, out reg.Register) {
	for part, r := range block {
		c.VMOVUPD(r, operand.Mem{Base: out, Disp: part * int(r.Size())})
	}
	c.ADDQ(operand.Imm(1<<logBlockBytes), out)
}

func intersect(c *build.Context, name string, block []reg.VecVirtual, and func(a, b, dst operand.Op)) {
	begin(c, name, "func(out, subsets [][8]uint64, picks *int32)")
	out, subsets, picks := base(c, "out"), base(c, "subsets"), c.Load(c.Param("picks"), c.GP64())
	repeat(c, "out", func() {
		for k := range operands {
			offset := c.GP64()
			c.MOVL(operand.Mem{Base: picks, Disp: 4 * tileRows * k}, offset.As32())
			c.SHLQ(operand.Imm(logBlockBytes), offset)
			for part, r := range block {
				if from := (operand.Mem{Base: subsets, Index: offset, Scale: 1, Disp: part * int(r.Size())}); k == 0 {
					c.VMOVUPD(from, r)
				} else {
					and(from, r, r)
				}
			}
		}
		store(c, block, out)
		c.ADDQ(operand.Imm(4), picks)
	})
	endVector(c)
}

// addSize adds a block's size to the count, and moves on to the next count. It
// narrows the eight words' sizes to bytes, which one instruction sums.
func addSize(c *build.Context, block operand.Op, zero, counts reg.Register) {
	words, bytes, size := c.ZMM(), c.XMM(), c.GP32()
	c.VPOPCNTQ(block, words)
	c.VPMOVQB(words, bytes)
	c.VPSADBW(zero, bytes, bytes)
	c.VMOVD(bytes, size)
	c.ADDL(size, operand.Mem{Base: counts})
	c.ADDQ(operand.Imm(4), counts)
}

func addSizes(c *build.Context) {
	begin(c, "addSizesAVX512", "func(counts []int32, subsets [][8]uint64)")
	counts, subsets, zero := base(c, "counts"), base(c, "subsets"), c.XMM()
	c.VPXOR(zero, zero, zero)
	repeat(c, "counts", func() {
		addSize(c, operand.Mem{Base: subsets}, zero, counts)
		c.ADDQ(operand.Imm(1<<logBlockBytes), subsets)
	})
	endVector(c)
}

// nestSubsets shifts a 1 by the member less each word's first bit. A shift that
// is negative or over 63 gives 0, so only the right word gets a bit.
func nestSubsets(c *build.Context) {
	c.StaticGlobal("wordStarts")
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for word := range 8 {
		c.AddDatum(8*word, operand.U64(64*word))
	}
	begin(c, "nestSubsetsAVX2", "func(subsets [][8]uint64, members []uint16)")
	subsets, members := base(c, "subsets"), base(c, "members")
	ones, block, starts := c.YMM(), []reg.VecVirtual{c.YMM(), c.YMM()}, []reg.VecVirtual{c.YMM(), c.YMM()}
	c.VPCMPEQQ(ones, ones, ones)
	c.VPSRLQ(operand.Imm(63), ones, ones)
	for part, r := range block {
		c.VPXOR(r, r, r)
		c.VMOVUPD(operand.NewDataAddr(operand.NewStaticSymbol("wordStarts"), 32*part), starts[part])
	}
	repeat(c, "members", func() {
		member := c.YMM()
		c.VPBROADCASTW(operand.Mem{Base: members}, member)
		c.VPSRLQ(operand.Imm(48), member, member)
		for part, r := range block {
			bit := c.YMM()
			c.VPSUBQ(starts[part], member, bit)
			c.VPSLLVQ(bit, ones, bit)
			c.VPOR(bit, r, r)
		}
		store(c, block, subsets)
		c.ADDQ(operand.Imm(2), members)
	})
	endVector(c)
}

// below is rankIndex.below of the rank that ranks points to.
func below(c *build.Context, ranks, index reg.Register) reg.GPVirtual {
	bit, word := c.GP64(), c.GP64()
	c.MOVL(operand.Mem{Base: ranks}, bit.As32())
	c.MOVQ(bit, word)
	c.SHRQ(operand.Imm(6), word)
	c.SHLQ(operand.Imm(4), word)
	c.ANDQ(operand.Imm(63), bit)
	c.BZHIQ(bit, operand.Mem{Base: index, Index: word, Scale: 1}, bit)
	c.POPCNTQ(bit, bit)
	c.ADDL(operand.Mem{Base: index, Index: word, Scale: 1, Disp: 8}, bit.As32())
	return bit
}

func pickSubsets(c *build.Context) {
	begin(c, "pickSubsetsBMI2", "func(picks, ranks []int32, index [][2]uint64, first int32)")
	picks, ranks, index, first := base(c, "picks"), base(c, "ranks"), base(c, "index"), c.Load(c.Param("first"), c.GP32())
	repeat(c, "ranks", func() {
		pick := below(c, ranks, index).As32()
		c.ADDL(first, pick)
		c.MOVL(pick, operand.Mem{Base: picks})
		c.ADDQ(operand.Imm(4), ranks)
		c.ADDQ(operand.Imm(4), picks)
	})
	c.RET()
}

// countRows picks, intersects and counts in one pass, with the subsets of some rows in
// registers. The steps are the bytes from one column to the next.
func countRows(c *build.Context, name string, rows int) {
	begin(c, name, "func(counts, ranks []int32, index [][2]uint64, subsets [][8]uint64, columns, rankStep, indexStep int)")
	counts, rowRanks, zero := base(c, "counts"), base(c, "ranks"), c.XMM()
	rankStep, indexStep := c.Load(c.Param("rankStep"), c.GP64()), c.Load(c.Param("indexStep"), c.GP64())
	full, wordShift := c.ZMM(), c.GP64()
	c.MOVQ(operand.U32(6), wordShift)
	c.VPXOR(zero, zero, zero)
	c.VPTERNLOGQ(operand.U8(0xff), full, full, full)
	repeatBy(c, "counts", rows, func() {
		ranks, index, subsets, columns := c.GP64(), base(c, "index"), base(c, "subsets"), c.Load(c.Param("columns"), c.GP64())
		c.MOVQ(rowRanks, ranks)
		blocks := make([]reg.VecVirtual, rows)
		for row := range blocks {
			blocks[row] = c.ZMM()
			c.VMOVUPD(full, blocks[row])
		}
		c.Label("column")
		for row, block := range blocks {
			// The members through the rank's word, less those from the rank on: a shift needs no mask.
			pick, word := c.GP64(), c.GP64()
			c.MOVL(operand.Mem{Base: ranks, Disp: 4 * row}, pick.As32())
			c.SHRXQ(wordShift, pick, word)
			c.ADDQ(word, word)
			c.SHRXQ(pick, operand.Mem{Base: index, Index: word, Scale: 8}, pick)
			c.POPCNTQ(pick, pick)
			c.SUBL(operand.Mem{Base: index, Index: word, Scale: 8, Disp: 12}, pick.As32())
			c.IMUL3L(operand.I32(-1<<logBlockBytes), pick.As32(), pick.As32())
			c.VPANDQ(operand.Mem{Base: subsets, Index: pick, Scale: 1}, block, block)
		}
		c.ADDQ(rankStep, ranks)
		c.ADDQ(indexStep, index)
		c.ADDQ(operand.U32(subsetsPerColumn<<logBlockBytes), subsets)
		c.DECQ(columns)
		c.JNZ(operand.LabelRef("column"))
		for _, block := range blocks {
			addSize(c, block, zero, counts)
		}
		c.ADDQ(operand.Imm(uint64(4*rows)), rowRanks)
	})
	endVector(c)
}
