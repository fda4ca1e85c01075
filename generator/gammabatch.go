package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// Up to these θ, d and x, the series are short and the continued fraction needs no
	// rescaling. Other points are left to gammaTerms.
	batchMaxShape, batchMaxDim, batchMaxArgument = 64, 64, 300
	// The fraction's depth grows as x falls, so x is cut into bands, each a quarter of
	// the one before. The last reaches down to smallGammaArgument/batchMaxDim.
	fractionBands, bandRatio = 4, 4
	// seriesRounding is the share of a series below which terms are dropped.
	seriesRounding = 1e-17
	// restTerms takes 1.5^j/j! below seriesRounding.
	restTerms = 23
)

// The routes of a point. Those by the fraction follow, by anchor and band.
const (
	routeAlone = iota
	routeNear
	routeFraction
)

// gammaBatch computes what gammaTerms does, with vector kernels. Points that take the
// same route through its formulas go together, and a result depends on its point alone.
type gammaBatch struct {
	gammaTerms
	nearShape, nearEnd float64 // a at nearAnchor, and the last x that it serves
	secant             float64
	rest, loweredRest  [restTerms]float64 // Σ (−x)^j/(j!·(e + j)), at e = a and a − 1
	below, topBelow    []float64          // the lower gamma series at θ and at a
}

func (g *gammaBatch) batched() bool {
	return g.theta >= negligible && g.theta <= batchMaxShape && g.Dim() <= batchMaxDim
}

func (g *gammaBatch) tune(theta float64, d int) {
	if g.gammaTerms.tune(theta, d); !g.batched() {
		return
	}
	a := theta - float64(g.nearAnchor)
	g.nearShape, g.below = a, lowerSeries(g.below, theta, theta)
	if a > 1 {
		g.nearEnd = max(a, smallGammaArgument)
		g.topBelow = lowerSeries(g.topBelow, a, g.nearEnd)
		return
	}
	g.nearEnd, g.secant = smallGammaArgument/float64(max(d-1-g.nearAnchor, 1)), numeric.GammaSecant(a-math.Ceil(a-0.5))
	for j, term := 1, -1.0; j < restTerms; j, term = j+1, -term/float64(j+1) {
		g.rest[j], g.loweredRest[j] = term/(a+float64(j)), term/(a+float64(j-1))
	}
}

// lowerSeries returns the coefficients of a·numeric.LowerGammaSeries(a, x) in powers of
// x, as far as they count for x ≤ end.
func lowerSeries(coef []float64, a, end float64) []float64 {
	coef = append(coef[:0], 1)
	for j, c, term := 1.0, 1.0, 1.0; term > seriesRounding; j++ {
		ratio := 1 / (a + j)
		c, term = c*ratio, term*end*ratio
		coef = append(coef, c)
	}
	return coef
}

func powerSeries(arena *scratch.Arena, coef, x []float64) []float64 {
	sum := arena.Floats(len(x))
	vmath.Fill(sum, 1)
	vmath.Homogeneous(sum, x, sum, coef)
	return sum
}

// logPsis fills t, and replaces t[0] by log ψ with a small relative error.
func (g *gammaBatch) logPsis(t [][]float64, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	d, n := g.Dim(), len(logX)
	if !g.batched() {
		terms := arena.Floats(d + 1)
		for i, v := range logX {
			terms[0] = g.logPsi(terms, v)
			williamson.ScatterTerms(t, 0, i, terms)
		}
		return
	}
	g.fillRows(t, logX)
	if vmath.Within(t[0], math.Inf(-1), williamson.LogNearOne) {
		return
	}
	work := arena.Floats(n)
	vmath.Exp(work, logX)
	rest := powerSeries(arena, g.below, work) // x < θ wherever ψ is near 1
	vmath.Affine(work, t[d], 1, math.Log(float64(d))-g.logTheta)
	vmath.Exp(work, work)
	vmath.Mul(rest, rest, work)
	for _, row := range t[1:d] {
		vmath.Exp(work, row)
		vmath.AddScaled(rest, rest, 1, work)
	}
	vmath.Affine(rest, rest, -1, 0)
	vmath.Log1p(rest, rest)
	for i, logPsi := range t[0] {
		if logPsi > williamson.LogNearOne {
			t[0][i] = rest[i]
		}
	}
}

