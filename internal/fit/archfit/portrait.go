package archfit

import (
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// portraitLevels reach into both tails, where near twins part. They are symmetric
// about ½, so that a rotation needs no others.
var portraitLevels = [...]float64{0.01, 0.06, 0.2, 0.4, 0.6, 0.8, 0.94, 0.99}

const portraitSide = len(portraitLevels)

// A portrait describes a copula whatever its family and rotation. It has C(u, v) at
// all pairs of levels, and then C(u, u, u), which is 0 if there are two columns. The
// third column tells Frank's copula from its survival copula.
type portrait [portraitSide * (portraitSide + 1)]float64

// draw sets p to the portrait of g under the rotation.
func (p *portrait) draw(g generator.Generator, r copula.Rotation) {
	const side, pairs = portraitSide, portraitSide * (portraitSide + 1) / 2
	var logU, logX [side]float64
	vmath.Log(logU[:], portraitLevels[:])
	g.LogInverse(logX[:], logU[:])
	var logS, other, values [pairs + side]float64
	place := func(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }
	for i := range side {
		for j := range i + 1 {
			logS[place(i, j)], other[place(i, j)] = logX[i], logX[j]
		}
		logS[pairs+i], other[pairs+i] = logX[i], logX[i]+math.Ln2
	}
	vmath.LogAddExp(logS[:], logS[:], other[:])
	g.LogPsi(values[:], logS[:])
	vmath.Exp(values[:], values[:])
	for i, u := range portraitLevels {
		flipped := side - 1 - i
		for j, v := range portraitLevels {
			switch r {
			case copula.Unrotated:
				p[i*side+j] = values[place(i, j)]
			case copula.Rotate90:
				p[i*side+j] = v - values[place(flipped, j)]
			case copula.Rotate180:
				p[i*side+j] = u + v - 1 + values[place(flipped, side-1-j)]
			case copula.Rotate270:
				p[i*side+j] = u - values[place(i, side-1-j)]
			}
		}
		switch {
		case g.Dim() == 2:
			p[side*side+i] = 0
		case r == copula.Unrotated:
			p[side*side+i] = values[pairs+i]
		default:
			p[side*side+i] = 3*u - 2 + 3*values[place(flipped, flipped)] - values[pairs+flipped]
		}
	}
}

func portraitOf(c *copula.Copula) *portrait {
	p := new(portrait)
	p.draw(c.Generator(), c.Family().Rotation)
	return p
}

// likeness returns the squared distance from the portraits of the rotated family to
// the target.
func (m *member) likeness(r copula.Rotation, target *portrait) *search.LeastSquares {
	q := m.NewLeastSquares(len(target), func(dst, t []float64) bool {
		g := m.at(t)
		if g != nil {
			(*portrait)(dst).draw(g, r)
		}
		return g != nil
	})
	copy(q.Target, target[:])
	return q
}

// room returns how far the pairs of columns are from the nearest of independence and
// the two Fréchet bounds. All families draw together towards those three.
func (p *portrait) room() float64 {
	var squares [3]float64
	for i, u := range portraitLevels {
		for j, v := range portraitLevels {
			for k, limit := range [...]float64{u * v, min(u, v), max(u+v-1, 0)} {
				gap := p[i*portraitSide+j] - limit
				squares[k] += gap * gap
			}
		}
	}
	return math.Sqrt(min(squares[0], squares[1], squares[2]))
}
