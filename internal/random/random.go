// Package random gives independent streams of variates from one seed, so that
// results do not depend on how work is shared among goroutines.
package random

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/fitcop/fitcop/internal/vmath"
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

// A Stream is a reseedable source of variates, for one goroutine.
type Stream struct {
	pcg   rand.PCG
	rand  *rand.Rand
	lanes vmath.UniformState // for whole slices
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
}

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

// Shuffle puts values in random order.
func (s *Stream) Shuffle(values []int32) {
	for i := len(values) - 1; i > 0; i-- {
		j, _ := bits.Mul64(s.pcg.Uint64(), uint64(i+1))
		values[i], values[j] = values[j], values[i]
	}
}

// gamma returns a Gamma(shape, 1) variate for shape ≥ 1, by the rejection
// method of Marsaglia and Tsang; c is 1/√(9·shape − 3).
func (s *Stream) gamma(shape, c float64) float64 {
	d := shape - 1.0/3
	for {
		z := s.rand.NormFloat64()
		v := 1 + c*z
		if v <= 0 {
			continue
		}
		v *= v * v
		u, square := s.Uniform(), z*z
		if u < 1-0.0331*square*square || math.Log(u) < square/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}

// LogGammas fills dst with logarithms of Gamma(shape, 1) variates, shape > 0.
// Logarithms, because the variates underflow at small shapes.
func (s *Stream) LogGammas(dst []float64, shape float64) {
	raised := shape
	if shape < 1 {
		raised++
	}
	c := 1 / math.Sqrt(9*raised-3)
	for i := range dst {
		dst[i] = s.gamma(raised, c)
	}
	vmath.Log(dst, dst)
	if shape >= 1 {
		return
	}
	// Gamma(a) = Gamma(a + 1)·U^(1/a).
	var buffer [128]float64
	for len(dst) > 0 {
		e := buffer[:min(len(buffer), len(dst))]
		s.Exponentials(e)
		vmath.AddScaled(dst, dst[:len(e)], -1/shape, e)
		dst = dst[len(e):]
	}
}

// LogGamma returns one variate of the kind that LogGammas gives.
func (s *Stream) LogGamma(shape float64) float64 {
	if shape < 1 {
		return s.LogGamma(shape+1) + math.Log(s.Uniform())/shape
	}
	return math.Log(s.gamma(shape, 1/math.Sqrt(9*shape-3)))
}

// Seed draws a seed for other streams.
func (s *Stream) Seed() uint64 { return s.pcg.Uint64() }
