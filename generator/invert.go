package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/numeric"
)

// A depth is log(−log ψ) at a point, with its derivative there and the ratio of
// its second derivative to the first (0 if unknown). It is close to linear in
// log x in both tails, and keeps the digits of both ψ and 1 − ψ.
type depth struct{ value, slope, bend float64 }

// depthOf returns the depth as a function of log x, without its bend.
func depthOf(logPsi, logT1 float64) depth {
	return depth{value: numeric.Log(-logPsi), slope: math.Exp(logT1-logPsi) / math.Abs(logPsi)}
}

// solveDepth returns the point between lo and hi, which may be infinite, where
// the depth is target. It takes Halley steps from z, kept inside a bracket, and
// the last one from an error below tol.
func solveDepth(at func(z float64) depth, target, z, lo, hi, tol float64) float64 {
	reach, before, last := 2.0, math.Inf(1), math.Inf(1)
	for range 2500 { // enough to double, then halve, across all of float64
		here := at(z)
		excess := here.value - target
		switch {
		case excess == 0:
			return z
		case excess < 0:
			lo = z
		default:
			hi = z
		}
		step := -excess / here.slope
		bending := step * here.bend / 2
		if math.Abs(bending) < 0.7 {
			step /= 1 + bending
		}
		next := z + step
		inside := next >= lo && next <= hi && here.slope < math.MaxFloat64
		if inside && (math.Abs(excess) < tol && !(math.Abs(bending) > tol) || next == z && math.Abs(excess) < 1) {
			return next
		}
		inside = inside && next != lo && next != hi
		if math.IsInf(hi-lo, 0) {
			if !inside || math.Abs(step) > reach {
				next = z - math.Copysign(reach, excess)
				reach *= 4
			}
		} else if !inside || math.Abs(step) > before/2 {
			if next = lo + (hi-lo)/2; next == lo || next == hi {
				return hi
			}
		}
		if math.IsInf(next, 0) {
			return next
		}
		z, before, last = next, last, math.Abs(next-z)
	}
	return z
}
