package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// polynomials holds the coefficients of polynomials P_1, …, P_d with
//
//	t_k(x) = t_1(x) · s(x)^(k−1) · P_k(y(x)),
//
// a form that most families share for their own s and y. Differentiating once
// gives T[k+1][i] = (stay·T[k][i] + step·T[k][i−1]) / (k + 1), from T[1][0] = 1,
// with weights that are never negative, so no digits cancel.
type polynomials struct {
	coef, logCoef []float64 // row k has k entries and starts at k(k−1)/2
}

// safeSum bounds the sums that lost nothing to underflow or overflow: it is
// more than 16 digits inside the range of float64.
const safeSum = 1e-280

func rowOf(table []float64, k int) []float64 { return table[k*(k-1)/2:][:k] }

// fill computes rows 1 to d from the weights that lead to entry i of row k + 1.
func (t *polynomials) fill(d int, weights func(k, i float64) (stay, step float64)) {
	size := d * (d + 1) / 2
	t.coef, t.logCoef = scratch.Resize(t.coef, size), scratch.Resize(t.logCoef, size)
	t.logCoef[0] = 0
	arena := scratch.Get()
	defer arena.Release()
	stays, steps := arena.Floats(d), arena.Floats(d)
	for k := 1; k < d; k++ {
		for i := range k + 1 {
			stays[i], steps[i] = weights(float64(k), float64(i))
		}
		from, to := rowOf(t.logCoef, k), rowOf(t.logCoef, k+1)
		for _, w := range [...][]float64{stays[:k], steps[1 : k+1]} {
			vmath.Affine(w, w, 1/float64(k+1), 0)
			vmath.Log(w, w)
			vmath.AddScaled(w, w, 1, from)
		}
		stays[k], steps[0] = math.Inf(-1), math.Inf(-1)
		vmath.LogAddExp(to, stays[:k+1], steps)
	}
	vmath.Exp(t.coef, t.logCoef)
}

// An expansion holds log t_1, log s and log |y| at some points, and y's sign.
type expansion struct {
	logT1, logScale, logY []float64
	negative              bool
}

func newExpansion(arena *scratch.Arena, n int) expansion {
	return expansion{logT1: arena.Floats(n), logScale: arena.Floats(n), logY: arena.Floats(n)}
}

// logTerms finishes a family's LogTerms. It overwrites e.logScale.
func (t *polynomials) logTerms(dst [][]float64, first int, logX []float64, e expansion) {
	if first == 1 {
		copy(dst[0], e.logT1)
	}
	if last := first + len(dst) - 1; last == 2 && len(dst) > 0 && (!e.negative || t.secondIsConstant()) {
		t.secondTerm(dst[len(dst)-1], e)
	} else if last >= 2 {
		t.higherTerms(dst, first, e)
	}
	vanishAtEnds(dst, logX, e.logT1)
}

func (t *polynomials) secondIsConstant() bool { return math.IsInf(rowOf(t.logCoef, 2)[1], -1) }

// secondTerm uses that P_2 is a line, so one sum of logarithms gives it. Pairs need no more.
func (t *polynomials) secondTerm(dst []float64, e expansion) {
	logCoef := rowOf(t.logCoef, 2)
	vmath.Affine(dst, e.logScale, 1, logCoef[0])
	if !t.secondIsConstant() {
		vmath.AddScaled(e.logScale, e.logScale, 1, e.logY) // first, as both may be huge
		vmath.Affine(e.logScale, e.logScale, 1, logCoef[1])
		vmath.LogAddExp(dst, dst, e.logScale)
	}
	vmath.AddScaled(dst, dst, 1, e.logT1)
}

func (t *polynomials) higherTerms(dst [][]float64, first int, e expansion) {
	arena := scratch.Get()
	defer arena.Release()
	// P_k(y) / max(1, |y|)^(k−1) is a form in a and b, neither above 1 in size.
	n := len(e.logY)
	a, b, sum := arena.Floats(n), arena.Floats(n), arena.Floats(n)
	vmath.Clamp(a, e.logY, math.Inf(-1), 0)
	vmath.Clamp(b, e.logY, 0, math.Inf(1))
	vmath.AddScaled(e.logScale, e.logScale, 1, b)
	vmath.Affine(b, b, -1, 0)
	vmath.Exp(a, a)
	vmath.Exp(b, b)
	if e.negative {
		vmath.Affine(a, a, -1, 0)
	}
	for j, row := range dst {
		k := first + j
		if k == 1 {
			continue
		}
		vmath.Homogeneous(sum, a, b, rowOf(t.coef, k))
		vmath.Log(row, sum)
		if !vmath.Within(sum, safeSum, 1/safeSum) {
			for i, s := range sum {
				if !(s >= safeSum && s <= 1/safeSum) {
					row[i] = t.logFormSlowly(k, e.logY[i], e.negative)
				}
			}
		}
		vmath.AddScaled(row, row, float64(k-1), e.logScale)
		vmath.AddScaled(row, row, 1, e.logT1)
	}
}

// logFormSlowly returns log(P_k(y) / max(1, |y|)^(k−1)) without leaving
// logarithms.
func (t *polynomials) logFormSlowly(k int, logY float64, negative bool) float64 {
	parts := [2]float64{math.Inf(-1), math.Inf(-1)} // added and subtracted
	for i, term := range rowOf(t.logCoef, k) {
		if logY < 0 && i > 0 {
			term += float64(i) * logY
		} else if logY > 0 && i < k-1 {
			term -= float64(k-1-i) * logY
		}
		side := 0
		if negative {
			side = i % 2
		}
		parts[side] = numeric.LogAddExp(parts[side], term)
	}
	if parts[1] >= parts[0] {
		return math.Inf(-1) // P_k has its root here, on the edge of the family's range
	}
	return parts[0] + numeric.Log1mExp(parts[1]-parts[0])
}

// vanishAtEnds sets the terms to zero at x = 0, at x = ∞, and wherever the
// logarithm of their common factor is −∞: the formulas give ∞ − ∞ there.
func vanishAtEnds(dst [][]float64, logX, logFactor []float64) {
	if vmath.Within(logFactor, -math.MaxFloat64, math.MaxFloat64) && vmath.Within(logX, -math.MaxFloat64, math.MaxFloat64) {
		return
	}
	for i, x := range logX {
		if math.IsInf(x, 0) || math.IsInf(logFactor[i], -1) {
			for _, row := range dst {
				row[i] = math.Inf(-1)
			}
		}
	}
}
