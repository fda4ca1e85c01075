// Package random gives independent streams of variates from one seed, so that
// results do not depend on how work is shared among goroutines.
package random

import (
	"math/bits"
	"math/rand/v2"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Purpose keeps apart the streams that different jobs draw from one seed.
type Purpose uint64

// The jobs that use randomness. New ones go last: the values decide results.
const (
	Sampling Purpose = iota
	TieBreaking
	TieCorrection
	Bootstrap
	BootstrapSlope
	Envelope
	Blocks
	Moves
	Tours
)

// The purposes of quasi-random points stand apart, so that either list can grow
// without changing a result.
const (
	Directions Purpose = 1<<16 + iota
	Scrambling
	PlainDraws
)

// A Stream is a reseedable source of variates, for one goroutine.
type Stream struct {
	pcg       rand.PCG
	rand      *rand.Rand
	lanes     vmath.UniformState // for whole slices
	published bool
}

// New returns stream number index of the seed, for the purpose.
func New(seed uint64, purpose Purpose, index int) *Stream {
	s := new(Stream)
	s.rand = rand.New(&s.pcg)
	s.Reset(seed, purpose, index)
	return s
}

// Reset makes s what New would return.
func (s *Stream) Reset(seed uint64, purpose Purpose, index int) {
	high := mix(mix(seed) + uint64(purpose))
	low := mix(high + uint64(index))
	s.pcg.Seed(mix(high^low), low)
	s.lanes.Seed(s.pcg.Uint64)
	s.published = purpose == Sampling
}

// Published reports whether s draws the seeded samples that users get. They may rely on
// those, so where simulations have a faster method, s keeps that of the first release.
func (s *Stream) Published() bool { return s.published }

// mix is the SplitMix64 bijection, which scatters neighbouring integers.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform returns a uniform variate strictly between 0 and 1.
func (s *Stream) Uniform() float64 {
	return (float64(int64(s.pcg.Uint64()>>12)) + 0.5) * 0x1p-52
}

// Uniforms fills dst with uniform variates strictly between 0 and 1.
func (s *Stream) Uniforms(dst []float64) { vmath.Uniforms(dst, &s.lanes) }

// Exponentials fills dst with positive standard exponential variates.
func (s *Stream) Exponentials(dst []float64) {
	s.Uniforms(dst)
	vmath.Log(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
}

// Normals fills dst with standard normal variates.
func (s *Stream) Normals(dst []float64) {
	for i := range dst {
		dst[i] = s.rand.NormFloat64()
	}
}

// Shuffle puts values in random order.
func (s *Stream) Shuffle(values []int32) {
	for i := len(values) - 1; i > 0; i-- {
		j, _ := bits.Mul64(s.pcg.Uint64(), uint64(i+1))
		values[i], values[j] = values[j], values[i]
	}
}

// QuickShuffle puts values in random order, and in another than Shuffle does. It takes its
// variates a vector at a time, which pays from some dozen values on.
func (s *Stream) QuickShuffle(values []int32) {
	var buffer [128]float64
	for left := len(values); left > 1; {
		uniforms := buffer[:min(len(buffer), left-1)]
		s.Uniforms(uniforms)
		for _, u := range uniforms {
			j := int(u * float64(left)) // u ≤ 1 − 2⁻⁵³, so the product rounds to less than left
			left--
			values[left], values[j] = values[j], values[left]
		}
	}
}

// Seed draws a seed for other streams.
func (s *Stream) Seed() uint64 { return s.pcg.Uint64() }

// Choose returns count of the numbers below n, ascending, all sets being equally likely.
func (s *Stream) Choose(count, n int) []int32 {
	chosen := make([]int32, 0, count)
	for i := 0; len(chosen) < count; i++ {
		if wanted := count - len(chosen); wanted == n-i || s.Uniform()*float64(n-i) < float64(wanted) {
			chosen = append(chosen, int32(i))
		}
	}
	return chosen
}
