package numeric

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	chebyshevOrder = 14
	pieceWidth     = 0.5
	pieceCount     = 64
	piecesStart    = -22.0
)

// chebyshevBasis[j][i] is T_j at node i, so row 1 holds the nodes.
var chebyshevBasis = func() (basis [chebyshevOrder][chebyshevOrder]float64) {
	for j := range basis {
		for i := range basis[j] {
			basis[j][i] = math.Cos(math.Pi * float64(j*(2*i+1)%(4*chebyshevOrder)) / (2 * chebyshevOrder))
		}
	}
	return basis
}()

// An Interpolant stands in for a costly function on −22 ≤ x < 10, to about
// 10⁻¹³·max(1, |f|). Its pieces are fixed and built on first use, so a value
// depends on x alone. The zero value is ready, and Apply is safe for concurrent use.
type Interpolant struct {
	building      sync.Mutex
	built, smooth atomic.Uint64 // a bit a piece
	coef          [pieceCount]piecePolynomial
}

// Reset forgets the function.
func (p *Interpolant) Reset() {
	p.built.Store(0)
	p.smooth.Store(0)
}

// Apply sets dst, which may be x, to f(x). It calls f itself wherever a
// polynomial does not fit. f must be the same until Reset.
func (p *Interpolant) Apply(dst, x []float64, f func(float64) float64) {
	p.ApplyBatch(dst, x, func(values []float64) {
		for i, v := range values {
			values[i] = f(v)
		}
	})
}

// ApplyBatch is Apply for an f that replaces many arguments by their values at once. A
// value must not depend on the other arguments.
func (p *Interpolant) ApplyBatch(dst, x []float64, f func(values []float64)) {
	for lo := 0; lo < len(x); lo += scratch.Block {
		hi := min(lo+scratch.Block, len(x))
		p.applyBlock(dst[lo:hi], x[lo:hi], f)
	}
}

func (p *Interpolant) applyBlock(dst, x []float64, f func([]float64)) {
	var store [scratch.Block]uint16
	left, wanted := p.evaluate(dst, x, store[:0])
	if len(left) == 0 {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	values := arena.Floats(len(left))
	for at, i := range left {
		values[at] = x[i]
	}
	if wanted&^p.built.Load() != 0 {
		p.build(wanted, f)
	}
	if wanted&p.smooth.Load() != 0 {
		p.applyBlock(values, values, f)
	} else {
		f(values)
	}
	for at, i := range left {
		dst[i] = values[at]
	}
}

// evaluate sets dst where a polynomial is ready. It appends the other indices to left, and
// also returns their pieces, a bit each.
func (p *Interpolant) evaluate(dst, x []float64, left []uint16) (_ []uint16, wanted uint64) {
	smooth := p.smooth.Load()
	for i, v := range x {
		place := (v - piecesStart) / pieceWidth
		if !(place >= 0 && place < pieceCount) {
			left = append(left, uint16(i))
			continue
		}
		piece := int(place) & (pieceCount - 1)
		if smooth>>piece&1 == 0 {
			left, wanted = append(left, uint16(i)), wanted|1<<piece
			continue
		}
		c, t := &p.coef[piece], (v-pieceCentres[piece])*(2/pieceWidth)
		s := t * t
		fourth := s * s // four short chains finish sooner than one long one
		even := c[2] + fourth*(c[6]+fourth*c[10]) + s*(c[4]+fourth*(c[8]+fourth*c[12]))
		odd := s*(c[3]+fourth*(c[7]+fourth*c[11])) + fourth*(c[5]+fourth*(c[9]+fourth*c[13])) + c[1]
		dst[i] = c[0] + (t*odd + s*even)
	}
	return left, wanted
}

// A piecePolynomial holds the coefficients of the powers of t, −1 ≤ t ≤ 1.
type piecePolynomial [chebyshevOrder]float64

var pieceCentres = func() (centres [pieceCount]float64) {
	for piece := range centres {
		centres[piece] = piecesStart + (float64(piece)+0.5)*pieceWidth
	}
	return centres
}()

// build fits those of the wanted pieces that are new, with one call of f.
func (p *Interpolant) build(wanted uint64, f func([]float64)) {
	p.building.Lock()
	defer p.building.Unlock()
	arena := scratch.Get()
	defer arena.Release()
	wanted &^= p.built.Load()
	values := arena.Floats(bits.OnesCount64(wanted) * chebyshevOrder)[:0]
	for rest := wanted; rest != 0; rest &= rest - 1 {
		for _, node := range &chebyshevBasis[1] {
			values = append(values, pieceCentres[bits.TrailingZeros64(rest)]+node*pieceWidth/2)
		}
	}
	f(values)
	var smooth uint64
	for rest := wanted; rest != 0; rest, values = rest&(rest-1), values[chebyshevOrder:] {
		if piece := bits.TrailingZeros64(rest); p.coef[piece].fit((*[chebyshevOrder]float64)(values)) {
			smooth |= 1 << piece
		}
	}
	p.smooth.Or(smooth)
	p.built.Or(wanted)
}

// fit passes through the values at the nodes, and reports whether that is good enough.
func (c *piecePolynomial) fit(values *[chebyshevOrder]float64) bool {
	const half = chebyshevOrder / 2
	middle := values[half]
	var folded [2][half]float64 // the even and odd parts, as the nodes are symmetric
	for i := range half {
		right, left := values[i]-middle, values[chebyshevOrder-1-i]-middle
		folded[0][i], folded[1][i] = (right+left)/half, (right-left)/half
	}
	var series [chebyshevOrder]float64
	for j := range series {
		v, b := &folded[j%2], &chebyshevBasis[j]
		series[j] = v[0]*b[0] + v[1]*b[1] + v[2]*b[2] + v[3]*b[3] + v[4]*b[4] + v[5]*b[5] + v[6]*b[6]
	}
	series[0] = series[0]/2 + middle
	// Powers are quicker to sum, and as accurate when the series falls off fast.
	for i := range c {
		sum := 0.0
		for j := i; j < chebyshevOrder; j += 2 {
			sum += series[j] * chebyshevPowers[j][i]
		}
		c[i] = sum
	}
	tail := math.Abs(series[chebyshevOrder-1]) + math.Abs(series[chebyshevOrder-2])
	return tail <= 1e-13*max(1, math.Abs(middle))
}

// chebyshevPowers[j][i] is the coefficient of t^i in T_j.
var chebyshevPowers = func() (powers [chebyshevOrder][chebyshevOrder]float64) {
	powers[0][0], powers[1][1] = 1, 1
	for j := 2; j < chebyshevOrder; j++ {
		powers[j][0] = -powers[j-2][0]
		for i := 1; i <= j; i++ {
			powers[j][i] = 2*powers[j-1][i-1] - powers[j-2][i]
		}
	}
	return powers
}()
