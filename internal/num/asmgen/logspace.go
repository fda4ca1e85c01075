package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

var logspaceKernels = []kernel{
	unaryKernel("softplus", 2, 4, (*machine).softplus),
	unaryKernel("log1mExp", 1, 3, (*machine).log1mExp),
	unaryKernel("logSoftplus", 1, 2, (*machine).logSoftplus),
	unaryKernel("cLogLog", 1, 3, (*machine).cLogLog),
	unaryKernel("invCLogLog", 1, 3, (*machine).invCLogLog),
	binaryKernel("logAddExp", 1, 4, (*machine).logAddExp),
	binaryKernel("logSumPair", 1, 4, (*machine).logSumPair),
	{"logSumExp", "dst []float64, rows [][]float64, start int", "", "", 1, 2, (*machine).logSumExp},
}

// logTiny is numeric.LogTiny.
const logTiny = -37

// log1pExp returns log(1 + e^x), for x ≤ 0.
func (m *machine) log1pExp(x vector) vector {
	f := m.expBounded(x)
	return m.log1pFrom(f, f, wideLogCoef)
}

func (m *machine) softplus(x vector) vector {
	return m.add(m.log1pExp(m.minusAbs(x)), m.max(x, m.number(0)))
}

func (m *machine) logAddExp(a, b vector) vector {
	high, low := m.max(b, a), m.min(a, b)
	y := m.add(high, m.log1pExp(m.sub(low, high)))
	y = m.choose(m.equal(low, m.number(math.Inf(-1))), high, y)
	return m.choose(m.equal(high, m.number(math.Inf(1))), high, y)
}

// log1mExp takes one exponential and one logarithm: of 1 + f with f = −e^x far
// from 0, and of −expm1 x near it.
func (m *machine) log1mExp(x vector) vector {
	one := m.number(1)
	k, p := m.expParts(m.min(one, x))
	power := m.twoTo(m.add(k, m.number(rounder)))
	far := m.scale(m.sub(m.number(-1), p), k)
	near := m.greater(x, m.number(-math.Ln2))
	rest := m.choose(near, m.mulSub(power, p, m.sub(one, power)), one)
	k, f := m.split(rest)
	return m.minusAbs(m.logEdges(m.logOfParts(k, m.choose(near, f, far), wideLogCoef), rest))
}

// unlessTiny returns y, or x itself where the two agree to the last digit.
func (m *machine) unlessTiny(x, y vector) vector {
	return m.choose(m.less(x, m.number(logTiny)), x, y)
}

func (m *machine) logSoftplus(x vector) vector {
	return m.unlessTiny(x, m.log(m.softplus(x)))
}

func (m *machine) cLogLog(x vector) vector {
	return m.unlessTiny(x, m.log(m.negate(m.log1mExp(x))))
}

func (m *machine) invCLogLog(x vector) vector {
	return m.unlessTiny(x, m.log1mExp(m.negate(m.exp(x))))
}

// addUnlessInfinite returns top + y, or top if it is infinite.
func (m *machine) addUnlessInfinite(top, y vector) vector {
	return m.choose(m.equal(m.abs(top), m.number(math.Inf(1))), top, m.add(top, y))
}

func (m *machine) logSumPair(a, b vector) vector {
	top := m.max(b, a)
	return m.addUnlessInfinite(top, m.log1pExp(m.sub(m.min(a, b), top)))
}

// logSumExp reads two or more rows, from column start on.
func (m *machine) logSumExp() {
	const sliceHeader = 24
	dst, rows, count := m.base("dst"), m.base("rows"), m.length("rows")
	offset := m.Load(m.Param("start"), m.GP64())
	m.SHLQ(operand.U8(3), offset)
	m.loop("dst", func(s step) {
		// runningMax shows visit each later row beside the largest before it.
		runningMax := func(label string, visit func(largest, row vector)) vector {
			header, left, row := m.GP64(), m.GP64(), m.GP64()
			next := func() vector {
				m.MOVQ(operand.Mem{Base: header}, row)
				m.ADDQ(offset, row)
				m.ADDQ(operand.U8(sliceHeader), header)
				return s.load(row)
			}
			m.MOVQ(rows, header)
			m.LEAQ(operand.Mem{Base: count, Disp: -1}, left)
			largest := next()
			m.Label(s.name + label)
			v := next()
			visit(largest, v)
			m.assign(largest, m.max(v, largest))
			m.DECQ(left)
			m.JNE(to(s.name + label))
			return largest
		}
		top := runningMax("Top", func(_, _ vector) {})
		rest := m.variable(m.number(0))
		runningMax("Rest", func(largest, row vector) {
			m.assign(rest, m.add(rest, m.expBounded(m.sub(m.min(largest, row), top))))
		})
		s.store(dst, m.addUnlessInfinite(top, m.log1p(rest)))
	})
}
