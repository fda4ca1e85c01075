package williamson

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// InverseTolerance is an error of log(−log ψ) from which one Newton step, which
	// squares it, ends well below rounding.
	InverseTolerance = 1e-12
	// maxInverseSteps is enough to double, then halve, across all of float64.
	maxInverseSteps = 2500
	// maxHalleyCorrection keeps the divisor of Halley's step well away from 0.
	maxHalleyCorrection = 0.7
)

// A LogLog is log(−log ψ) at a point, with its derivative there and the ratio of
// its second derivative to the first (0 if unknown). It is close to linear in
// log x in both tails, and keeps the digits of both ψ and 1 − ψ.
type LogLog struct{ Value, Slope, Curvature float64 }

// LogLogOf returns log(−log ψ) as a function of log x, without its curvature.
func LogLogOf(logPsi, logT1 float64) LogLog {
	return LogLog{Value: numeric.Log(-logPsi), Slope: math.Exp(logT1-logPsi) / math.Abs(logPsi)}
}

// SolveLogLog returns the point between lo and hi, which may be infinite, where
// log(−log ψ) is target. It takes Halley steps from z, kept inside a bracket, and
// the last one from an error below tol.
func SolveLogLog(at func(z float64) LogLog, target, z, lo, hi, tol float64) float64 {
	reach, before, last := 2.0, math.Inf(1), math.Inf(1)
	for range maxInverseSteps {
		here := at(z)
		excess := here.Value - target
		switch {
		case excess == 0:
			return z
		case excess < 0:
			lo = z
		default:
			hi = z
		}
		step := -excess / here.Slope
		correction := step * here.Curvature / 2
		if math.Abs(correction) < maxHalleyCorrection {
			step /= 1 + correction
		}
		next := z + step
		inside := next >= lo && next <= hi && here.Slope < math.MaxFloat64
		if inside && (math.Abs(excess) < tol && !(math.Abs(correction) > tol) || next == z && math.Abs(excess) < 1) {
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
