package margin

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/random"
)

// A heap is a value that occurs more than once, and the interval whose amounts are
// taken to have been rounded to it.
type heap struct{ value, count, lo, hi float64 }

const (
	// A heap's neighbours are the nearest values with at least 1/peerShare of its count.
	// That finds the next multiple of its own unit, past the multiples of finer ones.
	peerShare = 4
	// widestGap bounds the distance to a neighbour, as a multiple of the value. The
	// coarsest rounding in use goes 1, 2, 5, 10.
	widestGap = 1.5
)

// heapsOf returns the heaps of a tally whose values lie origin below the amounts. Each
// reaches half-way to its neighbours, so no unit of rounding has to be known.
func heapsOf(t tally, origin float64) []heap {
	var heaps []heap
	for i, x := range t.x {
		if t.count[i] < 2 || len(t.x) < 2 {
			continue
		}
		// gap returns the distance to the nearest value on one side that has the count, or 0.
		gap := func(side int, count float64) float64 {
			for j := i + side; j >= 0 && j < len(t.x); j += side {
				distance := math.Abs(t.x[j] - x)
				if j != i+side && distance > widestGap*math.Abs(x+origin) {
					break
				}
				if t.count[j] >= count {
					return distance
				}
			}
			return 0
		}
		down, up := gap(-1, t.count[i]/peerShare), gap(1, t.count[i]/peerShare)
		if down == 0 && up == 0 {
			down, up = gap(-1, 1), gap(1, 1)
		}
		heaps = append(heaps, heap{x, t.count[i], x - cmp.Or(down, up)/2, x + cmp.Or(up, down)/2})
	}
	return heaps
}

// sorted returns the data with its rows in an order that does not depend on the sample's.
func (d *data) sorted() *data {
	part := *d
	part.rows = slices.Clone(d.rows)
	slices.SortFunc(part.rows, func(a, b row) int {
		switch {
		case a.value != b.value:
			return cmp.Compare(a.value, b.value)
		case a.censored == b.censored:
			return cmp.Compare(a.entry, b.entry)
		case b.censored:
			return -1
		}
		return 1
	})
	return &part
}

// above returns the rows beyond a point, as if that were a deductible.
func (d *data) above(point float64) *data {
	return d.filtered(func(r row) (row, bool) {
		r.entry = max(r.entry, point)
		return r, r.value > point
	})
}

// unheaped returns sorted data with each value of a heap drawn afresh from the margin,
// within the heap's interval. If the margin is right, that undoes the rounding.
func (d *data) unheaped(heaps []heap, m *Margin, stream *random.Stream) *data {
	ceiling := math.Inf(1)
	if last := d.rows[len(d.rows)-1]; last.censored {
		ceiling = last.value // no row was followed beyond it
	}
	return d.filtered(func(r row) (row, bool) {
		for len(heaps) > 0 && heaps[0].value < r.value {
			heaps = heaps[1:]
		}
		if r.censored || len(heaps) == 0 || heaps[0].value != r.value {
			return r, true
		}
		lo, hi := max(heaps[0].lo, r.entry), min(heaps[0].hi, ceiling)
		from, to := -m.logSurvival(lo), -m.logSurvival(hi)
		// A margin that gives the interval no mass leaves the value where it is.
		if x := m.atHazard(from - math.Log1p(stream.Uniform()*math.Expm1(from-to))); x > lo && x < hi && x != 0 {
			r.value = x
		}
		return r, true
	})
}

// atHazard returns the x with −log P(X > x) = h.
func (m *Margin) atHazard(h float64) float64 {
	if math.IsNaN(h) {
		return h
	}
	return m.quantile(-math.Expm1(-h), math.Exp(-h))
}
