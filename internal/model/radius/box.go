package radius

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// An Estimate is a value with a rough bound on its absolute error.
type Estimate struct{ Value, Error float64 }

func (e Estimate) accurate() bool { return e.Error <= goodError*e.Value }

func (e Estimate) plus(other Estimate) Estimate {
	return Estimate{e.Value + other.Value, e.Error + other.Error}
}

func better(a, b Estimate) Estimate {
	if b.Error < a.Error {
		return b
	}
	return a
}

const (
	maxCornerDims = 22   // 2^22 corners take a moment
	maxIntegrals  = 2000 // bounds the time for one box, whose splits may double at each side
	maxHalvedDims = 8    // above it, halving every side in turn costs more than it gains
	maxHalvings   = 40   // of each side, which shrinks it by 10¹²
	maxCheapDims  = 4    // 16 corners cost less than one Gauss rule, so they are always tried
	// goodError is the relative error at which a box is done: a hundredth of what
	// Copula.CDF promises. A part needs goodPartError, as parts are subtracted.
	goodError, goodPartError = 1e-11, 1e-12
	// ruleAgreement is how closely two Gauss rules must agree for their difference
	// to be an estimate of error.
	ruleAgreement = 1e-6
	// A rule has baseNodes and one more for each side, up to maxNodes, which bounds
	// the cost of its eigenproblem.
	baseNodes, maxNodes = 28, 128
	// rounding is the spacing of floats at 1. A computed ψ is allowed psiRoundings of them.
	rounding, psiRoundings = 0x1p-52, 8
	// logUnderflow is a log ψ at which ψ is 0. It keeps an error bound from being 0·∞.
	logUnderflow = -800
)

// Box returns P(X_j ≤ h_j for each width h_j, and X_0 > s for one more
// coordinate), which is Σ ±ψ(s + Σ_{j∈J} h_j) over the subsets J. It is what a
// rotated CDF comes to. Where that sum cancels, the box is small on the scale on
// which ψ bends, and the density is integrated instead. It overwrites logH.
func Box(g generator.Generator, logS float64, logH []float64) Estimate {
	if slices.Contains(logH, math.Inf(-1)) { // a side of no width
		return Estimate{}
	}
	best := wholeBox(g, logS, logH)
	// The density may be singular at the corner nearest the origin. So the box is
	// halved again and again: each outer half is smooth, and the inner one, with
	// its error, shrinks.
	var far Estimate
	for cut := 0; !best.accurate() && len(logH) > 0 && len(logH) <= maxHalvedDims && cut < maxHalvings*len(logH); cut++ {
		widest := &logH[len(logH)-1]
		*widest -= math.Ln2
		if far = far.plus(wholeBox(g, numeric.LogAddExp(logS, *widest), logH)); !(far.Error < best.Error/2) {
			break
		}
		best = better(best, far.plus(wholeBox(g, logS, logH)))
	}
	return best
}

func wholeBox(g generator.Generator, logS float64, logH []float64) Estimate {
	slices.Sort(logH)
	corners := Estimate{Error: math.Inf(1)}
	if len(logH) <= maxCornerDims {
		if corners = sumCorners(g, logS, logH); corners.accurate() {
			return corners
		}
	}
	b := boxIntegral{g: g, logH: logH, kinks: Kinks(g)}
	return better(corners, b.over(logS, len(logH)))
}

