package ellipticalfit

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// pointBudget is the number of points times intervals in one likelihood: a tenth of a second.
	pointBudget = 1 << 21
	// Each row gets a number of points in this range. Equal rows pool theirs, up to pooledPoints.
	leastPoints, mostPoints, pooledPoints = 16, 256, 1 << 14
	// runs is how many stretches of the sequence the rows take in turn, so that their errors
	// do not add up.
	runs = 1 << 16
)

// A boxIntegral finds the mean density over a row's box, by sequential conditioning (the
// simulator of Geweke, Hajivassiliou and Keane) at quasi-random points. The row's points
// come first, and the last interval needs no draw, so a row with one interval is exact.
type boxIntegral struct {
	r, inverse [][]float64
	given      []func() *student.Scores // [k] is the law of a residual, given k coordinates
	constants  []float64                // [k] is the LogConstant of k coordinates
	sequence   sobol.Sequence
	points     int
}

// A side is one coordinate of a row, as values of the model's margin.
type side struct {
	column        int
	lo, hi, width float64 // a point has width 0
}

// boxLogLik returns the sum over the rows of the logarithm of that mean density.
func (s *solver) boxLogLik(ctx context.Context, sample *ranked.Sample, budget int) (float64, error) {
	if s.rows.intervals == 0 {
		return s.rows.logLik(s.factor, s.law, nil), ctx.Err()
	}
	g := &boxIntegral{
		r: s.r, inverse: inverseOf(s.factor), sequence: sobol.New(sample.Dim(), sample.Seed(), 0),
		points: min(max(budget/s.rows.intervals, leastPoints), mostPoints),
	}
	for k := range sample.Dim() + 1 {
		g.given = append(g.given, sync.OnceValue(func() *student.Scores { return student.NewScores(s.law.DF() + float64(k)) }))
		g.constants = append(g.constants, s.law.LogConstant(k))
	}
	sums := make([]float64, s.rows.shares())
	s.rows.each(func(share int, b *block, arena *scratch.Arena) {
		if ctx.Err() == nil {
			sums[share] += s.blockLogLik(g, b, arena)
		}
	})
	return vmath.Sum(sums), ctx.Err()
}

func (s *solver) blockLogLik(g *boxIntegral, b *block, arena *scratch.Arena) (sum float64) {
	counts := make([]int32, b.len()) // of each row's intervals
	for _, v := range b.intervals {
		for _, i := range v.rows {
			counts[i]++
		}
	}
	whole := make([]int32, 0, b.len())
	for i, count := range counts {
		if count == 0 {
			whole = append(whole, int32(i))
		}
	}
	w := whiten(b.gather(whole, arena), s.factor, s.law, arena)
	sum = w.logKernels(s.law, arena) + float64(len(whole))*logConstant(s.factor, s.law)
	for j := range b.intervals {
		sum += s.segmentsLogLik(g, b, j, counts)
	}
	return sum + s.boxesLogLik(g, b, counts, arena)
}

// gather returns the scores of some rows, by column.
func (b *block) gather(rows []int32, arena *scratch.Arena) [][]float64 {
	scores := arena.Rows(len(b.scores), len(rows))
	for j, column := range scores {
		vmath.Gather(column, b.scores[j], rows)
	}
	return scores
}

// segmentsLogLik sums over the rows whose only interval is in column j: the density of their
// points, times the interval's probability given those, over its width.
func (s *solver) segmentsLogLik(g *boxIntegral, b *block, j int, counts []int32) float64 {
	v := b.intervals[j]
	var rows, places []int32
	for k, i := range v.rows {
		if counts[i] == 1 {
			rows, places = append(rows, i), append(places, int32(k))
		}
	}
	if len(rows) == 0 {
		return 0
	}
	arena := scratch.Get()
	defer arena.Release()
	scores, work := b.gather(rows, arena), arena.Rows(4, len(rows))
	clear(scores[j]) // at 0 the margin's kernel drops out
	w, others, precision := whiten(scores, s.factor, s.law, arena), len(scores)-1, g.inverse[j][j]
	mean, lo, hi, terms := work[0], work[1], work[2], work[3]
	clear(mean)
	for k, y := range w.y {
		vmath.AddScaled(mean, mean, -g.inverse[j][k]/precision, y)
	}
	vmath.Gather(lo, v.lo, places)
	vmath.Gather(hi, v.hi, places)
	s.law.Values(lo, lo)
	s.law.Values(hi, hi)
	for i, m := range mean {
		w.q[i] = max(w.q[i]-m*m*precision, 0) // that of the points alone
		sharpness := precision
		if !s.law.Normal() {
			sharpness /= 1 + w.q[i]
		}
		unit := math.Sqrt(sharpness)
		lo[i], hi[i] = (lo[i]-m)*unit, (hi[i]-m)*unit
	}
	g.given[others]().Normals(lo)
	g.given[others]().Normals(hi)
	vmath.Gather(terms, v.widths, places)
	vmath.Log(terms, terms)
	vmath.Affine(terms, terms, -1, g.constants[others]-g.constants[others+1]+logConstant(s.factor, s.law)-math.Log(precision)/2)
	addLogMasses(terms, nil, lo, hi, mean)
	w.y = w.y[:others] // logKernels takes the dimension from it
	return vmath.Sum(terms) + w.logKernels(s.law, arena)
}

