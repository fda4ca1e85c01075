package main

import "math"

var gammaKernels = []kernel{
	{"gammaFraction", "dst, x []float64, a, from float64, steps int", "", "dst x", 2, 4, (*machine).gammaFraction},
	{"logGammaTrial", "dst, shape, radius, angle, test []float64", "", "dst shape radius angle test", 1, 2, (*machine).logGammaTrial},
}

func (m *machine) sqrt(a vector) vector { return m.compute("VSQRTPD", a) }

func (m *machine) gammaFraction() {
	dst, xBase := m.base("dst"), m.base("x")
	from, lack, one := m.scalar("from"), m.scalar("a"), m.inRegister(m.number(1))
	m.emit("VSUBPD", lack, false, lack, one)
	m.loop("dst", func(s step) {
		x, left := s.load(xBase), m.Load(m.Param("steps"), m.GP64())
		// All ways share j and the weights, so a step divides once.
		j, perJ, keep := vector{m.register()}, vector{m.register()}, vector{m.register()}
		m.assign(j, from)
		half := m.mul(m.add(x, lack), m.number(0.5))
		drop := m.add(half, m.sqrt(m.add(m.mul(half, half), m.mul(x, j))))
		area := m.variable(j)
		m.Label(s.name + "Step")
		m.emit("VADDPD", area, false, drop, area)
		m.emit("VDIVPD", perJ, false, j, one)
		m.emit("VADDPD", keep, false, lack, j)
		m.emit("VMULPD", keep, false, perJ, keep)
		m.emit("VMULPD", drop, false, keep, drop)
		m.emit("VADDPD", drop, false, m.mul(m.mul(x, perJ), area), drop)
		m.emit("VSUBPD", j, false, one, j)
		m.DECQ(left)
		m.JNE(to(s.name + "Step"))
		s.store(dst, m.div(drop, area))
	})
}

// sinPi returns sin(πx) for |x| ≤ 1/2, by the Taylor terms that are above rounding.
func (m *machine) sinPi(x vector) vector {
	const terms = 11
	coef := []float64{math.Pi}
	for n := 2.0; len(coef) < terms; n += 2 {
		coef = append(coef, -coef[len(coef)-1]*math.Pi*math.Pi/(n*(n+1)))
	}
	square := m.mul(x, x)
	return m.mul(x, m.polynomial(coef, square, m.mul(square, square)))
}

// logNormal returns log x, for positive normal x.
func (m *machine) logNormal(x vector) vector {
	k, f := m.splitNormal(x)
	return m.logOfParts(k, f, logCoef)
}

func (m *machine) logGammaTrial() {
	dst, shape, radius, angle, test := m.base("dst"), m.base("shape"), m.base("radius"), m.base("angle"), m.base("test")
	m.loop("dst", func(s step) {
		exponential, sine := m.negate(m.logNormal(s.load(radius))), m.sinPi(m.sub(s.load(angle), m.number(0.5)))
		d := m.sub(s.load(shape), m.number(1.0/3))
		w := m.mul(sine, m.sqrt(m.div(exponential, m.mul(d, m.number(4.5)))))
		halfSquare := m.mul(exponential, m.mul(sine, sine))
		logV := m.mul(m.log1p(w), m.number(3))
		excess := m.mul(w, m.mulAdd(w, m.add(w, m.number(3)), m.number(3)))
		bound := m.mulAdd(d, m.sub(logV, excess), halfSquare)
		s.store(dst, m.choose(m.less(m.logNormal(s.load(test)), bound), logV, m.number(math.NaN())))
	})
}
