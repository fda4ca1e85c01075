package random

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Gamma variates come as logarithms, because they underflow at small shapes.

// LogGammas fills dst with logarithms of Gamma(shape, 1) variates, shape > 0.
func (s *Stream) LogGammas(dst []float64, shape float64) {
	if s.published {
		s.logGammasInTurn(dst, shape)
		return
	}
	for lo := 0; lo < len(dst); lo += scratch.Block {
		arena, block := scratch.Get(), dst[lo:min(lo+scratch.Block, len(dst))]
		work := arena.Floats(len(block))
		vmath.Fill(work, shape+1)
		s.logGammaRatios(block, work)
		vmath.Affine(block, block, 1, math.Log(shape+2.0/3))
		s.Uniforms(work)
		vmath.Log(work, work)
		vmath.AddScaled(block, block, 1/shape, work)
		arena.Release()
	}
}

// LogGammasOf replaces the logarithm of each shape by that of a gamma variate.
func (s *Stream) LogGammasOf(logShape []float64) {
	// Past this shape a gamma variate equals its mean to the last digit.
	const logHuge = 75
	if s.published {
		for i, v := range logShape {
			if v < logHuge {
				logShape[i] = s.LogGamma(math.Exp(v))
			}
		}
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	shape, work, ratio := arena.Floats(len(logShape)), arena.Floats(len(logShape)), arena.Floats(len(logShape))
	vmath.Clamp(shape, logShape, math.Inf(-1), logHuge)
	vmath.AddScaled(logShape, logShape, -1, shape)
	vmath.Exp(shape, shape)
	vmath.Affine(work, shape, 1, 1)
	s.logGammaRatios(ratio, work)
	vmath.Affine(work, shape, 1, 2.0/3)
	vmath.Log(work, work)
	vmath.AddScaled(logShape, logShape, 1, work)
	vmath.AddScaled(logShape, logShape, 1, ratio)
	s.Uniforms(work)
	vmath.Log(work, work)
	vmath.Div(work, work, shape)
	vmath.AddScaled(logShape, logShape, 1, work)
}

// logGammaRatios sets dst to log(G/(shape − 1/3)), for shapes of at least 1. Its callers
// use Gamma(a) = Gamma(a + 1)·U^(1/a) at every a, so that draws do not jump at a = 1. The
// few trials that fail are made again from the scalar stream, so the others keep their
// uniform variates, and move smoothly with the shape.
func (s *Stream) logGammaRatios(dst, shape []float64) {
	arena := scratch.Get()
	defer arena.Release()
	u := arena.Rows(3, len(dst))
	for _, row := range u {
		s.Uniforms(row)
	}
	vmath.LogGammaTrial(dst, shape, u[0], u[1], u[2])
	for i, v := range dst {
		if math.IsNaN(v) {
			dst[i] = math.Log(s.gamma(shape[i], 1/math.Sqrt(9*shape[i]-3)) / (shape[i] - 1.0/3))
		}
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

// logGammasInTurn is LogGammas by one variate after another.
func (s *Stream) logGammasInTurn(dst []float64, shape float64) {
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