func sumCorners(g generator.Generator, logS float64, logH []float64) Estimate {
	arena := scratch.Get()
	defer arena.Release()
	logCorner, sign := arena.Floats(1<<len(logH)), arena.Floats(1<<len(logH))
	logCorner[0], sign[0] = logS, 1
	for j, h := range logH {
		done := 1 << j
		vmath.Fill(logCorner[done:2*done], h)
		vmath.LogAddExp(logCorner[done:2*done], logCorner[done:2*done], logCorner[:done])
		vmath.Affine(sign[done:2*done], sign[:done], -1, 0)
	}
	logPsi := arena.Floats(len(logCorner))
	for lo := 0; lo < len(logPsi); lo += scratch.Block {
		hi := min(lo+scratch.Block, len(logPsi))
		g.LogPsi(logPsi[lo:hi], logCorner[lo:hi])
	}
	if len(logH) == 0 || math.IsInf(logPsi[0], -1) {
		return Estimate{Value: math.Exp(logPsi[0])}
	}
	// The signs add up to 0, so ψ(s) may be taken off every corner.
	var e Estimate
	for i, value := range logPsi {
		change := math.Expm1(value - logPsi[0])
		sign[i] *= change
		if e.Error -= change; change > -1 {
			e.Error -= (1 + change) * value * (1 + math.Log1p(math.Abs(math.Log(-value+0x1p-1022))))
		}
	}
	for half := len(sign) / 2; half > 0; half /= 2 { // in pairs, so that partial sums stay small
		vmath.AddScaled(sign[:half], sign[:half], 1, sign[half:2*half])
	}
	scale := math.Exp(logPsi[0])
	return Estimate{scale * sign[0], scale * e.Error * psiRoundings * rounding / math.Sqrt(float64(len(sign)))}
}

// A boxIntegral integrates |ψ^(m)| over boxes of the m narrowest widths. That
// is an expectation over a sum of m uniform variables.
type boxIntegral struct {
	g            generator.Generator
	logH         []float64 // ascending
	kinks        []float64
	fine, coarse []numeric.Rule // for the sums, in units of their widest part
	integrals    int
}

// over integrates if it can, and otherwise splits off the widest side.
func (b *boxIntegral) over(logS float64, m int) Estimate {
	if m == 0 {
		logPsi := One(b.g.LogPsi, logS)
		value := math.Exp(logPsi)
		return Estimate{value, value * rounding * (1 - max(logPsi, logUnderflow))}
	}
	if b.integrals++; b.integrals > maxIntegrals {
		return Estimate{Error: math.Inf(1)}
	}
	best := b.integrate(logS, m)
	if m <= maxCheapDims {
		best = better(best, sumCorners(b.g, logS, b.logH[:m]))
	}
	if best.Error <= goodPartError*best.Value {
		return best
	}
	near, far := b.over(logS, m-1), b.over(numeric.LogAddExp(logS, b.logH[m-1]), m-1)
	return better(best, Estimate{near.Value - far.Value, near.Error + far.Error})
}

func (b *boxIntegral) integrate(logS float64, m int) Estimate {
	logVolume, logEnd := 0.0, logS
	for _, h := range b.logH[:m] {
		logVolume, logEnd = logVolume+h, numeric.LogAddExp(logEnd, h)
	}
	if math.IsInf(logEnd, 0) || slices.ContainsFunc(b.kinks, func(k float64) bool { return k > logS && k <= logEnd }) {
		return Estimate{Error: math.Inf(1)}
	}
	for j := len(b.fine); j < m; j++ {
		sum, scale := numeric.Rule{Nodes: []float64{0}, Weights: []float64{1}}, 0.0
		if j > 0 {
			sum, scale = b.fine[j-1], math.Exp(b.logH[j-1]-b.logH[j])
		}
		fine, coarse := sum.AddUniform(scale, min(baseNodes+len(b.logH), maxNodes))
		b.fine, b.coarse = append(b.fine, fine), append(b.coarse, coarse)
	}
	empty := true // the density is 0 throughout, which is not the same as underflowing
	apply := func(rule numeric.Rule) float64 {
		logX, values := make([]float64, len(rule.Nodes)), make([]float64, len(rule.Nodes))
		for i, node := range rule.Nodes {
			logX[i] = numeric.LogAddExp(logS, b.logH[m-1]+math.Log(node))
		}
		LogDerivative(b.g, values, logX, m)
		empty = empty && math.IsInf(slices.Max(values), -1)
		vmath.Affine(values, values, 1, logVolume)
		vmath.Exp(values, values)
		return vmath.Dot(values, rule.Weights)
	}
	fine, coarse := apply(b.fine[m-1]), apply(b.coarse[m-1])
	gap := math.Abs(fine - coarse)
	// Rules that disagree say nothing of their error: both may miss the mass.
	if !(gap <= ruleAgreement*fine) || fine == 0 && !empty {
		return Estimate{Error: math.Inf(1)}
	}
	return Estimate{fine, gap + psiRoundings*rounding*fine}
}
