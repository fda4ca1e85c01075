package ellipticalfit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// An elliptical row is a radius of a known law, times an independent direction that is uniform
// on the ellipsoid. The moments compare the rows with that, in these terms:
//
//	v, the radius's probability under the model, scaled to (−1, 1);
//	g, a normal score;
//	c, d times the squared cosine between the whitened row and an axis, less 1.
//
// The axes are the principal one of R, and for each column its residual given the others.
const (
	radial       = iota // Legendre polynomials of v, and a Laguerre one for the far tail
	symmetry            // g·v for each column and for the principal axis, and that axis's g³
	independence        // c·v for each axis
	direction           // c² for the principal axis, and c·c′ for each two columns or one twice
	checks
)

var checkNames = [checks]string{"radial", "symmetry", "independence", "direction"}

const (
	// mostCompletions is over how many the moments are summed where intervals hide everything.
	// More would add little power.
	mostCompletions = 4
	// axisSteps of the power method come near enough to the principal axis. Any axis is valid.
	axisSteps = 8
	// columnsWeight is that of all the columns' moments together, where a whole one has 1.
	columnsWeight = 2.0
	// leastSquare keeps a row at the very centre from dividing by 0.
	leastSquare = 1e-100
)

// momentGroups returns the groups of each check, and the number of moments.
func momentGroups(d int) (groups [checks][]calibrate.Group, count int) {
	add := func(check, size int, weight float64, joint bool) {
		groups[check] = append(groups[check], calibrate.Group{Start: count, Weights: slices.Repeat([]float64{weight}, size), Joint: joint})
		count += size
	}
	// How many moments concern the whole row, and how many its columns.
	for check, size := range [checks][2]int{radial: {4, 0}, symmetry: {2, d}, independence: {1, d}, direction: {1, d * (d + 1) / 2}} {
		if add(check, size[0], 1, true); size[1] > 0 {
			add(check, size[1], columnsWeight/float64(size[1]), false)
		}
	}
	return groups, count
}

// completionsFor returns how many completions the moments of a sample's bootstrap take.
func completionsFor(hidden float64) int { return max(int(math.Ceil(mostCompletions*hidden)), 1) }

// moments sets dst to the sums over the rows of the sample just fitted, and over some
// completions. The solver has one worker.
func (s *solver) moments(dst []float64, completions int) {
	groups, _ := momentGroups(len(s.r))
	inverse, axis := inverseOf(s.factor), principalAxis(s.r)
	for range completions {
		s.complete()
		s.rows.each(func(_ int, b *block, arena *scratch.Arena) {
			s.addMoments(func(check, group int) []float64 { return groups[check][group].Of(dst) }, b, inverse, axis, arena)
		})
	}
}

func (s *solver) addMoments(of func(check, group int) []float64, b *block, inverse [][]float64, axis []float64, arena *scratch.Arena) {
	const whole, columns = 0, 1
	w, work := whiten(b.scores, s.factor, s.law, arena), arena.Rows(3, b.len())
	v, along, square := work[0], work[1], work[2]
	vmath.Clamp(w.q, w.q, leastSquare, math.Inf(1))
	logTail, sums := s.radiusLaw(), of(radial, whole)
	for i, q := range w.q {
		tail := logTail(q)
		p := 1 - 2*math.Exp(tail)
		v[i] = p
		for k, term := range [...]float64{p, 3*p*p - 1, p * (5*p*p - 3), tail*(tail+4) + 2} {
			sums[k] += term
		}
	}
	project := func(rows [][]float64, weights []float64) {
		clear(along)
		for j, row := range rows {
			vmath.AddScaled(along, along, weights[j], row)
		}
	}
	setCosines := func(c, weights []float64, variance float64) {
		project(w.y, weights)
		vmath.Mul(along, along, along)
		vmath.Div(along, along, w.q)
		vmath.Affine(c, along, float64(len(w.y))/variance, -1)
	}
	project(b.scores, axis)
	vmath.Mul(square, along, along)
	of(symmetry, whole)[0] += vmath.Dot(along, v)
	of(symmetry, whole)[1] += vmath.Dot(along, square)
	setCosines(square, axis, 1)
	of(independence, whole)[0] += vmath.Dot(square, v)
	of(direction, whole)[0] += vmath.Dot(square, square)
	cosines, products := arena.Rows(len(w.y), b.len()), of(direction, columns)
	for j, g := range b.scores {
		of(symmetry, columns)[j] += vmath.Dot(g, v)
		setCosines(cosines[j], inverse[j], inverse[j][j])
		of(independence, columns)[j] += vmath.Dot(cosines[j], v)
		for k, other := range cosines[:j+1] {
			products[j*(j+1)/2+k] += vmath.Dot(cosines[j], other)
		}
	}
}

// radiusLaw returns log P(Q > q). Q is χ²_d, and under t it is χ²_d/χ²_ν.
func (s *solver) radiusLaw() func(q float64) float64 {
	half := float64(len(s.r)) / 2
	if s.law.Normal() {
		law := special.NewGamma(half)
		return func(q float64) float64 {
			_, upper := law.LogTails(q/2, math.Log(q/2))
			return upper
		}
	}
	law := special.NewBeta(half, s.law.DF()/2)
	return func(q float64) float64 {
		_, upper := law.LogTails(math.Log(q))
		return upper
	}
}

// principalAxis returns weights a along the leading eigenvector of r, with aᵀRa = 1.
func principalAxis(r [][]float64) []float64 {
	axis, image := make([]float64, len(r)), slices.Clone(r[0])
	for range axisSteps {
		copy(axis, image)
		for a, row := range r {
			image[a] = vmath.Dot(row, axis)
		}
	}
	vmath.Affine(axis, axis, 1/math.Sqrt(vmath.Dot(axis, image)), 0)
	return axis
}
