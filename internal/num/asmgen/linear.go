package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// No product here is fused with a sum, so the twins give the same bits. For
// the same reason sum and dot keep 16 partial sums on every machine.
var linearKernels = []kernel{
	{"affine", "dst, x []float64, a, b float64", "", "dst x", 4, 2, (*machine).affine},
	{"addScaled", "dst, x, y []float64, a float64", "", "dst x y", 4, 2, (*machine).addScaled},
	binaryKernel("mul", 4, 2, (*machine).mul),
	binaryKernel("div", 2, 1, (*machine).div),
	unaryKernel("floor", 4, 2, (*machine).floor),
	{"clamp", "dst, x []float64, lo, hi float64", "", "dst x", 2, 2, (*machine).clamp},
	{"fill", "dst []float64, value float64", "", "dst", 4, 2, (*machine).fill},
	{"sum", "x []float64", "float64", "", 4, 2, (*machine).sum},
	{"dot", "x, y []float64", "float64", "", 4, 2, (*machine).dot},
	{"within", "x []float64, lo, hi float64", "bool", "", 2, 2, (*machine).within},
	{"evens", "dst, x []float64", "", "", 1, 1, (*machine).evens},
	{"homogeneous", "dst, a, b, coef []float64", "", "dst a b", 2, 4, (*machine).homogeneous},
}

func (m *machine) affine() {
	a, b := m.scalar("a"), m.scalar("b")
	m.mapOne(func(x vector) vector { return m.add(m.mul(x, a), b) })
}

func (m *machine) addScaled() {
	a := m.scalar("a")
	m.mapTwo(func(x, y vector) vector { return m.add(x, m.mul(y, a)) })
}

// goMin is Go's min: NaN wins, and −0 is less than +0.
func (m *machine) goMin(a, b vector) vector { return m.or(m.min(a, b), m.min(b, a)) }

func (m *machine) clamp() {
	minusLo, hi := m.negate(m.scalar("lo")), m.scalar("hi")
	m.mapOne(func(x vector) vector { return m.goMin(m.negate(m.goMin(m.negate(x), minusLo)), hi) })
}

func (m *machine) fill() {
	dst, value := m.base("dst"), m.scalar("value")
	m.loop("dst", func(s step) { s.store(dst, value) })
}

func (m *machine) sum() {
	x := m.base("x")
	m.total(func(s step) vector { return s.load(x) })
}

func (m *machine) dot() {
	x, y := m.base("x"), m.base("y")
	m.total(func(s step) vector { return m.mul(s.load(x), s.load(y)) })
}

// total returns the sum of the terms, folding the upper half of the partial
// sums onto the lower until one is left.
func (m *machine) total(terms func(step) vector) {
	sums := m.variable(m.number(0))
	m.loop("x", func(s step) { m.emit("VADDPD", sums, false, terms(s), sums) })
	for half := m.ways / 2; half > 0; half /= 2 {
		m.emit("VADDPD", sums[:half], false, sums[half:], sums)
	}
	lower, upper := sums[0].(reg.VecVirtual), m.register()
	if m.avx512 {
		m.VEXTRACTF64X4(operand.U8(1), lower, upper.AsY())
		m.VADDPD(upper.AsY(), lower.AsY(), lower.AsY())
	}
	m.VEXTRACTF128(operand.U8(1), lower.AsY(), upper.AsX())
	m.VADDPD(upper.AsX(), lower.AsX(), lower.AsX())
	m.VHADDPD(lower.AsX(), lower.AsX(), lower.AsX())
	m.VZEROUPPER() // Store emits an SSE instruction
	m.Store(lower.AsX(), m.ReturnIndex(0))
}

func (m *machine) within() {
	x, lo, hi, answer := m.base("x"), m.scalar("lo"), m.scalar("hi"), m.GP32()
	m.XORL(answer, answer)
	outside := m.notAtMost(lo, hi)
	m.unite("XOR", outside, outside)
	m.loop("x", func(s step) {
		v := s.loadOr(x, lo)
		below := m.notAtMost(lo, v)
		m.unite("OR", below, m.notAtMost(v, hi))
		m.unite("OR", outside, below)
	})
	m.jumpIfAny(outside, "answer")
	m.INCL(answer)
	m.Label("answer")
	m.Store(answer.As8(), m.ReturnIndex(0))
}

func (m *machine) homogeneous() {
	dst, aBase, bBase := m.base("dst"), m.base("a"), m.base("b")
	coef, count := m.base("coef"), m.length("coef")
	m.loop("dst", func(s step) {
		j := m.GP64()
		current := vector{operand.Mem{Base: coef, Index: j, Scale: 8}}
		m.LEAQ(operand.Mem{Base: count, Disp: -1}, j)
		a, b, sum, power := s.load(aBase), s.load(bBase), m.variable(current), m.variable(m.number(1))
		m.JMP(to(s.name + "Next"))
		m.Label(s.name + "Term")
		m.emit("VMULPD", power, false, b, power)
		m.emit("VMULPD", sum, false, a, sum)
		m.emit("VADDPD", sum, false, m.mul(current, power), sum)
		m.Label(s.name + "Next")
		m.DECQ(j)
		m.JGE(to(s.name + "Term"))
		s.store(dst, sum)
	})
}

// evens sets dst to every other element of x, which is twice as long. It takes four at a
// time on either machine, as memory sets its pace.
func (m *machine) evens() {
	const group, swapMiddle = 4, 0b11_01_10_00
	dst, x, left, v := m.base("dst"), m.base("x"), m.length("dst"), m.YMM()
	pass := func(label string, size uint8, move func()) {
		m.Label(label)
		m.CMPQ(left, operand.U8(size))
		m.JLT(to(label + "Done"))
		move()
		m.ADDQ(operand.U8(8*size), dst)
		m.ADDQ(operand.U8(16*size), x)
		m.SUBQ(operand.U8(size), left)
		m.JMP(to(label))
		m.Label(label + "Done")
	}
	pass("groups", group, func() {
		m.VMOVUPD(operand.Mem{Base: x}, v)
		m.VUNPCKLPD(operand.Mem{Base: x, Disp: 8 * group}, v, v)
		m.VPERMPD(operand.U8(swapMiddle), v, v)
		m.VMOVUPD(v, operand.Mem{Base: dst})
	})
	pass("singles", 1, func() {
		m.VMOVSD(operand.Mem{Base: x}, v.AsX())
		m.VMOVSD(v.AsX(), operand.Mem{Base: dst})
	})
}
