package archfit

import (
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// tableLevels reach into both tails, where near twins part. They are symmetric
// about ½, so that a rotation needs no others.
var tableLevels = [...]float64{0.01, 0.06, 0.2, 0.4, 0.6, 0.8, 0.94, 0.99}

const tableSide = len(tableLevels)

// A cdfTable describes a copula whatever its family and rotation. It has C(u, v) at
// all pairs of levels, and then C(u, u, u), which is 0 if there are two columns. The
// third column tells Frank's copula from its survival copula.
type cdfTable [tableSide * (tableSide + 1)]float64

// tabulate returns p, set to the table of g under the rotation.
func (p *cdfTable) tabulate(g generator.Generator, r copula.Rotation) *cdfTable {
	const side, pairs = tableSide, tableSide * (tableSide + 1) / 2
	var logU, logX [side]float64
	vmath.Log(logU[:], tableLevels[:])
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
	for i, u := range tableLevels {
		flipped := side - 1 - i
		for j, v := range tableLevels {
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
	return p
}

func tableOf(c *copula.Copula) *cdfTable {
	return new(cdfTable).tabulate(c.Generator(), c.Family().Rotation)
}

// distanceToTable returns the squared distance from the rotated family's table to the target.
func (m *member) distanceToTable(r copula.Rotation, target *cdfTable) *search.LeastSquares {
	q := m.NewLeastSquares(len(target), func(dst, t []float64) bool {
		g := m.at(t)
		if g != nil {
			(*cdfTable)(dst).tabulate(g, r)
		}
		return g != nil
	})
	copy(q.Target, target[:])
	return q
}

// distanceToLimits returns how far the pairs of columns are from the nearest of independence and
// the two Fréchet bounds. All families draw together towards those three.
func (p *cdfTable) distanceToLimits() float64 {
	var squares [3]float64
	for i, u := range tableLevels {
		for j, v := range tableLevels {
			for k, limit := range [...]float64{u * v, min(u, v), max(u+v-1, 0)} {
				gap := p[i*tableSide+j] - limit
				squares[k] += gap * gap
			}
		}
	}
	return math.Sqrt(min(squares[0], squares[1], squares[2]))
}
