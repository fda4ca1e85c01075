// Package sobol makes scrambled Sobol points in any dimension. Each point is uniform on
// the unit cube, and each run of 2^k points from the start is spread evenly over it.
package sobol

import (
	"math/bits"

	"github.com/fitcop/fitcop/internal/num/random"
)

// A Sequence is one randomisation of the points. It is safe for concurrent use.
type Sequence struct {
	directions []directions
	keys       []key
}

// A key picks one scrambling of a coordinate.
type key [6]uint64

// New returns randomisation number index of the seed. Different ones are independent.
func New(dim int, seed uint64, index int) Sequence {
	s := Sequence{directions: directionsFor(dim), keys: make([]key, dim)}
	rng := random.New(seed, random.Scrambling, index)
	for j := range s.keys {
		for k := range s.keys[j] {
			s.keys[j][k] = rng.Seed()
		}
	}
	return s
}

// Fill sets dst to one coordinate of the points from number first on, strictly between
// 0 and 1. The sequence has 2^40 points.
func (s Sequence) Fill(dst []float64, coordinate, first int) {
	v, k := &s.directions[coordinate], &s.keys[coordinate]
	var x uint64
	for gray := uint64(first ^ first>>1); gray != 0; gray &= gray - 1 {
		x ^= v[bits.TrailingZeros64(gray)]
	}
	for i := range dst {
		dst[i] = (float64(int64(bits.Reverse64(k.scramble(x))>>12)) + 0.5) * 0x1p-52
		x ^= v[bits.TrailingZeros64(uint64(first+i+1))]
	}
}

// scramble flips each binary digit by a hash of the digits before it, as Owen's nested
// scrambling does. The first digit is the lowest bit, and carries only travel upwards, so
// sums and products do that for all digits at once.
func (k *key) scramble(x uint64) uint64 {
	x += k[0]
	x ^= x * (k[1] << 1)
	x *= k[2] | 1
	x ^= x * (k[3] << 1)
	x += k[4]
	return x ^ x*(k[5]<<1)
}
