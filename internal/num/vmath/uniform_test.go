package vmath

import (
	"math/bits"
	"testing"
)

// xoshiro is one xoshiro256++ generator, stepped as its definition says.
type xoshiro [4]uint64

func (s *xoshiro) next() uint64 {
	result, shifted := bits.RotateLeft64(s[0]+s[3], 23)+s[0], s[1]<<17
	s[2] ^= s[0]
	s[3] ^= s[1]
	s[1] ^= s[2]
	s[0] ^= s[3]
	s[2] ^= shifted
	s[3] = bits.RotateLeft64(s[3], 45)
	return result
}

func TestUniformsInterleaveEightGenerators(t *testing.T) {
	onEach(t, "Uniforms", func(t *testing.T) {
		var state UniformState
		state.Seed(newRand().Uint64)
		var lanes [uniformLanes]xoshiro
		rng := newRand()
		for i := range lanes {
			lanes[i] = xoshiro{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
		}
		for _, n := range lengths {
			var want []float64
			for len(want) < n {
				for i := range lanes {
					want = append(want, (float64(lanes[i].next()>>12)+0.5)*0x1p-52)
				}
			}
			requireSame(t, "draws", guarded(t, n, func(dst []float64) { Uniforms(dst, &state) }), want[:n])
		}
	})
}

func TestSeedOfZerosStillDraws(t *testing.T) {
	var state UniformState
	state.Seed(func() uint64 { return 0 })
	x := make([]float64, 10000)
	Uniforms(x, &state)
	if mean := Sum(x) / float64(len(x)); mean < 0.45 || mean > 0.55 || !Within(x, 0x1p-53, 1-0x1p-53) {
		t.Errorf("the draws, of mean %v, are not uniform on (0, 1)", mean)
	}
}
