// Package moments measures how far the radius R and the direction S of a sample are from
// what an Archimedean copula makes of them.
package moments

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Layout places the moments of the tests in one vector. Under the model
// Z = P(R > R_i) and each V_j = (1 − S_j)^(d−1) are uniform, and Z is independent
// of the V_j. The moments are sample means of the terms beside each group, where
// L_a is Legendre's polynomial on [0, 1] and G(v) = log(v(1 − v)).
//
// Logarithms come first because families differ most in their tails. The weights
// were chosen by simulation; bench/study measures their size and power.
type Layout struct {
	Size                          int
	Radial, Simplex, Independence []calibrate.Group

	ofRadius calibrate.Group    // log(1 − Z), L_2(Z), L_1(Z), log Z
	pooled   calibrate.Group    // Σ_j of G(V_j), L_2(V_j), L_1(V_j)
	byColumn [3]calibrate.Group // L_1, L_2 and L_3 of V_j, for each j
	byPair   calibrate.Group    // L_1(V_j)·L_1(V_k), for pairs: the joint law of S
	crossed  calibrate.Group    // Σ_j of L_1(Z)·G(V_j), log Z·L_2(V_j), L_1(Z)·L_1(V_j)
	crossBy  [2]calibrate.Group // L_1(Z) and L_2(Z) times L_1(V_j), for each j
	pairs    [][2]int
}

const (
	// maxPairGap limits the pairs to columns at most this far apart, on a circle,
	// so that the work does not grow as d².
	maxPairGap = 8
	// logOffset is added before a logarithm is taken, so that no single row
	// decides a test.
	logOffset = 1e-3
)

// NewLayout returns the layout for d columns.
func NewLayout(d int) *Layout {
	l := new(Layout)
	if d > 2 {
		l.pairs = ranked.NearPairs(d, maxPairGap)
	}
	add := func(joint bool, weights ...float64) calibrate.Group {
		l.Size += len(weights)
		return calibrate.Group{Start: l.Size - len(weights), Weights: weights, Joint: joint}
	}
	// Moments that the model makes equal are compared with their mean. Together
	// they vary as much as one moment of the given weight.
	alike := func(count int, weight float64) calibrate.Group {
		return add(false, slices.Repeat([]float64{weight * math.Sqrt(float64(count-1)) / float64(count)}, count)...)
	}
	l.ofRadius, l.pooled, l.crossed = add(true, 1, 1, 0.2, 0.2), add(true, 1, 0.3, 0.3), add(true, 1, 1, 0.3)
	l.byColumn = [3]calibrate.Group{alike(d, 0.7), alike(d, 0.3), alike(d, 0.3)}
	l.byPair, l.crossBy = alike(len(l.pairs), 0.7), [2]calibrate.Group{alike(d, 0.25), alike(d, 0.1)}
	l.Radial = []calibrate.Group{l.ofRadius}
	l.Simplex = append(l.byColumn[:], l.pooled, l.byPair)
	l.Independence = append(l.crossBy[:], l.crossed)
	return l
}

// A Meter measures the moments of one sample after another.
type Meter struct {
	layout *Layout
	sums   []float64
	rows   int
}

// Start begins a sample, whose moments go to the start of dst.
func (m *Meter) Start(l *Layout, dst []float64) {
	m.layout, m.sums, m.rows = l, dst[:l.Size], 0
	clear(m.sums)
}

// Finish turns the sums of the blocks since Start into moments.
func (m *Meter) Finish() {
	vmath.Affine(m.sums, m.sums, 1/float64(m.rows), 0)
	for _, groups := range [...][]calibrate.Group{m.layout.Simplex, m.layout.Independence} {
		for _, g := range groups {
			if !g.Joint {
				calibrate.Centre(g.Of(m.sums))
			}
		}
	}
}

// Block adds the terms of some rows to the sums. It overwrites Z and the V_j.
func (m *Meter) Block(z1 []float64, v [][]float64) {
	arena := scratch.Get()
	defer arena.Release()
	l, moments, work := m.layout, m.sums, arena.Rows(5, len(z1))
	z2, logZ, v2, v3, g := work[0], work[1], work[2], work[3], work[4]
	m.rows += len(z1)
	vmath.Affine(logZ, z1, 1, logOffset)
	vmath.Log(logZ, logZ)
	vmath.Affine(g, z1, -1, 1+logOffset)
	vmath.Log(g, g)
	legendre(z1, z2, v3)
	add(l.ofRadius.Of(moments), vmath.Sum(g), vmath.Sum(z2), vmath.Sum(z1), vmath.Sum(logZ))
	for j, v1 := range v {
		vmath.Affine(g, v1, -1, 1)
		vmath.Mul(g, g, v1)
		vmath.Affine(g, g, 1, logOffset)
		vmath.Log(g, g)
		legendre(v1, v2, v3)
		sums, cross := [...]float64{vmath.Sum(v1), vmath.Sum(v2), vmath.Sum(v3)}, vmath.Dot(z1, v1)
		for a, sum := range sums {
			l.byColumn[a].Of(moments)[j] += sum
		}
		l.crossBy[0].Of(moments)[j] += cross
		l.crossBy[1].Of(moments)[j] += vmath.Dot(z2, v1)
		add(l.pooled.Of(moments), vmath.Sum(g), sums[1], sums[0])
		add(l.crossed.Of(moments), vmath.Dot(z1, g), vmath.Dot(logZ, v2), cross)
	}
	for k, pair := range l.pairs {
		l.byPair.Of(moments)[k] += vmath.Dot(v[pair[0]], v[pair[1]])
	}
}

func add(totals []float64, terms ...float64) {
	for i, term := range terms {
		totals[i] += term
	}
}

// legendre replaces the values in l1, from [0, 1], by L_1 of them, and sets l2
// and l3 to L_2 and L_3.
func legendre(l1, l2, l3 []float64) {
	vmath.Affine(l1, l1, 2, -1)
	vmath.Mul(l2, l1, l1)
	vmath.Affine(l3, l2, 2.5, -1.5)
	vmath.Mul(l3, l3, l1)
	vmath.Affine(l2, l2, 1.5, -0.5)
}
