package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// keyKernels writes the passes before and after a sort in internal/num/dominance. Each takes whole vectors.
func keyKernels(c *build.Context) {
	fillKeys(c)
	fillCells(c)
	packItems(c)
	stripItems(c)
}

func broadcastWord(c *build.Context, word reg.Register) reg.VecVirtual {
	all := c.ZMM()
	c.VPBROADCASTQ(word, all)
	return all
}

func spreadConstant(c *build.Context, value uint64) reg.VecVirtual {
	word := c.GP64()
	c.MOVQ(operand.U64(value), word)
	return broadcastWord(c, word)
}

func spreadParam(c *build.Context, name string) reg.VecVirtual {
	return broadcastWord(c, c.Load(c.Param(name), c.GP64()))
}

// eachKey hands take the sortKey of each vector of x.
func eachKey(c *build.Context, take func(key reg.VecVirtual)) {
	x, magnitude := base(c, "x"), spreadConstant(c, math.MaxInt64)
	repeatBy(c, "x", wordLanes, func() {
		key, sign := c.ZMM(), c.ZMM()
		c.VMOVDQU64(operand.Mem{Base: x}, key)
		c.VPSRAQ(operand.Imm(63), key, sign)
		c.VPANDQ(magnitude, key, key)
		c.VPXORQ(sign, key, key)
		c.VPSUBQ(sign, key, key)
		take(key)
		c.ADDQ(operand.Imm(vectorBytes), x)
	})
	endVector(c)
}

func fillKeys(c *build.Context) {
	begin(c, "fillKeysAVX512", "func(keys []int64, x []float64)")
	keys := base(c, "keys")
	eachKey(c, func(key reg.VecVirtual) { store(c, []reg.VecVirtual{key}, keys) })
}

// fillCells is keyScale.code of each key, held between low and high.
func fillCells(c *build.Context) {
	begin(c, "fillCellsAVX512", "func(cells []int32, x []float64, low, high, origin, gap int64, shift uint)")
	cells, low, high := base(c, "cells"), spreadParam(c, "low"), spreadParam(c, "high")
	origin, gap, shift, minusGap := spreadParam(c, "origin"), spreadParam(c, "gap"), spreadParam(c, "shift"), spreadConstant(c, 0)
	c.VPSUBQ(gap, minusGap, minusGap)
	eachKey(c, func(key reg.VecVirtual) {
		closed := c.ZMM()
		c.VPMINSQ(high, key, key)
		c.VPMAXSQ(low, key, key)
		c.VPMINSQ(gap, key, closed)
		c.VPMAXSQ(minusGap, closed, closed)
		c.VPSUBQ(closed, key, key)
		c.VPSUBQ(origin, key, key)
		c.VPSRLVQ(shift, key, key)
		c.VPMOVQD(key, operand.Mem{Base: cells})
		c.ADDQ(operand.Imm(vectorBytes/2), cells)
	})
}

// packItems puts each key's index in place of its bits under the mask.
func packItems(c *build.Context) {
	begin(c, "packItemsAVX512", "func(items []uint64, keys []int64, mask uint64)")
	items, keys, mask := base(c, "items"), base(c, "keys"), spreadParam(c, "mask")
	index, step := c.ZMM(), spreadConstant(c, wordLanes)
	reversed := loadReversal(c)
	c.VPERMQ(reversed, reversed, index)
	repeatBy(c, "keys", wordLanes, func() {
		item := c.ZMM()
		c.VPANDNQ(operand.Mem{Base: keys}, mask, item)
		c.VPORQ(index, item, item)
		store(c, []reg.VecVirtual{item}, items)
		c.VPADDQ(step, index, index)
		c.ADDQ(operand.Imm(vectorBytes), keys)
	})
	endVector(c)
}

// stripItems leaves only the bits under the mask, up to the first vector in which an item has no
// other bit to tell it from the next. It reads one item beyond the end.
func stripItems(c *build.Context) {
	begin(c, "stripItemsAVX512", "func(items []uint64, mask uint64) int")
	items, mask, done := base(c, "items"), spreadParam(c, "mask"), c.GP64()
	c.XORQ(done, done)
	repeatBy(c, "items", wordLanes, func() {
		item, differing, alike := c.ZMM(), c.ZMM(), c.K()
		c.VMOVDQU64(operand.Mem{Base: items}, item)
		c.VPXORQ(operand.Mem{Base: items, Disp: 8}, item, differing)
		c.VPCMPUQ(operand.U8(2), mask, differing, alike) // at most
		c.KORTESTW(alike, alike)
		c.JNZ(operand.LabelRef("done"))
		c.VPANDQ(mask, item, item)
		store(c, []reg.VecVirtual{item}, items)
		c.ADDQ(operand.Imm(wordLanes), done)
	})
	c.Store(done, c.ReturnIndex(0))
	endVector(c)
}
