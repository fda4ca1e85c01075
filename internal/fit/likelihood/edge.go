package likelihood

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A rank misses its row's true u by about √(u(1 − u)/n). Where the density is smooth
// that hardly matters. At an edge of the support it does: rows of a true model fall
// outside, or on a pole of the density. So the edge is blurred over the width δ by
// which those errors move s = Σ ψ⁻¹(u). With σ(z) = 1/(1 + e^−z), a row at the distance
// z·δ inside the edge, or outside if z < 0, is valued at the distance
//
//	δ·(log(1 + e^z) + rimWidth·σ(−z)),
//
// and weighted by that map's slope. The map leaves out a rim along the edge, whose
// mass is spread by the logistic law instead. So the total mass is kept, the
// likelihood is finite and smooth, and rows well inside are not changed.
const (
	// blurWidth is δ over the standard deviation of s. It was chosen for a small bias
	// in simulations of Clayton's family at θ = −0.4, −0.6, −0.8 and −0.95.
	blurWidth = 0.35
	// rimWidth, in units of δ, must be under 1 for the map to rise. The bias hardly
	// depends on it.
	rimWidth = 0.5
	// widestBlur bounds δ over the edge's own s. A row with a larger error lies far
	// from the edge, and its error says nothing of the errors there.
	widestBlur = 0.25
)

// An edge is an end of the support of s.
type edge struct {
	logS   float64
	inward float64 // the sign of a step into the support
}

// findEdges appends the edges of g's support to found. The upper one is ψ⁻¹(0). A lower
// one is a first kink below which there is no density.
func findEdges(found []edge, g generator.Generator) []edge {
	arena := scratch.Get()
	defer arena.Release()
	probe, value := arena.Floats(1), arena.Floats(1)
	probe[0] = math.Inf(-1)
	if g.LogInverse(value, probe); !math.IsInf(value[0], 0) {
		found = append(found, edge{value[0], -1})
	}
	if kinked, ok := g.(ability.Kinked); ok {
		if kinks := kinked.Kinks(); len(kinks) > 0 {
			first := slices.Min(kinks)
			probe[0] = first - math.Ln2
			if radius.LogDensity(g, value, probe); math.IsInf(value[0], -1) {
				found = append(found, edge{first, 1})
			}
		}
	}
	return found
}

// rankCorrelation returns 4·C(½, ½) − 1, the correlation of the errors of two columns'
// ranks at their medians. Under strong negative dependence the errors all but cancel in s.
func rankCorrelation(g generator.Generator) float64 {
	arena := scratch.Get()
	defer arena.Release()
	logU, logX := arena.Floats(1), arena.Floats(1)
	logU[0] = -math.Ln2
	g.LogInverse(logX, logU)
	logX[0] += math.Ln2
	g.LogPsi(logU, logX)
	return 4*math.Exp(logU[0]) - 1
}

// setNoise sets the log-variance of ψ⁻¹ at some nodes, u(1 − u)/(n·ψ′²), given log |ψ′|.
func (l *Function) setNoise(lo, hi int, logSlope []float64) {
	noise, logU := l.logNoise[lo:hi], l.rows.logU[lo:hi]
	vmath.Log1mExp(noise, logU)
	vmath.AddScaled(noise, noise, 1, logU)
	vmath.AddScaled(noise, noise, -2, logSlope)
	vmath.Affine(noise, noise, 1, -math.Log(float64(l.rows.sampleRows)))
	for i, v := range noise {
		if !(v < math.Inf(1)) { // u is 0 or 1, which is no estimate
			noise[i] = math.Inf(-1)
		}
	}
}

// logBlur returns log δ for the group's rows from lo on.
func (l *Function) logBlur(g *group, lo, n int, arena *scratch.Arena) []float64 {
	variances, logDelta := arena.Rows(len(g.near), n), arena.Floats(n)
	for k, nodes := range g.near {
		vmath.Gather(variances[k], l.logNoise, nodes[lo:lo+n])
	}
	vmath.LogSumExp(logDelta, variances)
	shared := 1 + float64(len(g.near)-1)*l.correlation
	vmath.Affine(logDelta, logDelta, 0.5, math.Log(blurWidth*math.Sqrt(max(shared, 1/float64(l.rows.sampleRows)))))
	return logDelta
}

// farInside is the z from which the blur changes nothing in float64.
const farInside = 37

