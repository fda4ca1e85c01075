package vmath

import "math/bits"

const uniformLanes = 8

// UniformState is eight xoshiro256++ generators. Seed it before use.
type UniformState struct {
	words [4][uniformLanes]uint64
}

// Seed sets the state from 32 calls of next, four for each generator in turn.
func (s *UniformState) Seed(next func() uint64) {
	for lane := range uniformLanes {
		var setBits uint64
		for i := range s.words {
			s.words[i][lane] = next()
			setBits |= s.words[i][lane]
		}
		if setBits == 0 {
			s.words[0][lane] = uint64(lane + 1) // a state of zeros never leaves zero
		}
	}
}

// Uniforms fills dst with odd multiples of 2^−53, uniform on (0, 1) and the same
// on every processor. Element i comes from generator i mod 8, and a call
// discards what its last step of eight leaves over.
func Uniforms(dst []float64, state *UniformState) { uniforms(dst, &state.words) }

func uniformsGo(dst []float64, state *[4][uniformLanes]uint64) {
	for start := 0; start < len(dst); start += uniformLanes {
		for lane := range uniformLanes {
			a, b, c, d := state[0][lane], state[1][lane], state[2][lane], state[3][lane]
			if i := start + lane; i < len(dst) {
				random := bits.RotateLeft64(a+d, 23) + a
				dst[i] = (float64(int64(random>>12)) + 0.5) * 0x1p-52
			}
			c ^= a
			d ^= b
			state[0][lane], state[1][lane] = a^d, b^c
			state[2][lane], state[3][lane] = c^(b<<17), bits.RotateLeft64(d, 45)
		}
	}
}
