package gof

import (
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// order is the highest degree of Legendre polynomial used.
const order = 4

// A layout places the moments of each test in one vector. With Z = P(R > R_i),
// V_j = (1 − S_j)^(d−1) and L_a the Legendre polynomials on [0, 1], they are
// sample means of the products named beside each group.
type layout struct {
	size                          int
	radial, simplex, independence []group

	ofRadius group // L_a(Z)
	pooled   group // Σ_j L_a(V_j)
	byColumn group // L_a(V_j) for each j, less their mean over j
	byPair   group // L_1(V_j)·L_1(V_k) for pairs, less their mean
	crossed  group // L_a(Z)·Σ_j L_b(V_j)
	crossBy  group // L_a(Z)·L_1(V_j) for each j, less their mean
	pairs    [][2]int
}

// maxPairGap limits the pairs to columns at most this far apart, on a circle,
// so that the work does not grow as d².
const maxPairGap = 8

func newLayout(d int) *layout {
	l := new(layout)
	for gap := 1; gap <= min(d/2, maxPairGap) && d > 2; gap++ {
		for j := range d {
			if 2*gap < d || j < gap {
				l.pairs = append(l.pairs, [2]int{j, (j + gap) % d})
			}
		}
	}
	add := func(size int, joint bool) group {
		l.size += size
		return group{start: l.size - size, size: size, joint: joint}
	}
	l.ofRadius = add(order, true)
	l.pooled, l.byColumn, l.byPair = add(order, true), add(3*d, false), add(len(l.pairs), false)
	l.crossed, l.crossBy = add(4, true), add(2*d, false)
	l.radial = []group{l.ofRadius}
	l.simplex = []group{l.pooled, l.byColumn, l.byPair}
	l.independence = []group{l.crossed, l.crossBy}
	return l
}

func (g group) of(moments []float64) []float64 { return moments[g.start : g.start+g.size] }

// A meter measures the moments of one refitted sample after another.
type meter struct{ split fitting.Splitter }

func (m *meter) measure(moments []float64, l *layout, r *fitting.Refitter) {
	n, d := r.Sample.Len(), r.Sample.Dim()
	clear(moments)
	m.split.Prepare(r.Generator, r.Sample, r.Completions[0], r.Distinct)
	for k, ranks := range r.Completions {
		if k > 0 {
			m.split.Use(ranks)
		}
		for lo := 0; lo < n; lo += scratch.Block {
			m.addBlock(moments, l, r, lo, min(lo+scratch.Block, n))
		}
	}
	vmath.Affine(moments, moments, 1/float64(n*len(r.Completions)), 0)
	for _, g := range [...]group{l.byColumn, l.crossBy} {
		for values := g.of(moments); len(values) > 0; values = values[d:] {
			centre(values[:d])
		}
	}
	centre(l.byPair.of(moments))
}

func centre(values []float64) {
	vmath.Affine(values, values, 1, -vmath.Sum(values)/float64(len(values)))
}

func (m *meter) addBlock(moments []float64, l *layout, r *fitting.Refitter, lo, hi int) {
	arena := scratch.Get()
	defer arena.Release()
	n, d := hi-lo, r.Sample.Dim()
	logR, v := arena.Floats(n), arena.Rows(d, n)
	m.split.Block(logR, v, lo)
	z, column, pooled := arena.Rows(order, n), arena.Rows(order, n), arena.Rows(2, n)
	radius.Survival(r.Generator, z[0], logR)
	legendre(z)
	for a, values := range z {
		l.ofRadius.of(moments)[a] += vmath.Sum(values)
	}
	clear(pooled[0])
	clear(pooled[1])
	for j := range v {
		column[0] = v[j]
		legendre(column)
		for a, values := range column {
			sum := vmath.Sum(values)
			l.pooled.of(moments)[a] += sum
			if a < 3 {
				l.byColumn.of(moments)[a*d+j] += sum
			}
		}
		for a := range 2 {
			vmath.AddScaled(pooled[a], pooled[a], 1, column[a])
			l.crossBy.of(moments)[a*d+j] += vmath.Dot(z[a], v[j])
		}
	}
	for k := range 4 {
		l.crossed.of(moments)[k] += vmath.Dot(z[k%2], pooled[1-k/2])
	}
	for k, pair := range l.pairs {
		l.byPair.of(moments)[k] += vmath.Dot(v[pair[0]], v[pair[1]])
	}
}

// legendre replaces the values in rows[0], from [0, 1], by L_1 of them, and
// fills the other rows with L_2, L_3 and L_4.
func legendre(rows [][]float64) {
	l1, l2, l3, l4 := rows[0], rows[1], rows[2], rows[3]
	for i, u := range l1 {
		x := 2*u - 1
		square := x * x
		l1[i], l2[i], l3[i], l4[i] = x, 1.5*square-0.5, x*(2.5*square-1.5), (4.375*square-3.75)*square+0.375
	}
}
