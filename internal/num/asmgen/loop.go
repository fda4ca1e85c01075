package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func to(label string) operand.LabelRef { return operand.LabelRef(label) }

func (m *machine) base(slice string) reg.Register   { return m.Load(m.Param(slice).Base(), m.GP64()) }
func (m *machine) length(slice string) reg.Register { return m.Load(m.Param(slice).Len(), m.GP64()) }

// scalar returns a float64 parameter in every lane.
func (m *machine) scalar(name string) vector {
	param, err := m.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return m.inRegister(vector{param.Addr})
}

// A step is one pass through the body of a loop over slices.
type step struct {
	*machine
	name  string // keeps the labels of the two copies of a body apart
	index reg.Register
	tail  reg.Register // points at the lane masks in the last, partial step
}

// loop emits body twice: for whole steps, and under a mask for what is left.
// Every element thus goes through the same arithmetic.
func (m *machine) loop(slice string, body func(step)) {
	size := operand.U8(m.ways * m.lanes())
	left, index, tail := m.length(slice), m.GP64(), m.GP64()
	m.XORL(index.As32(), index.As32())
	m.SUBQ(size, left)
	m.JLT(to("partial"))
	m.Label("whole")
	body(step{machine: m, name: "whole", index: index})
	m.ADDQ(size, index)
	m.SUBQ(size, left)
	m.JGE(to("whole"))
	m.Label("partial")
	m.ADDQ(size, left)
	m.JEQ(to("done"))
	m.LEAQ(m.tailMasks.Offset(8*maxStep), tail)
	m.SHLQ(operand.U8(3), left)
	m.SUBQ(left, tail)
	body(step{machine: m, name: "partial", index: index, tail: tail})
	m.Label("done")
}

func (s step) address(base reg.Register, way int) operand.Mem {
	return operand.Mem{Base: base, Index: s.index, Scale: 8, Disp: 8 * s.lanes() * way}
}

// present returns the mask of the lanes that lie inside the slice.
func (s step) present(way int) operand.Op {
	words := s.register()
	s.VMOVUPD(operand.Mem{Base: s.tail, Disp: 8 * s.lanes() * way}, words)
	if !s.avx512 {
		return words
	}
	k := s.K()
	s.VPMOVQ2M(words, k)
	return k
}

// load reads this step's elements, and zeros beyond the end.
func (s step) load(base reg.Register) vector {
	return s.each(func(way int, dst reg.VecVirtual) {
		switch from := s.address(base, way); {
		case s.tail == nil:
			s.VMOVUPD(from, dst)
		case s.avx512:
			s.VMOVUPD_Z(from, s.present(way), dst)
		default:
			s.VMASKMOVPD(from, s.present(way), dst)
		}
	})
}

// loadOr is load with padding beyond the end.
func (s step) loadOr(base reg.Register, padding vector) vector {
	v := s.load(base)
	if s.tail == nil {
		return v
	}
	inside := make(mask, s.ways)
	for way := range inside {
		inside[way] = s.present(way)
	}
	return s.choose(inside, v, padding)
}

func (s step) store(base reg.Register, v vector) {
	for way := range s.ways {
		switch into := s.address(base, way); {
		case s.tail == nil:
			s.VMOVUPD(v.way(way), into)
		case s.avx512:
			s.VMOVUPD(v.way(way), s.present(way), into)
		default:
			s.VMASKMOVPD(v.way(way), s.present(way), into)
		}
	}
}

// mapOne sets dst to f(x).
func (m *machine) mapOne(f func(x vector) vector) {
	dst, x := m.base("dst"), m.base("x")
	m.loop("dst", func(s step) { s.store(dst, f(s.load(x))) })
}

// mapTwo sets dst to f(x, y).
func (m *machine) mapTwo(f func(x, y vector) vector) {
	dst, x, y := m.base("dst"), m.base("x"), m.base("y")
	m.loop("dst", func(s step) { s.store(dst, f(s.load(x), s.load(y))) })
}

func unaryKernel(name string, waysAVX2, waysAVX512 int, f func(*machine, vector) vector) kernel {
	return kernel{name, "dst, x []float64", "", "dst x", waysAVX2, waysAVX512, func(m *machine) {
		m.mapOne(func(x vector) vector { return f(m, x) })
	}}
}

func binaryKernel(name string, waysAVX2, waysAVX512 int, f func(*machine, vector, vector) vector) kernel {
	return kernel{name, "dst, x, y []float64", "", "dst x y", waysAVX2, waysAVX512, func(m *machine) {
		m.mapTwo(func(x, y vector) vector { return f(m, x, y) })
	}}
}
