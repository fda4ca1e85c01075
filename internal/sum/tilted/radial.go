package tilted

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// The coordinates of a Sobol point, the most important first.
const (
	radiusCoordinate = iota
	pickCoordinate
	firstSimplexCoordinate
)

// radial draws an Archimedean copula as U = ψ(R·S). A column is near 1 when R·S_j is small,
// or large if the rotation flips it. Under tail dependence that comes from R, and otherwise
// from one S_j, or from both. So the mixture tilts each of them, and both.
type radial struct {
	g        generator.Generator
	rotation copula.Rotation
	radii    *radius.QuantileTable
	columns  picker
	strata   []stratum
}

// A stratum tilts R towards one end or neither, and one S_j or none.
type stratum struct {
	parts   int
	end     end
	simplex bool
}

type end int

const (
	neither end = iota
	small
	large
)

func newRadial(ctx context.Context, c *copula.Copula, emphasis []float64) (*radial, error) {
	r := &radial{g: radius.Preferred(c.Generator()), rotation: c.Family().Rotation, columns: newPicker(emphasis)}
	// Powers of two keep each stratum's points even.
	switch first, second := r.rotation.Flips(0), r.rotation.Flips(1); {
	case first != second:
		r.strata = []stratum{{2, small, false}, {2, large, false}, {2, neither, true}, {2, large, true}}
	case first:
		r.strata = []stratum{{4, large, false}, {2, neither, true}, {2, large, true}}
	default:
		r.strata = []stratum{{4, small, false}, {2, neither, true}, {2, small, true}}
	}
	var err error
	r.radii, err = radius.NewQuantileTable(ctx, r.g)
	return r, err
}

func (r *radial) Strata() (parts []int) {
	for _, s := range r.strata {
		parts = append(parts, s.parts)
	}
	return parts
}

func (r *radial) Run(stratum int, seed uint64, index int) Run {
	points, own := sobol.New(firstSimplexCoordinate+r.g.Dim(), seed, index), r.strata[stratum]
	return func(_ context.Context, z [][]float64, weight []float64, first int) error {
		arena := scratch.Get()
		defer arena.Release()
		rows := arena.Rows(6, len(weight))
		logR, logX, spare, ofSimplex, ofRadius := rows[0], rows[1], rows[2], rows[3], [...][]float64{small: rows[4], large: rows[5]}

		points.Fill(logR, radiusCoordinate, first)
		r.drawRadius(logR, ofRadius[small], ofRadius[large], own.end)
		r.drawSimplex(z, points, first, own.simplex)
		clear(ofSimplex)
		for j, column := range z {
			// P(S_j > s) = (1 − s)^(d−1).
			vmath.Log1mExp(spare, column)
			vmath.Affine(spare, spare, float64(len(z)-1), 0)
			if !r.rotation.Flips(j) {
				vmath.Log1mExp(spare, spare)
			}
			addTiltDensity(ofSimplex, r.columns.chances[j], spare)
			vmath.AddScaled(logX, column, 1, logR)
			r.g.LogPsi(column, logX)
			toLogits(column, spare, r.rotation.Flips(j))
		}

		clear(weight)
		for _, s := range r.strata {
			vmath.Fill(spare, float64(s.parts)/Parts)
			if s.end != neither {
				vmath.Mul(spare, spare, ofRadius[s.end])
			}
			if s.simplex {
				vmath.Mul(spare, spare, ofSimplex)
			}
			vmath.AddScaled(weight, weight, 1, spare)
		}
		vmath.Fill(spare, 1)
		vmath.Div(weight, spare, weight)
		return nil
	}
}

// drawRadius replaces uniform variates by log R, and gives the density there of the tilt to each end.
func (r *radial) drawRadius(v, ofSmall, ofLarge []float64, towards end) {
	arena := scratch.Get()
	defer arena.Release()
	logBelow, logAbove := arena.Floats(len(v)), arena.Floats(len(v))
	vmath.Log(logBelow, v)
	if towards != neither {
		vmath.Affine(logBelow, logBelow, power, 0)
	}
	vmath.Log1mExp(logAbove, logBelow)
	if towards == large {
		logBelow, logAbove = logAbove, logBelow
	}
	vmath.AddScaled(v, logBelow, -1, logAbove)
	r.radii.Fill(v, v)
	clear(ofSmall)
	clear(ofLarge)
	addTiltDensity(ofSmall, 1, logBelow)
	addTiltDensity(ofLarge, 1, logAbove)
}

// drawSimplex sets the columns to log S, where S is exponentials over their sum. To tilt one
// S_j, it scales that exponential: the others' proportions are independent of it.
func (r *radial) drawSimplex(logS [][]float64, points sobol.Sequence, first int, tiltOne bool) {
	arena := scratch.Get()
	defer arena.Release()
	n := len(logS[0])
	total, odds := arena.Floats(n), arena.Floats(n)
	for j, column := range logS {
		points.Fill(column, firstSimplexCoordinate+j, first)
		vmath.Log(column, column)
		vmath.Affine(column, column, -1, 0)
	}
	var picked []int
	if tiltOne {
		points.Fill(odds, pickCoordinate, first)
		picked = make([]int, n)
		for i, v := range odds {
			j, tail := r.columns.pick(v)
			logAbove := math.Log1p(-tail)
			if r.rotation.Flips(j) {
				logAbove = numeric.Log(tail)
			}
			picked[i], logS[j][i], odds[i] = j, 0, math.Expm1(-logAbove/float64(len(logS)-1))
		}
	}
	clear(total)
	for _, column := range logS {
		vmath.AddScaled(total, total, 1, column)
	}
	for i, j := range picked {
		logS[j][i] = total[i] * odds[i]
		total[i] += logS[j][i]
	}
	for _, column := range logS {
		vmath.Div(column, column, total)
		vmath.Log(column, column)
	}
}
