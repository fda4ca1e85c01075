package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// halleyTolerance is an error that Halley's last step cubes, to rounding.
	halleyTolerance = 1e-5
	// freeRounds is twice what Halley's method needs from a fair guess. A root that is
	// still open then is sought inside a bracket.
	freeRounds = 6
	// Until then a step in log x, and Halley's correction to it, are held to these sizes.
	longestFreeStep, largestCorrection = 2, 0.5
)

// invertAll replaces each value by the log x at which log(−log ψ) has that value.
func (g *gammaBatch) invertAll(values []float64) {
	for lo := 0; lo < len(values); lo += scratch.Block {
		g.invertBlock(values[lo:min(lo+scratch.Block, len(values))])
	}
}

func (g *gammaBatch) invertBlock(values []float64) {
	arena := scratch.Get()
	defer arena.Release()
	var slot [scratch.Block]int32
	target, logX := arena.Floats(len(values))[:0], arena.Floats(len(values))
	for i, v := range values {
		if math.Abs(v) <= math.MaxFloat64 {
			slot[len(target)], target = int32(i), append(target, v)
		}
	}
	g.guess(logX[:len(target)], target)
	for round := 0; round < freeRounds && len(target) > 0; round++ {
		value, slope, curvature := g.logLogsAt(arena, logX[:len(target)])
		open := 0
		for i, wanted := range target {
			excess := value[i] - wanted
			step := -excess / slope[i]
			correction := step * curvature[i] / 2
			if math.Abs(correction) < largestCorrection {
				step /= 1 + correction
			}
			if math.Abs(excess) < halleyTolerance && math.Abs(correction) < halleyTolerance && slope[i] < math.MaxFloat64 {
				values[slot[i]] = logX[i] + step
				continue
			}
			if !(math.Abs(step) < longestFreeStep) {
				step = -math.Copysign(longestFreeStep, excess)
			}
			slot[open], target[open], logX[open] = slot[i], wanted, logX[i]+step
			open++
		}
		target = target[:open]
	}
	terms := arena.Floats(g.Dim() + 1)
	for i, wanted := range target {
		values[slot[i]] = g.invert(terms, wanted, logX[i])
	}
}

// logLogsAt returns the parts of a williamson.LogLog at each point.
func (g *gammaBatch) logLogsAt(arena *scratch.Arena, logX []float64) (value, slope, curvature []float64) {
	t, value := arena.Rows(g.Dim()+1, len(logX)), arena.Floats(len(logX))
	g.logPsis(t, logX)
	logPsi, slope, curvature := t[0], t[1], t[2]
	independence{}.LogInverse(value, logPsi)
	vmath.AddScaled(curvature, t[2], -1, t[1])
	vmath.Exp(curvature, curvature)
	vmath.Affine(curvature, curvature, -2, 1)
	vmath.AddScaled(slope, t[1], -1, logPsi)
	vmath.AddScaled(slope, slope, -1, value)
	vmath.Exp(slope, slope)
	vmath.Affine(logPsi, logPsi, 1, 1)
	vmath.Mul(logPsi, logPsi, slope)
	vmath.AddScaled(curvature, curvature, -1, logPsi)
	return value, slope, curvature
}

// invert returns the log x at which log(−log ψ) is target, from any start.
func (g *gammaBatch) invert(terms []float64, target, start float64) float64 {
	at := func(logX float64) williamson.LogLog {
		logPsi := g.logPsi(terms, logX)
		here := williamson.LogLogOf(logPsi, terms[1])
		here.Curvature = 1 - 2*math.Exp(terms[2]-terms[1]) - here.Slope*(1+logPsi)
		return here
	}
	return williamson.SolveLogLog(at, target, start, math.Inf(-1), math.Inf(1), halleyTolerance)
}

// guess sets dst to a rough ψ⁻¹: 1 − ψ grows as x^θ for θ < 1, and ψ nears the lower
// bound's, scaled by θ, as θ grows.
func (g *gammaBatch) guess(dst, target []float64) {
	// These shape only the first iterate, so they affect speed and not accuracy.
	const thetaShift, dimShift, sizeWeight = 0.7, 0.3, 0.6
	arena := scratch.Get()
	defer arena.Release()
	size, n := arena.Floats(len(target)), float64(g.Dim()-1)
	vmath.Exp(size, target)
	switch {
	case g.theta < 1:
		logRest, shift := arena.Floats(len(target)), math.Log(n)+1
		vmath.InvCLogLog(logRest, target)
		vmath.Affine(dst, size, 1/(n+1), g.logTheta/(n+1))
		vmath.Clamp(dst, dst, 1/(n+1), math.Inf(1))
		vmath.Log(dst, dst)
		for i, rest := range logRest {
			if size[i]*g.theta < 1 && rest < -g.theta/2 {
				dst[i] = rest/g.theta - shift
			}
		}
	case g.theta < n+1:
		vmath.Affine(dst, target, 1, math.Log((g.theta-thetaShift)/(n+dimShift)))
	default:
		vmath.Affine(size, size, sizeWeight, n)
		vmath.Fill(dst, g.theta-n-1)
		vmath.Div(dst, dst, size)
		vmath.Log1p(dst, dst)
		vmath.AddScaled(dst, dst, 1, target)
	}
}
