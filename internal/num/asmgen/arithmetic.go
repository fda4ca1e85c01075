package main

const signBit = 1 << 63

func (m *machine) binary(opcode string, a, b vector) vector {
	return m.compute(opcode, b, m.inRegister(a))
}

func (m *machine) add(a, b vector) vector      { return m.binary("VADDPD", a, b) }
func (m *machine) sub(a, b vector) vector      { return m.binary("VSUBPD", a, b) }
func (m *machine) mul(a, b vector) vector      { return m.binary("VMULPD", a, b) }
func (m *machine) div(a, b vector) vector      { return m.binary("VDIVPD", a, b) }
func (m *machine) and(a, b vector) vector      { return m.binary("VANDPD", a, b) }
func (m *machine) or(a, b vector) vector       { return m.binary("VORPD", a, b) }
func (m *machine) xor(a, b vector) vector      { return m.binary("VXORPD", a, b) }
func (m *machine) addWords(a, b vector) vector { return m.binary("VPADDQ", a, b) }

// min and max return b on a tie, and if either is NaN.
func (m *machine) min(a, b vector) vector { return m.binary("VMINPD", a, b) }
func (m *machine) max(a, b vector) vector { return m.binary("VMAXPD", a, b) }

func (m *machine) negate(a vector) vector   { return m.xor(a, m.bits(signBit)) }
func (m *machine) abs(a vector) vector      { return m.and(a, m.bits(signBit-1)) }
func (m *machine) minusAbs(a vector) vector { return m.or(a, m.bits(signBit)) }

func (m *machine) shiftLeft(a vector, n uint8) vector  { return m.compute("VPSLLQ", immediate(n), a) }
func (m *machine) shiftRight(a vector, n uint8) vector { return m.compute("VPSRLQ", immediate(n), a) }

func (m *machine) rotateLeft(a vector, n uint8) vector {
	if m.avx512 {
		return m.compute("VPROLQ", immediate(n), a)
	}
	return m.or(m.shiftLeft(a, n), m.shiftRight(a, 64-n))
}

func (m *machine) floor(a vector) vector {
	const downQuietly = 9
	if m.avx512 {
		return m.compute("VRNDSCALEPD", immediate(downQuietly), a)
	}
	return m.compute("VROUNDPD", immediate(downQuietly), a)
}

// mulAdd returns a·b + c, and mulSub returns c − a·b, each rounded once.
func (m *machine) mulAdd(a, b, c vector) vector { return m.fused("VFMADD", a, b, c) }
func (m *machine) mulSub(a, b, c vector) vector { return m.fused("VFNMADD", a, b, c) }

func (m *machine) fused(opcode string, a, b, c vector) vector {
	return m.emit(opcode+"231PD", m.variable(c), true, b, m.inRegister(a))
}

// polynomial returns Σ coef[i]·x^i, given x². Taking the even and odd powers
// apart halves the chain of dependent instructions.
func (m *machine) polynomial(coef []float64, x, square vector) vector {
	var sums [2]vector
	for i := len(coef) - 1; i >= 0; i-- {
		if c := m.number(coef[i]); sums[i%2] == nil {
			sums[i%2] = m.variable(c)
		} else {
			m.emit("VFMADD213PD", sums[i%2], true, c, square)
		}
	}
	return m.emit("VFMADD231PD", sums[0], true, x, sums[1])
}

// less and equal are false for NaN, and notAtMost is true.
func (m *machine) equal(a, b vector) mask     { return m.compare(0x00, a, b) }
func (m *machine) less(a, b vector) mask      { return m.compare(0x11, a, b) }
func (m *machine) greater(a, b vector) mask   { return m.compare(0x1e, a, b) }
func (m *machine) notAtMost(a, b vector) mask { return m.compare(0x16, a, b) }

func (m *machine) compare(predicate uint8, a, b vector) mask {
	dst := make(vector, m.ways)
	for way := range dst {
		if m.avx512 {
			dst[way] = m.K()
		} else {
			dst[way] = m.YMM()
		}
	}
	return mask(m.emit("VCMPPD", dst, false, immediate(predicate), b, m.inRegister(a)))
}

// choose returns yes where the mask is set, and no elsewhere.
func (m *machine) choose(where mask, yes, no vector) vector {
	if m.avx512 {
		return m.compute("VBLENDMPD", yes, m.inRegister(no), vector(where))
	}
	return m.compute("VBLENDVPD", vector(where), yes, m.inRegister(no))
}

// unite overwrites dst with its OR or XOR with the other mask.
func (m *machine) unite(operation string, dst, other mask) {
	opcode := "V" + operation + "PD"
	if m.avx512 {
		opcode = "K" + operation + "B"
	}
	m.emit(opcode, vector(dst), false, vector(other), vector(dst))
}

// jumpIfAny branches if any lane of the mask is set.
func (m *machine) jumpIfAny(where mask, label string) {
	for _, part := range where {
		if m.avx512 {
			m.KORTESTB(part, part)
		} else {
			m.VTESTPD(part, part)
		}
		m.JNE(to(label))
	}
}
