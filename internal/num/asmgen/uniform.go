package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var uniformKernels = []kernel{
	{"uniforms", "dst []float64, state *[4][8]uint64", "", "dst", 2, 1, (*machine).uniforms},
}

// uniforms steps eight xoshiro256++ generators side by side.
func (m *machine) uniforms() {
	dst, state := m.base("dst"), m.Load(m.Param("state"), m.GP64())
	address := func(word, way int) operand.Mem {
		return operand.Mem{Base: state, Disp: 64*word + 8*m.lanes()*way}
	}
	var words [4]vector
	for i := range words {
		words[i] = m.each(func(way int, into reg.VecVirtual) { m.VMOVUPD(address(i, way), into) })
	}
	mix := func(into, from vector) { m.emit("VXORPD", into, false, from, into) }
	m.loop("dst", func(s step) {
		random := m.addWords(m.rotateLeft(m.addWords(words[0], words[3]), 23), words[0])
		oneToTwo := m.or(m.shiftRight(random, 12), m.number(1))
		s.store(dst, m.sub(oneToTwo, m.number(1-0x1p-53)))
		shifted := m.shiftLeft(words[1], 17)
		mix(words[2], words[0])
		mix(words[3], words[1])
		mix(words[1], words[2])
		mix(words[0], words[3])
		mix(words[2], shifted)
		m.assign(words[3], m.rotateLeft(words[3], 45))
	})
	for i, word := range words {
		for way, from := range word {
			m.VMOVUPD(from, address(i, way))
		}
	}
}