// width returns δ in units of the edge's own s.
func (e edge) width(logDelta float64) float64 { return min(math.Exp(logDelta-e.logS), widestBlur) }

// depth returns how far inside the edge s lies, in the same units.
func (e edge) depth(logS float64) float64 { return e.inward * math.Expm1(logS-e.logS) }

// blur moves each log s to where it is valued, and adds the logarithm of its weight to logWeight.
func (e edge) blur(logS, logWeight, logDelta []float64) {
	for i, at := range logS {
		width, depth := e.width(logDelta[i]), e.depth(at)
		z := depth / width
		if !(z < farInside) {
			continue
		}
		outside := numeric.Softplus(-z)
		moved := width * (numeric.Softplus(z) - rimWidth*math.Expm1(-outside))
		// With very few rows, the blur could reach past s = 0.
		logS[i] = e.logS + math.Log1p(max(e.inward*moved, (min(-depth, 0)-1)/2))
		logWeight[i] += math.Log1p(rimWidth*math.Expm1(-outside)) - outside
	}
}

// blurPoints sets dst to log |ψ^(k)(s)| with the edges blurred, for rows without an
// interval that has two ends. It overwrites logS.
func (l *Function) blurPoints(dst, logS []float64, g *group, lo int, arena *scratch.Arena) {
	logDelta, logWeight := l.logBlur(g, lo, len(dst), arena), arena.Floats(len(dst))
	rim := arena.Floats(len(dst))
	clear(logWeight)
	vmath.Fill(rim, math.Inf(-1))
	for _, e := range l.edges {
		if !g.meets(e) {
			continue
		}
		if g.exact > 0 {
			l.addRim(rim, logS, logDelta, e, g.exact, arena)
		}
		e.blur(logS, logWeight, logDelta)
	}
	radius.LogDerivative(l.g, dst, logS, g.exact)
	vmath.AddScaled(dst, dst, 1, logWeight)
	vmath.LogAddExp(dst, dst, rim)
}

// addRim adds to log-densities of order k the mass within δ·rimWidth of the edge, spread
// by the logistic law.
func (l *Function) addRim(dst, logS, logDelta []float64, e edge, k int, arena *scratch.Arena) {
	n := len(dst)
	ends, beyond := arena.Floats(n+1), arena.Floats(n+1)
	for i := range n {
		ends[i] = e.logS + math.Log1p(e.inward*rimWidth*e.width(logDelta[i]))
	}
	ends[n] = e.logS
	radius.LogDerivative(l.g, beyond, ends, k-1)
	for i, at := range logS {
		width := e.width(logDelta[i])
		if z := e.depth(at) / width; z < farInside && beyond[i] != beyond[n] {
			more, less := max(beyond[i], beyond[n]), min(beyond[i], beyond[n])
			dst[i] = numeric.LogAddExp(dst[i], more+numeric.Log1mExp(less-more)-numeric.Softplus(z)-numeric.Softplus(-z)-math.Log(width)-e.logS)
		}
	}
}

// meets reports whether the group's rows can lie beyond the edge. An interval that
// starts at u = 0 reaches all large s.
func (g *group) meets(e edge) bool { return e.inward < 0 || len(g.near) == g.exact+len(g.far) }

// addSpill adds to the log-masses of boxes what the blur spills into those that lie
// beyond an edge. It falls within δ of the corner that is nearest to the support.
// logNear and logFar are log s at the corners with the least and the largest s.
func (l *Function) addSpill(dst, logNear, logFar []float64, g *group, lo int, arena *scratch.Arena) {
	n := len(dst)
	logDelta, work := l.logBlur(g, lo, n, arena), arena.Rows(3, n)
	logS, logWeight, spill := work[0], work[1], work[2]
	for _, e := range l.edges {
		if !g.meets(e) {
			continue
		}
		if copy(logS, logNear); e.inward > 0 {
			copy(logS, logFar)
		}
		clear(logWeight)
		e.blur(logS, logWeight, logDelta)
		radius.LogDerivative(l.g, spill, logS, g.exact+len(g.far))
		for i, weight := range logWeight {
			if weight == 0 {
				continue
			}
			mass := spill[i] + weight + numeric.Log1mExp(weight)
			for j, far := range g.far {
				from, to := l.logX[g.near[g.exact+j][lo+i]], l.logX[far[lo+i]]
				mass += min(to+numeric.Log1mExp(from-to), logDelta[i])
			}
			dst[i] = numeric.LogAddExp(dst[i], mass)
		}
	}
}
