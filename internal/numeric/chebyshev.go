package numeric

import (
	"math"
	"sync"
	"sync/atomic"
)

const (
	chebyshevOrder = 14
	pieceWidth     = 0.5
	pieceCount     = 64
	piecesStart    = -22.0
)

// The states of a piece.
const (
	pieceUnbuilt = iota
	pieceSmooth
	pieceRough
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
	building sync.Mutex
	state    [pieceCount]atomic.Uint32
	coef     [pieceCount][chebyshevOrder]float64 // of the powers of t, −1 ≤ t ≤ 1
}

// Reset forgets the function.
func (p *Interpolant) Reset() { clear(p.state[:]) }

// Apply sets dst, which may be x, to f(x). It calls f itself wherever a
// polynomial does not fit. f must be the same until Reset.
func (p *Interpolant) Apply(dst, x []float64, f func(float64) float64) {
	for i, v := range x {
		place := (v - piecesStart) / pieceWidth
		if !(place >= 0 && place < pieceCount) {
			dst[i] = f(v)
			continue
		}
		piece := int(place)
		if state := p.state[piece].Load(); state == pieceRough || state == pieceUnbuilt && !p.build(piece, f) {
			dst[i] = f(v)
			continue
		}
		c, t := &p.coef[piece], (v-pieceCentre(piece))*(2/pieceWidth)
		s := t * t
		even := c[2] + s*(c[4]+s*(c[6]+s*(c[8]+s*(c[10]+s*c[12]))))
		odd := c[1] + s*(c[3]+s*(c[5]+s*(c[7]+s*(c[9]+s*(c[11]+s*c[13])))))
		dst[i] = c[0] + (t*odd + s*even)
	}
}

func pieceCentre(piece int) float64 { return piecesStart + (float64(piece)+0.5)*pieceWidth }

// build fits one piece and reports whether the polynomial is good enough.
func (p *Interpolant) build(piece int, f func(float64) float64) bool {
	p.building.Lock()
	defer p.building.Unlock()
	if state := p.state[piece].Load(); state != pieceUnbuilt {
		return state == pieceSmooth
	}
	var values, series [chebyshevOrder]float64
	for i, node := range chebyshevBasis[1] {
		values[i] = f(pieceCentre(piece) + node*pieceWidth/2)
	}
	middle := values[chebyshevOrder/2]
	for j := range series {
		for i, v := range values {
			series[j] += (v - middle) * chebyshevBasis[j][i] * (2.0 / chebyshevOrder)
		}
	}
	series[0] = series[0]/2 + middle
	tail := math.Abs(series[chebyshevOrder-1]) + math.Abs(series[chebyshevOrder-2])
	if !(tail <= 1e-13*max(1, math.Abs(middle))) {
		p.state[piece].Store(pieceRough)
		return false
	}
	p.coef[piece] = powersOf(series)
	p.state[piece].Store(pieceSmooth)
	return true
}

// powersOf rewrites a Chebyshev series in powers, which are quicker to sum and
// as accurate when the series falls off fast.
func powersOf(series [chebyshevOrder]float64) (powers [chebyshevOrder]float64) {
	before, current := [chebyshevOrder]float64{1: 1}, [chebyshevOrder]float64{0: 1} // T_(−1) = T_1
	for _, c := range series {
		var next [chebyshevOrder]float64
		for i := range next {
			powers[i] += c * current[i]
			next[i] = -before[i]
			if i > 0 {
				next[i] += 2 * current[i-1]
			}
		}
		before, current = current, next
	}
	return powers
}
