package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// gammaTerms computes the terms of the Williamson transform of Gamma(θ, 1) at
// one point. They obey
//
//	(k+1)·t_(k+1) = (x + k − θ)·t_k + x·(d−k)/k·t_(k−1),
//
// which has positive weights upwards from k = θ − x, and downwards from there
// too. So two neighbours at that k, the anchor, give all others. With m = d − 1 − k
// and a = θ − k, they are
//
//	t_k = C(d−1, k)·x^k·A_m/Γ(θ),  t_(k+1) = C(d−1, k+1)·x^k·D_(m−1)/Γ(θ),
//
// where A_j = ∫_x^∞ (1 − x/r)^j·r^(a−1)·e^(−r) dr, D_j = A_j − A_(j+1), and
//
//	j·D_(j−1) = (j + 1 − a)·D_j + x·A_j.
type gammaTerms struct {
	dimension
	theta, logTheta float64
	logTopPeak      float64   // log t_d at x = θ
	logChoose       []float64 // log C(d−1, k)
	nearAnchor      int       // the anchor as x → 0
	logFalling      float64   // log Γ(θ)/Γ(θ − nearAnchor)
	logGammaNear    float64   // log Γ(θ − nearAnchor)
}

// smallGammaArgument bounds m·x where the recurrence for A_j may run forwards:
// it magnifies errors by e^(4√(mx)).
const smallGammaArgument = 1.5

const (
	// largeShape is the θ above which θ·log x and x cancel by a digit or more near the mode.
	largeShape = 20
	// hugeValue dwarfs any logarithm, yet its square is finite.
	hugeValue = 1e100
	// negligibleShare is a relative correction far below rounding.
	negligibleShare = 1e-20
	// Running backwards from j to m damps the starting error by e^(−4√x·(√j − √m)),
	// which fractionDepth makes e^(−33), near rounding.
	fractionDepth = 8.3
	// The margins add steps where that asymptotic rate is too hopeful: at large x,
	// and at large a.
	fractionMargin, fractionShapeMargin = 8, 10
)

func (g *gammaTerms) tune(theta float64, d int) {
	g.dimension, g.theta, g.logTheta = dimension(d), theta, numeric.Log(theta)
	g.logTopPeak = numeric.LogGammaPeak(theta) - math.Log(float64(d))
	g.logChoose = williamson.LogBinomials(scratch.Resize(g.logChoose, d), d-1)
	g.nearAnchor, g.logFalling = int(min(math.Ceil(theta)-1, float64(d-1))), 0
	for j := 1; j <= g.nearAnchor; j++ {
		g.logFalling += math.Log(theta - float64(j))
	}
	g.logGammaNear, _ = math.Lgamma(theta - float64(g.nearAnchor))
}

// logTop returns log t_d = log(x^θ·e^(−x)/(d·Γ(θ))).
func (g *gammaTerms) logTop(logX float64) float64 {
	shift := logX - g.logTheta
	switch {
	case math.IsInf(logX, 0):
		return math.Inf(-1)
	case math.Abs(shift) < 1 && g.theta > largeShape:
		return g.logTopPeak + g.theta*(shift-math.Expm1(shift))
	}
	return g.logTopPeak + g.theta*(shift+1) - math.Exp(logX)
}

// logPsi fills t and returns log ψ with a small relative error.
func (g *gammaTerms) logPsi(t []float64, logX float64) float64 {
	g.fill(t, logX)
	if t[0] < williamson.LogNearOne {
		return t[0]
	}
	d := g.Dim()
	logBelow := t[d] + math.Log(float64(d)*numeric.LowerGammaSeries(g.theta, math.Exp(logX)))
	return williamson.LogPsiFromRest(t[:d], logBelow)
}

// fill sets t[k] to log t_k, for k = 0 to d.
func (g *gammaTerms) fill(t []float64, logX float64) {
	d, k, x := g.Dim(), g.nearAnchor, math.Exp(logX)
	t[d] = g.logTop(logX)
	a := g.theta - float64(k)
	var scaled float64 // log(t_k/x^k) at the anchor
	switch {
	case math.IsNaN(logX): // it would become an index
		vmath.Fill(t, logX)
		return
	case math.IsInf(logX, -1):
		vmath.Fill(t, math.Inf(-1))
		t[0] = 0
		return
	case x > hugeValue && x > 2*g.theta: // the factor e^(−x) leaves no digit to the others
		vmath.Fill(t, t[d])
		return
	case a > 1 && x <= max(a, smallGammaArgument):
		scaled = g.anchorAtTop(t, x, logX)
	case x*float64(max(d-1-k, 1)) <= smallGammaArgument:
		scaled = g.anchorNearZero(t, x, logX)
	default:
		k = int(min(max(g.theta-x, 0), float64(d-2)))
		g.anchorByFraction(t, k, x)
		scaled = t[k] - float64(k)*logX
	}
	t[k] = scaled + float64(k)*logX
	if k > 0 {
		g.descend(t, k, x, logX, scaled)
	}
}

