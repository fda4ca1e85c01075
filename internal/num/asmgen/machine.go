package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A machine emits vector code for AVX2 with FMA, or for AVX-512.
type machine struct {
	*build.Context
	avx512    bool
	ways      int
	tailMasks operand.Mem // maxStep words of ones, then as many of zeros
	pool      operand.Mem
	pooled    map[uint64]operand.Mem
}

// A vector has one register for each of the interleaved ways, or one operand
// that they share. A constant stays in memory until a register is needed.
type vector []operand.Op

// A mask holds the outcome of a comparison.
type mask vector

// maxStep bounds the number of elements in one step of a loop.
const maxStep = 32

func newMachine(avx512 bool) *machine {
	m := &machine{Context: build.NewContext(), avx512: avx512, pooled: map[uint64]operand.Mem{}}
	m.tailMasks = m.StaticGlobal("tailMasks")
	m.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, word := range []operand.U64{math.MaxUint64, 0} {
		for range maxStep {
			m.AppendDatum(word)
		}
	}
	m.pool = m.StaticGlobal("constants")
	m.DataAttributes(attr.RODATA | attr.NOPTR)
	return m
}

func (v vector) way(i int) operand.Op { return v[i%len(v)] }

func (v vector) inMemory() bool { return operand.IsMem(v[0]) }

func (m *machine) lanes() int {
	if m.avx512 {
		return 8
	}
	return 4
}

func (m *machine) register() reg.VecVirtual {
	if m.avx512 {
		return m.ZMM()
	}
	return m.YMM()
}

// each builds a vector from one fresh register a way.
func (m *machine) each(write func(way int, dst reg.VecVirtual)) vector {
	v := make(vector, m.ways)
	for way := range v {
		dst := m.register()
		write(way, dst)
		v[way] = dst
	}
	return v
}

// bits returns a constant with word in every lane.
func (m *machine) bits(word uint64) vector {
	if _, ok := m.pooled[word]; !ok {
		copies := m.lanes()
		if m.avx512 {
			copies = 1 // its instructions broadcast
		}
		m.pooled[word] = m.pool.Offset(8 * copies * len(m.pooled))
		for range copies {
			m.AppendDatum(operand.U64(word))
		}
	}
	return vector{m.pooled[word]}
}

func (m *machine) number(x float64) vector { return m.bits(math.Float64bits(x)) }

// inRegister loads v if it is a constant.
func (m *machine) inRegister(v vector) vector {
	if !v.inMemory() {
		return v
	}
	dst := m.register()
	m.VBROADCASTSD(v[0], dst)
	return vector{dst}
}

// assign overwrites the registers of dst, for values that a loop carries.
func (m *machine) assign(dst, src vector) {
	for way := range dst {
		if src.inMemory() {
			m.VBROADCASTSD(src[0], dst[way])
		} else {
			m.VMOVAPD(src.way(way), dst[way])
		}
	}
}

// variable returns a copy of v that may be overwritten.
func (m *machine) variable(v vector) vector {
	dst := m.each(func(int, reg.VecVirtual) {})
	m.assign(dst, v)
	return dst
}

// emit writes one instruction a way, with its operands in Go's order.
func (m *machine) emit(opcode string, dst vector, readsDst bool, sources ...vector) vector {
	for way, out := range dst {
		inst := &ir.Instruction{Opcode: opcode, Outputs: []operand.Op{out}}
		for _, source := range sources {
			inst.Inputs = append(inst.Inputs, source.way(way))
			if m.avx512 && source.inMemory() {
				inst.Suffixes = []string{"BCST"}
			}
		}
		inst.Operands = append(slices.Clone(inst.Inputs), out)
		if readsDst {
			inst.Inputs = inst.Operands
		}
		m.Instruction(inst)
	}
	return dst
}

// compute emits an instruction into fresh registers.
func (m *machine) compute(opcode string, sources ...vector) vector {
	return m.emit(opcode, m.each(func(int, reg.VecVirtual) {}), false, sources...)
}

func immediate(n uint8) vector { return vector{operand.U8(n)} }