// logTops sets dst to log t_d.
func (g *gammaBatch) logTops(dst, logX []float64) {
	if g.theta > largeShape || !vmath.Within(logX, -hugeValue, hugeValue) {
		for i, v := range logX {
			dst[i] = g.logTop(v)
		}
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	x := arena.Floats(len(logX))
	vmath.Exp(x, logX)
	vmath.Affine(dst, logX, 1, 1-g.logTheta)
	vmath.Affine(dst, dst, g.theta, g.logTopPeak)
	vmath.AddScaled(dst, dst, -1, x)
}

func (g *gammaBatch) route(x, logX float64) int {
	switch {
	case !(g.batched() && x <= batchMaxArgument && logX >= -hugeValue):
		return routeAlone
	case x <= g.nearEnd:
		return routeNear
	}
	band := 0
	for start := smallGammaArgument; x < start; start /= bandRatio {
		band++
	}
	return routeFraction + min(max(int(g.theta-x), 0), g.Dim()-2)*fractionBands + band
}

// fillRows sets t[k] to log t_k, for k = 0 to d.
func (g *gammaBatch) fillRows(t [][]float64, logX []float64) {
	for lo := 0; lo < len(logX); lo += scratch.Block {
		arena, hi := scratch.Get(), min(lo+scratch.Block, len(logX))
		g.fillBlock(arena, arena.Window(t, lo, hi), logX[lo:hi])
		arena.Release()
	}
}

func (g *gammaBatch) fillBlock(arena *scratch.Arena, t [][]float64, logX []float64) {
	x := arena.Floats(len(logX))
	vmath.Exp(x, logX)
	var routes, openStore, takenStore [scratch.Block]int32
	open := openStore[:len(x)]
	for i := range open {
		open[i], routes[i] = int32(i), int32(g.route(x[i], logX[i]))
	}
	for len(open) > 0 {
		route, taken, left := routes[open[0]], takenStore[:0], open[:0]
		for _, i := range open {
			if routes[i] == route {
				taken = append(taken, i)
			} else {
				left = append(left, i)
			}
		}
		open = left
		p := gammaPoints{g, arena, arena.Rows(len(t), len(taken)), arena.Floats(len(taken)), arena.Floats(len(taken))}
		vmath.Gather(p.x, x, taken)
		vmath.Gather(p.logX, logX, taken)
		p.follow(int(route))
		for k, row := range t {
			for at, v := range p.t[k] {
				row[taken[at]] = v
			}
		}
	}
}

// gammaPoints are points with one route. Its methods mirror those of gammaTerms.
type gammaPoints struct {
	*gammaBatch
	arena   *scratch.Arena
	t       [][]float64
	x, logX []float64
}

func (p *gammaPoints) spare() []float64 { return p.arena.Floats(len(p.x)) }

// ofLogX returns scale·log x.
func (p *gammaPoints) ofLogX(scale float64) []float64 {
	scaled := p.spare()
	vmath.Affine(scaled, p.logX, scale, 0)
	return scaled
}

func (p *gammaPoints) power(exponent float64) []float64 {
	power := p.ofLogX(exponent)
	vmath.Exp(power, power)
	return power
}

func (p *gammaPoints) follow(route int) {
	if route == routeAlone {
		terms := p.arena.Floats(len(p.t))
		for i, v := range p.logX {
			p.fill(terms, v)
			williamson.ScatterTerms(p.t, 0, i, terms)
		}
		return
	}
	p.logTops(p.t[p.Dim()], p.logX)
	k, scaled := p.nearAnchor, p.spare()
	switch {
	case route >= routeFraction:
		k = (route - routeFraction) / fractionBands
		p.byFraction(k, (route-routeFraction)%fractionBands)
		vmath.AddScaled(scaled, p.t[k], -float64(k), p.logX)
	case p.nearShape > 1:
		p.atTop(scaled)
	default:
		p.nearZero(scaled)
	}
	vmath.AddScaled(p.t[k], scaled, float64(k), p.logX)
	if k > 0 {
		p.descendFrom(k, scaled)
	}
}

func (p *gammaPoints) atTop(scaled []float64) {
	d := float64(p.Dim())
	vmath.AddScaled(scaled, p.t[p.Dim()], 1-d, p.logX)
	vmath.Affine(scaled, scaled, 1, p.logFalling)
	vmath.Exp(scaled, scaled)
	vmath.Mul(scaled, scaled, powerSeries(p.arena, p.topBelow, p.x))
	vmath.Affine(scaled, scaled, -d/p.nearShape, 0)
	vmath.Log1p(scaled, scaled)
	vmath.Affine(scaled, scaled, 1, -p.logFalling)
}

// upperPair is numeric.UpperGammaPair, given x^a and x^(1−a).
func (p *gammaPoints) upperPair(power, copower []float64) (upper, lowered []float64) {
	a, upper := p.nearShape, powerSeries(p.arena, p.rest[:], p.x)
	if a <= 0.5 {
		work := p.ofLogX(a)
		vmath.Expm1(work, work)
		vmath.Affine(work, work, -1/a, p.secant)
		vmath.Mul(upper, upper, power)
		vmath.AddScaled(upper, work, -1, upper)
		lowered = p.spare()
		vmath.Affine(lowered, p.x, -1, 0)
		vmath.Exp(lowered, lowered)
		vmath.Mul(work, copower, upper)
		vmath.AddScaled(lowered, lowered, -1, work)
		vmath.Affine(lowered, lowered, 1/(1-a), 0)
		return upper, lowered
	}
	vmath.Affine(upper, upper, 1, 1/a)
	vmath.Mul(upper, upper, power)
	vmath.Affine(upper, upper, -1, 1+(a-1)*p.secant)
	if a == 1 {
		lowered = p.ofLogX(-1)
	} else {
		lowered = p.ofLogX(1 - a)
		vmath.Expm1(lowered, lowered)
		vmath.Affine(lowered, lowered, 1/(a-1), 0)
	}
	vmath.AddScaled(lowered, lowered, p.secant, copower)
	vmath.AddScaled(lowered, lowered, -1, powerSeries(p.arena, p.loweredRest[:], p.x))
	return upper, lowered
}

func (p *gammaPoints) nearZero(scaled []float64) {
	k, a := p.nearAnchor, p.nearShape
	m, power, copower, work := p.Dim()-1-k, p.power(a), p.power(1-a), p.spare()
	area, drop := p.upperPair(power, copower)
	for j := range m {
		if order := float64(j); j > 0 {
			vmath.Mul(work, copower, area)
			vmath.AddScaled(drop, work, -order, drop)
			vmath.Affine(drop, drop, -1/(order+1-a), 0)
		}
		vmath.Mul(work, power, drop)
		vmath.AddScaled(area, area, -1, work)
	}
	if m > 0 {
		vmath.Mul(work, copower, area)
		vmath.Div(work, work, drop)
		vmath.Affine(work, work, float64(k+1)/float64(m), 0)
		p.ascendFrom(k, work)
	}
	vmath.Log(scaled, area)
	vmath.Affine(scaled, scaled, 1, -p.logFalling-p.logGammaNear+p.logChoose[k])
}

func (p *gammaPoints) byFraction(k, band int) {
	m, a, least := p.Dim()-1-k, p.theta-float64(k), smallGammaArgument
	for range band {
		least /= bandRatio
	}
	ratio, back := p.spare(), p.spare()
	vmath.GammaFraction(ratio, p.x, a, int(fractionStart(float64(m), a, max(least, p.nearEnd))), m)
	vmath.Affine(ratio, ratio, float64(m)/float64(k+1), 0)
	vmath.Div(back, p.x, ratio)
	p.ascendFrom(k, back)
	vmath.Log(ratio, ratio)
	vmath.AddScaled(p.t[k], p.t[k+1], -1, ratio)
}

func (p *gammaPoints) ascendFrom(k int, back []float64) {
	d := p.Dim()
	for i := k + 1; i < d; i++ {
		order, ratio := float64(i), p.t[i]
		vmath.Affine(ratio, p.x, 1, order-p.theta)
		vmath.AddScaled(ratio, ratio, float64(d-i)/order, back)
		vmath.Affine(ratio, ratio, 1/(order+1), 0)
		vmath.Div(back, p.x, ratio)
	}
	for i := d - 1; i > k; i-- {
		vmath.Log(p.t[i], p.t[i])
		vmath.AddScaled(p.t[i], p.t[i+1], -1, p.t[i])
	}
}

func (p *gammaPoints) descendFrom(k int, scaled []float64) {
	ratio, back := p.spare(), p.spare()
	vmath.AddScaled(ratio, p.t[k+1], -1, p.t[k])
	vmath.Exp(ratio, ratio)
	for i := k; i > 0; i-- {
		order := float64(i)
		vmath.Affine(back, p.x, -1, p.theta-order)
		vmath.AddScaled(back, back, order+1, ratio)
		vmath.Affine(back, back, order/float64(p.Dim()-i), 0)
		vmath.Div(ratio, p.x, back)
		vmath.Log(back, back)
		vmath.AddScaled(scaled, scaled, 1, back)
		vmath.AddScaled(p.t[i-1], scaled, order-1, p.logX)
	}
}
