package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of bitBlock and tilePicks in internal/dominance.
const (
	logBlockBytes = 6
	tileRows      = 256
	operands      = 5
)

// assembleBitsets writes the kernels of internal/dominance that intersect bitsets.
func assembleBitsets() ([]byte, error) {
	c := build.NewContext()
	c.ConstraintExpr("amd64,!purego")
	intersect(c, "intersectAVX2", []reg.VecVirtual{c.YMM(), c.YMM()}, c.VPAND)
	intersect(c, "intersectAVX512", []reg.VecVirtual{c.ZMM()}, func(a, b, dst operand.Op) { c.VPANDQ(a, b, dst) })
	return compile(c)
}

// intersect holds one block in the registers.
func intersect(c *build.Context, name string, block []reg.VecVirtual, and func(a, b, dst operand.Op)) {
	c.Function(name)
	c.Attributes(attr.NOSPLIT)
	c.SignatureExpr("func(out, subsets [][8]uint64, picks *int32)")
	out, rows := c.Load(c.Param("out").Base(), c.GP64()), c.Load(c.Param("out").Len(), c.GP64())
	subsets, picks := c.Load(c.Param("subsets").Base(), c.GP64()), c.Load(c.Param("picks"), c.GP64())
	c.TESTQ(rows, rows)
	c.JZ(operand.LabelRef("done"))
	c.Label("row")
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
	for part, r := range block {
		c.VMOVUPD(r, operand.Mem{Base: out, Disp: part * int(r.Size())})
	}
	c.ADDQ(operand.Imm(1<<logBlockBytes), out)
	c.ADDQ(operand.Imm(4), picks)
	c.DECQ(rows)
	c.JNZ(operand.LabelRef("row"))
	c.Label("done")
	c.VZEROUPPER()
	c.RET()
}