// boxesLogLik sums over the rows with several intervals.
func (s *solver) boxesLogLik(g *boxIntegral, b *block, counts []int32, arena *scratch.Arena) (sum float64) {
	var rows []int32
	var copies []int
	for i, count := range counts {
		if count < 2 {
			continue
		}
		if run := copiesFrom(s.rows.sample, b.first+i); run > 0 {
			rows, copies = append(rows, int32(i)), append(copies, run)
		}
	}
	if len(rows) == 0 {
		return 0
	}
	d := len(b.scores)
	lo, hi, widths := b.gather(rows, arena), arena.Rows(d, len(rows)), arena.Rows(d, len(rows))
	for j, v := range b.intervals {
		for at, i := range rows {
			hi[j][at], widths[j][at] = 0, 0
			if k, found := slices.BinarySearch(v.rows, i); found {
				lo[j][at], hi[j][at], widths[j][at] = v.lo[k], v.hi[k], v.widths[k]
			}
		}
		s.law.Values(lo[j], lo[j])
		s.law.Values(hi[j], hi[j])
	}
	factor, sides, order := arena.Rows(d, d), make([]side, 0, d), make([]int, 0, d)
	for at, i := range rows {
		sides, order = sides[:0], order[:0]
		for j := range d {
			if widths[j][at] < 1 { // an empty cell drops out
				sides = append(sides, side{j, lo[j][at], hi[j][at], widths[j][at]})
			}
		}
		// Narrow sides first: the draws then differ least in weight.
		slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.width, b.width) })
		for _, c := range sides {
			order = append(order, c.column)
		}
		student.Factor(factor, g.r, order)
		sum += float64(copies[at]) * g.logMeanDensity(sides, factor, b.first+int(i), copies[at])
	}
	return sum
}

func (c side) isInterval() bool { return c.width > 0 }

// copiesFrom returns the length of the run of equal rows that starts at row i, or 0 if none does.
func copiesFrom(s *ranked.Sample, i int) (copies int) {
	if i > 0 && s.SameRows(i, i-1) {
		return 0
	}
	for i+copies < s.Len() && s.SameRows(i, i+copies) {
		copies++
	}
	return copies
}

// logMeanDensity takes the sides with the points first, and the Cholesky factor in their order.
func (g *boxIntegral) logMeanDensity(sides []side, factor [][]float64, row, copies int) float64 {
	arena := scratch.Get()
	defer arena.Release()
	margin, known := g.given[0](), arena.Floats(len(sides))[:0] // e = L⁻¹y of the points
	sum, q := 0.0, 0.0
	for k := 0; k < len(sides) && !sides[k].isInterval(); k++ {
		y := sides[k].lo
		e := (y - vmath.Dot(known, factor[k][:k])) / factor[k][k]
		known, q = append(known, e), q+e*e
		sum -= margin.LogKernel(y*y, 1) + math.Log(factor[k][k])
	}
	exact := len(known)
	sum += margin.LogKernel(q, exact) + g.constants[exact]

	points := 1
	if len(sides) > exact+1 { // a power of 2, at which the sequence is even
		points = 1 << (bits.Len(uint(min(g.points*min(copies, pooledPoints), pooledPoints))) - 1)
	}
	work, drawn := arena.Rows(6, points), arena.Rows(len(sides)-exact, points)
	logWeight, square, scale, a, b, mass := work[0], work[1], work[2], work[3], work[4], work[5]
	clear(logWeight)
	vmath.Fill(square, 1+q)
	vmath.Fill(scale, 1)
	for step, c := range sides[exact:] {
		k, e := exact+step, drawn[step]
		law, mean := g.given[k](), a
		vmath.Fill(mean, vmath.Dot(known, factor[k][:exact]))
		for earlier, weight := range factor[k][exact:k] {
			vmath.AddScaled(mean, mean, weight, drawn[earlier])
		}
		for i, m := range mean {
			if !law.Normal() {
				scale[i] = math.Sqrt(square[i])
			}
			unit := 1 / (scale[i] * factor[k][k])
			a[i], b[i] = (c.lo-m)*unit, (c.hi-m)*unit
		}
		law.Normals(a)
		law.Normals(b)
		last := k == len(sides)-1
		if last {
			e = nil
		} else {
			g.sequence.Fill(e, step, row%runs*pooledPoints)
		}
		addLogMasses(logWeight, e, a, b, mass)
		if sum -= math.Log(c.width); !last {
			law.Values(e, e)
			vmath.Mul(e, e, scale)
			vmath.Mul(mass, e, e)
			vmath.AddScaled(square, square, 1, mass)
		}
	}
	largest := slices.Max(logWeight)
	vmath.Affine(logWeight, logWeight, 1, -largest)
	vmath.Exp(logWeight, logWeight)
	return sum + largest + math.Log(vmath.Sum(logWeight)/float64(points))
}

// addLogMasses adds log P(a < Z < b) to sum, and replaces uniforms u, unless nil, by draws of such Z.
func addLogMasses(sum, u, a, b, spare []float64) {
	for i := range sum {
		if u == nil {
			spare[i] = massWithin(a[i], b[i])
		} else {
			u[i], spare[i] = within(a[i], b[i], u[i])
		}
		if !(spare[i] >= leastMass) {
			sum[i], spare[i] = sum[i]+logMassWithin(a[i], b[i]), 1
		}
	}
	vmath.Log(spare, spare)
	vmath.AddScaled(sum, sum, 1, spare)
}
