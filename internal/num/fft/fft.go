// Package fft is the forward discrete Fourier transform at lengths that are
// powers of two.
package fft

import (
	"math"
	"math/bits"
)

// A Plan transforms slices of one length. It is safe for concurrent use.
type Plan struct {
	n      int
	stages [][]twiddles
}

// twiddles are the first three powers of a root of unity.
type twiddles struct{ one, two, three complex128 }

// New returns the plan for length n, a power of two.
func New(n int) *Plan {
	p := &Plan{n: n}
	for size := n; size > 4; size /= 4 {
		root := func(k int) complex128 {
			sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(size))
			return complex(cos, sin)
		}
		stage := make([]twiddles, size/4)
		for k := range stage {
			stage[k] = twiddles{root(k), root(2 * k), root(3 * k)}
		}
		p.stages = append(p.stages, stage)
	}
	return p
}

// Place returns the index at which Transform leaves frequency k, for −n < k < n.
func (p *Plan) Place(k int) int {
	return int(bits.Reverse(uint(k&(p.n-1))) >> (bits.UintSize - bits.TrailingZeros(uint(p.n))))
}

// Transform sets x[Place(k)] to Σ_j x[j]·e^(−2πijk/n). Leaving the result out of
// order saves a pass.
func (p *Plan) Transform(x []complex128) {
	x = x[:p.n]
	size := p.n
	for _, stage := range p.stages {
		quarter := len(stage)
		for rest := x; len(rest) > 0; rest = rest[size:] {
			a, b := rest[:quarter], rest[quarter:][:quarter]
			c, d := rest[2*quarter:][:quarter], rest[3*quarter:][:quarter]
			for k := range stage {
				zero, two, one, three := butterfly(a[k], b[k], c[k], d[k])
				w := &stage[k]
				a[k], b[k], c[k], d[k] = zero, two*w.two, one*w.one, three*w.three
			}
		}
		size = quarter
	}
	for ; size == 4 && len(x) >= 4; x = x[4:] {
		x[0], x[1], x[2], x[3] = butterfly(x[0], x[1], x[2], x[3])
	}
	for ; size == 2 && len(x) >= 2; x = x[2:] {
		x[0], x[1] = x[0]+x[1], x[0]-x[1]
	}
}

// butterfly is the transform of length four.
func butterfly(a, b, c, d complex128) (zero, two, one, three complex128) {
	even, odd, evenGap, oddGap := a+c, b+d, a-c, b-d
	turned := complex(imag(oddGap), -real(oddGap))
	return even + odd, even - odd, evenGap + turned, evenGap - turned
}
