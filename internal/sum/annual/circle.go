package annual

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/fitcop/fitcop/internal/num/fft"
)

// tilt damps a sequence by e^(−tilt) over its length. What lies beyond the end and wraps round is
// then lost, while rounding errors grow by only e^(tilt/2) in the first half, which is all that is read.
const tilt = 20

// A circle holds the points z_k = e^(−(tilt + 2πik)/n), for k up to n/2, at which the generating
// functions of real sequences of length n are taken.
type circle struct {
	n       int
	plan    *fft.Plan
	damping []float64    // |z|^k
	gap     []complex128 // 1 − z
	buffers sync.Pool
}

var circles sync.Map // by n

func circleOf(n int) *circle {
	if c, ok := circles.Load(n); ok {
		return c.(*circle) // all that is stored
	}
	c := &circle{n: n, plan: fft.New(n), damping: make([]float64, n), gap: make([]complex128, n/2+1)}
	c.buffers.New = func() any { return new(make([]complex128, n)) }
	for k := range c.damping {
		c.damping[k] = math.Exp(-tilt * float64(k) / float64(n))
	}
	for k := range c.gap {
		c.gap[k] = -expm1(c.logPower(k, 1))
	}
	circles.Store(n, c)
	return c
}

// logPower returns log z_k^power, with its angle reduced exactly.
func (c *circle) logPower(k, power int) complex128 {
	return complex(-tilt*float64(power)/float64(c.n), -2*math.Pi*float64(k*(power%c.n)%c.n)/float64(c.n))
}

func expm1(z complex128) complex128 {
	if real(z) < -40 {
		return -1
	}
	sin, cos := math.Sincos(imag(z) / 2)
	grown := math.Expm1(real(z))
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}

// transform returns Σ values[j]·z^j at each point. There are at most n values.
func (c *circle) transform(values []float64) []complex128 {
	buffer := c.buffers.Get().(*[]complex128) // as New makes
	defer c.buffers.Put(buffer)
	clear((*buffer)[len(values):])
	for j, v := range values {
		(*buffer)[j] = complex(v*c.damping[j], 0)
	}
	c.plan.Transform(*buffer)
	out := make([]complex128, len(c.gap))
	for k := range out {
		out[k] = (*buffer)[c.plan.Place(k)]
	}
	return out
}

// invert returns the first count values whose transform is given.
func (c *circle) invert(transform []complex128, count int) []float64 {
	buffer := c.buffers.Get().(*[]complex128)
	defer c.buffers.Put(buffer)
	for k, v := range transform {
		(*buffer)[(c.n-k)%c.n], (*buffer)[k] = v, cmplx.Conj(v)
	}
	c.plan.Transform(*buffer)
	values := make([]float64, count)
	for j := range values {
		values[j] = real((*buffer)[c.plan.Place(j)]) / (float64(c.n) * c.damping[j])
	}
	return values
}

// deficits returns total − Σ mass_j·z^j for masses from j = origin on, given as what lies beyond each j.
func (c *circle) deficits(total float64, origin int, beyond []float64) []complex128 {
	out := c.transform(beyond)
	for k := range out {
		if out[k] *= c.gap[k]; origin != 0 {
			moved := expm1(c.logPower(k, origin))
			out[k] = out[k]*(1+moved) - times(total, moved)
		}
	}
	return out
}

// tails returns what lies beyond each index of the first half, and a few more, given the deficits of the masses.
func (c *circle) tails(deficits []complex128) []float64 {
	for k, gap := range c.gap {
		deficits[k] = times(1/(real(gap)*real(gap)+imag(gap)*imag(gap)), deficits[k]*cmplx.Conj(gap))
	}
	return c.invert(deficits, c.n/2+c.n/16)
}
