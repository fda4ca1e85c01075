package main

import "math"

var elementaryKernels = []kernel{
	unaryKernel("exp", 2, 4, (*machine).exp),
	unaryKernel("expm1", 1, 4, (*machine).expm1),
	unaryKernel("log", 1, 2, (*machine).log),
	unaryKernel("log1p", 1, 2, (*machine).log1p),
}

const (
	// ln2High is short enough that its product with any exponent is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	// Adding rounder rounds to an integer k, and leaves the exponent field of
	// 2^k in the low bits.
	rounder = 0x1.8p52 + 1023

	// e^x is 0 below the one and +Inf above the other.
	expFloor, expCeiling = -746, 710
)

// twoTo returns 2^k from k + rounder, for a normal result.
func (m *machine) twoTo(rounded vector) vector { return m.shiftLeft(rounded, 52) }

// scale returns x·2^k rounded once, for x near 1.
func (m *machine) scale(x, k vector) vector {
	if m.avx512 {
		return m.binary("VSCALEFPD", x, k)
	}
	half := m.mulAdd(k, m.number(0.5), m.number(rounder))
	rest := m.add(m.sub(k, half), m.number(2*rounder))
	return m.mul(m.mul(x, m.twoTo(half)), m.twoTo(rest))
}

// reduce returns the integer k nearest to x/log 2, and x − k·ln2High exactly.
func (m *machine) reduce(x vector) (k, high vector) {
	k = m.sub(m.mulAdd(x, m.number(math.Log2E), m.number(rounder)), m.number(rounder))
	return k, m.mulSub(k, m.number(ln2High), x)
}

// expParts returns k and p with e^x = 2^k·(1 + p), for x ≤ expCeiling.
func (m *machine) expParts(x vector) (k, p vector) {
	k, high := m.reduce(m.max(m.number(expFloor), x))
	r := m.mulSub(k, m.number(ln2Low), high)
	square := m.mul(r, r)
	return k, m.mulAdd(square, m.polynomial(expCoef, r, square), r)
}

// expBounded returns e^x, for x ≤ expCeiling.
func (m *machine) expBounded(x vector) vector {
	k, p := m.expParts(x)
	return m.scale(m.add(p, m.number(1)), k)
}

func (m *machine) exp(x vector) vector { return m.expBounded(m.min(m.number(expCeiling), x)) }

func (m *machine) expm1(x vector) vector {
	const roundsToMinusOne = -40
	k, high := m.reduce(m.max(m.number(roundsToMinusOne), m.min(m.number(expCeiling), x)))
	low := m.mul(k, m.number(-ln2Low))
	r := m.add(high, low)
	square := m.mul(r, r)
	low = m.mulAdd(square, m.polynomial(expm1Coef, r, square), low)
	// Half the result is formed first, because 2^k may overflow where e^x does not.
	power := m.twoTo(m.add(k, m.number(rounder-1)))
	half := m.mulAdd(power, low, m.mulAdd(power, high, m.sub(power, m.number(0.5))))
	return m.choose(m.less(m.abs(x), m.number(0x1p-54)), x, m.add(half, half))
}

// splitNormal returns k and f with x = 2^k·(1 + f) and 1 + f in [√½, √2), for
// positive normal x.
func (m *machine) splitNormal(x vector) (k, f vector) {
	const fraction = 1<<52 - 1
	lowest := math.Float64bits(math.Sqrt2 / 2)
	moved := m.addWords(x, m.bits(math.Float64bits(1)-lowest))
	k = m.sub(m.or(m.shiftRight(moved, 52), m.number(0x1p52)), m.number(0x1p52+1023))
	return k, m.sub(m.addWords(m.and(moved, m.bits(fraction)), m.bits(lowest)), m.number(1))
}

// split is splitNormal for subnormal x too.
func (m *machine) split(x vector) (k, f vector) {
	var shift vector
	if m.avx512 {
		shift, x = m.compute("VGETEXPPD", x), m.compute("VGETMANTPD", immediate(0), x)
	} else {
		tiny := m.less(x, m.number(0x1p-1022))
		shift, x = m.and(vector(tiny), m.number(-54)), m.choose(tiny, m.mul(x, m.number(0x1p54)), x)
	}
	k, f = m.splitNormal(x)
	return m.add(k, shift), f
}

// log1pFrom returns start + log(1 + f) − f. With s = f/(2 + f), the logarithm
// is 2 atanh s, and 2s = f − s·f.
func (m *machine) log1pFrom(start, f vector, coef []float64) vector {
	s := m.div(f, m.add(f, m.number(2)))
	z := m.mul(s, s)
	return m.mulSub(s, m.mulSub(z, m.polynomial(coef, z, m.mul(z, z)), f), start)
}

// logOfParts returns log(2^k·(1 + f)).
func (m *machine) logOfParts(k, f vector, coef []float64) vector {
	low := m.log1pFrom(m.mul(k, m.number(ln2Low)), f, coef)
	return m.add(m.mulAdd(k, m.number(ln2High), f), low)
}

// logEdges returns y where x is positive and finite, and log x elsewhere.
func (m *machine) logEdges(y, x vector) vector {
	if m.avx512 {
		// A nibble a class, from the right: NaN twice, 0, 1, −Inf, +Inf, negative, positive.
		const responses = 0x03530422
		return m.emit("VFIXUPIMMPD", m.variable(y), true, immediate(0), m.bits(responses), x)
	}
	y = m.choose(m.less(x, m.number(math.Inf(1))), y, x)
	y = m.choose(m.equal(x, m.number(0)), m.number(math.Inf(-1)), y)
	return m.or(y, vector(m.less(x, m.number(0)))) // a word of ones is a NaN
}

func (m *machine) log(x vector) vector {
	k, f := m.split(x)
	return m.logEdges(m.logOfParts(k, f, logCoef), x)
}

func (m *machine) log1p(x vector) vector {
	sum := m.add(x, m.number(1))
	lost := m.div(m.sub(x, m.sub(sum, m.number(1))), sum)
	k, f := m.splitNormal(sum)
	low := m.log1pFrom(m.mulAdd(k, m.number(ln2Low), lost), f, logCoef)
	y := m.logEdges(m.add(m.mulAdd(k, m.number(ln2High), f), low), sum)
	return m.or(y, m.and(x, m.bits(signBit))) // keeps −0
}
