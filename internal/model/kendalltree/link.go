package kendalltree

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// leastTail is the least distance of a value from 1 that log v can hold with all its digits.
const leastTail = 1e-300

// A Link is the copula of one node. Values come and go as logarithms, a block at a time.
type Link struct {
	G        generator.Generator
	Rotation rotation.Rotation
}

// Flip sets dst, which may be logV, to log(1 − v).
func Flip(dst, logV []float64) {
	vmath.Log1mExp(dst, logV)
	keepInside(dst)
}

// keepInside moves values that have rounded to 0 or 1 just inside.
func keepInside(logV []float64) {
	if vmath.Within(logV, -math.MaxFloat64, -leastTail) {
		return
	}
	for i, v := range logV {
		if logV[i] = min(v, -leastTail); !(v > math.Inf(-1)) { // NaN is 0/0, beyond a bounded support
			logV[i] = math.Log(leastTail)
		}
	}
}

// Unrotated returns the values of child j with the rotation undone, in spare or in place.
func (l Link) Unrotated(spare, logV []float64, j int) []float64 {
	if !l.Rotation.Flips(j) {
		return logV
	}
	Flip(spare, logV)
	return spare
}

// Evaluate sets logR to log Σ ψ⁻¹(u_j), and logDensity to log |ψ^(k)(R)| − Σ log |ψ′(x_j)|,
// for the k children's values with the rotation undone.
func (l Link) Evaluate(logR, logDensity []float64, logU [][]float64) {
	arena := scratch.Get()
	defer arena.Release()
	logX, slope := arena.Rows(len(logU), len(logR)), arena.Floats(len(logR))
	clear(logDensity)
	for j, column := range logU {
		radius.LogInverseAndSlope(l.G, logX[j], slope, column)
		vmath.AddScaled(logDensity, logDensity, -1, slope)
	}
	vmath.LogSumExp(logR, logX)
	radius.LogDerivative(l.G, slope, logR, len(logU))
	vmath.AddScaled(logDensity, logDensity, 1, slope)
	radius.ZeroOutsideSupport(logDensity)
}

// Value sets logV to the node's own value, V = K(C) = P(R > r), or to 1 minus that under
// the rotation by 180 degrees. Where 1 − K is below leastComplement, the subtraction has
// lost too many digits, and it integrates the density of R instead.
func (l Link) Value(logV, logR []float64, leastComplement float64) (err error) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Rows(l.G.Dim(), len(logR))
	l.G.LogPsi(terms[0], logR)
	l.G.LogTerms(terms[1:], 1, logR)
	vmath.LogSumExp(logV, terms)
	if !vmath.Within(logV, math.Inf(-1), -leastComplement) {
		for i, v := range logV {
			if v > -leastComplement {
				below, failure := radius.CDFAt(l.G, logR[i])
				if logV[i] = math.Log1p(-below); failure != nil {
					err = failure
				}
			}
		}
	}
	keepInside(logV)
	if l.isSurvival() {
		Flip(logV, logV)
	}
	return err
}

// isSurvival reports whether the link is a survival copula, whose value is 1 − K.
func (l Link) isSurvival() bool { return l.Rotation.Flips(0) && l.Rotation.Flips(1) }

// Child sets logV to the value of child j whose ψ⁻¹ is x.
func (l Link) Child(logV, logX []float64, j int) {
	l.G.LogPsi(logV, logX)
	keepInside(logV)
	if l.Rotation.Flips(j) {
		Flip(logV, logV)
	}
}
