package student

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Table converts many values under one law, to about 13 digits. It builds its
// interpolants as they are needed, and is safe for concurrent use.
type Table struct {
	Law
	unit           float64 // brings angles to the size of normal variates
	angles, logits numeric.Interpolant
}

func newTable(df float64) *Table {
	t := &Table{Law: NewLaw(df), unit: 1}
	if !t.Normal() {
		t.unit = 1 / math.Sqrt(df)
	}
	return t
}

// Angles replaces logits by angles.
func (t *Table) Angles(z []float64) {
	applyOdd(&t.angles, z, 1, t.unit, func(z float64) float64 { return t.Angle(z) / t.unit })
}

// Logits replaces angles by logits.
func (t *Table) Logits(w []float64) {
	applyOdd(&t.logits, w, 1/t.unit, 1, func(x float64) float64 { return t.Logit(x * t.unit) })
}

// applyOdd replaces x by after·f(before·x) for an odd, rising f. It uses the negative
// half, where an Interpolant reaches further.
func applyOdd(p *numeric.Interpolant, x []float64, before, after float64, f func(float64) float64) {
	arena := scratch.Get()
	defer arena.Release()
	left := arena.Floats(len(x))
	for i, v := range x {
		left[i] = -math.Abs(v) * before
	}
	p.Apply(left, left, f)
	for i, v := range x {
		if v != 0 {
			x[i] = math.Copysign(left[i]*after, v)
		}
	}
}