// anchorAtTop returns log(t_k/x^k) = log(Γ(a, x)/Γ(θ)) at k = d − 1, for x up to about a.
func (g *gammaTerms) anchorAtTop(t []float64, x, logX float64) float64 {
	d := g.Dim()
	a := g.theta - float64(d-1)
	front := float64(d) * math.Exp(t[d]-float64(d-1)*logX+g.logFalling)
	if front < negligibleShare {
		return -g.logFalling
	}
	return math.Log1p(-front*numeric.LowerGammaSeries(a, x)) - g.logFalling
}

// anchorNearZero sets the terms above k = nearAnchor and returns log(t_k/x^k),
// by running forwards from A_0 = Γ(a, x) and D_0 = x·Γ(a−1, x), with 0 < a ≤ 1.
func (g *gammaTerms) anchorNearZero(t []float64, x, logX float64) float64 {
	k := g.nearAnchor
	m, a := g.Dim()-1-k, g.theta-float64(k)
	logFront := -g.logFalling - g.logGammaNear
	area, drop := numeric.UpperGammaPair(a, logX) // drop is D/x^a
	if m == 0 {
		return logFront + math.Log(area)
	}
	power, copower := math.Exp(a*logX), math.Exp((1-a)*logX)
	area -= power * drop
	for j := 1.0; j < float64(m); j++ {
		drop = (j*drop - copower*area) / (j + 1 - a)
		area -= power * drop
	}
	g.ascend(t, k, x, copower*area/drop*float64(k+1)/float64(m))
	return logFront + g.logChoose[k] + math.Log(area)
}

// anchorByFraction sets the terms from k up, for θ − k < x + 1. A_j is the
// minimal solution of its recurrence, so running backwards forgets the start.
func (g *gammaTerms) anchorByFraction(t []float64, k int, x float64) {
	m, a := float64(g.Dim()-1-k), g.theta-float64(k)
	j := fractionStart(m, a, x)
	half := (x + 1 - a) / 2
	drop := half + math.Sqrt(half*half+j*x) // the recurrence's fixed point
	area, below := j+drop, 0.0
	for ; j >= m; j-- {
		if area > hugeValue {
			area, drop = 1, drop/area
		}
		below, drop = j*area, (j+1-a)*drop+x*area
		area = below + drop
	}
	ratio := drop / below * m / float64(k+1) // t_(k+1)/t_k
	g.ascend(t, k, x, x/ratio)
	t[k] = t[k+1] - math.Log(ratio)
}

// fractionStart returns the j from which to run back to m, at x or beyond.
func fractionStart(m, a, x float64) float64 {
	root := math.Sqrt(m) + fractionDepth/math.Sqrt(x)
	return math.Ceil(root*root + fractionMargin + min(a, fractionShapeMargin*math.Cbrt(a)))
}

// ascend sets t_(k+1) to t_(d−1), given back = x·t_k/t_(k+1) and t_d.
func (g *gammaTerms) ascend(t []float64, k int, x, back float64) {
	d := g.Dim()
	for i := k + 1; i < d; i++ {
		order := float64(i)
		t[i] = (order - g.theta + x + back*float64(d-i)/order) / (order + 1) // t_(i+1)/t_i
		back = x / t[i]
	}
	for i := d - 1; i > k; i-- {
		t[i] = t[i+1] - math.Log(t[i])
	}
}

// descend sets the terms below k, given t_k, t_(k+1) and scaled = log(t_k/x^k),
// which keeps a huge k·log x from cancelling.
func (g *gammaTerms) descend(t []float64, k int, x, logX, scaled float64) {
	ratio := math.Exp(t[k+1] - t[k])
	for i := k; i > 0; i-- {
		order := float64(i)
		back := order * ((order+1)*ratio + (g.theta - order - x)) / float64(g.Dim()-i)
		ratio, scaled = x/back, scaled+math.Log(back)
		t[i-1] = scaled + (order-1)*logX
	}
}
