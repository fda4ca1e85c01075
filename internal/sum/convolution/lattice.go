package convolution

import (
	"math"
	"math/cmplx"

	"github.com/fitcop/fitcop/internal/num/fft"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// splineOrder is the number of cells over which a B-spline spreads a point. A wave
// of θ radians a cell is then aliased by (θ/(2π − θ))^splineOrder: 10⁻¹⁰ at the
// filter's cut-off, and far less below it.
const splineOrder = 16

// A lattice takes Fourier sums over unevenly spaced points: it spreads the points
// over its cells, transforms those, and divides by the spline's transform.
type lattice struct {
	cells int
	plan  *fft.Plan
	waves []wave
}

// A wave is one term of the series.
type wave struct {
	z           complex128
	deconvolve  complex128 // half the reciprocal of the spline's transform
	plus, minus int        // the places of its frequency and the opposite one
}

func (w *window) newLattice(cells int) *lattice {
	l := &lattice{cells: cells, plan: fft.New(cells), waves: make([]wave, terms(cells))}
	for k := range l.waves {
		half, sinc := math.Pi*float64(k)/float64(cells), 1.0
		if k > 0 {
			sinc = math.Sin(half) / half
		}
		l.waves[k] = wave{w.argument(k), cmplx.Rect(math.Pow(sinc, -splineOrder)/2, half*splineOrder), l.plan.Place(k), l.plan.Place(-k)}
	}
	return l
}

// A gridding is a line's points, with what each cell takes from them.
type gridding struct {
	points
	shares []share // by cell
}

// A share holds the weights of consecutive points, damping included.
type share struct {
	first   int
	weights []float64
}

func (w *window) newGridding(p points, cells int) gridding {
	n := len(p.y)
	if n == 0 {
		return gridding{}
	}
	perAmount := float64(cells) / w.period
	cellOf := func(i int) int { return int(p.y[i] * perAmount) }
	// Point i reaches the splineOrder cells after its own.
	s := gridding{p, make([]share, cellOf(n-1)+splineOrder+1)}
	room := make([]float64, n*splineOrder)
	for cell, first, end := 0, 0, 0; cell < len(s.shares); cell++ {
		for end < n && cellOf(end) < cell {
			end++
		}
		for first < end && cellOf(first)+splineOrder < cell {
			first++
		}
		s.shares[cell], room = share{first, room[:end-first]}, room[end-first:]
	}
	for i, y := range p.y {
		cell, weight := cellOf(i), p.weight[i]*math.Exp(-w.damping*y)
		for k, value := range spline(float64(cell+1) - y*perAmount) {
			to := s.shares[cell+1+k]
			to.weights[i-to.first] = weight * value
		}
	}
	return s
}

// spline returns the cardinal B-spline at u, u + 1, …, for 0 ≤ u ≤ 1, by de Boor's
// recursion.
func spline(u float64) (values [splineOrder]float64) {
	values[0] = 1
	for degree := 1; degree < splineOrder; degree++ {
		inverse, carried, x := 1/float64(degree), 0.0, u
		for k := range degree {
			part := values[k] * inverse
			values[k] = carried + x*part
			carried = (float64(degree) - x) * part
			x++
		}
		values[degree] = carried
	}
	return values
}

// transform sets a[k] to ∫ f(y)·e^(−z_k·y) dy, given f at the points, and b likewise
// for g, unless that is nil. The two share one complex transform in room.
func (l *lattice) transform(a, b []complex128, s *gridding, f, g []float64, room []complex128) {
	clear(room[len(s.shares):])
	for cell, from := range s.shares {
		second := 0.0
		if g != nil {
			second = vmath.Dot(from.weights, g[from.first:])
		}
		room[cell] = complex(vmath.Dot(from.weights, f[from.first:]), second)
	}
	l.plan.Transform(room)
	for k := range l.waves {
		w := &l.waves[k]
		plus, minus := room[w.plus], cmplx.Conj(room[w.minus])
		a[k] = (plus + minus) * w.deconvolve
		if g != nil {
			gap := plus - minus
			b[k] = complex(imag(gap), -real(gap)) * w.deconvolve
		}
	}
}
