package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// claytonMaxLogBase is the log(1 + θx) up to which subtracting it from log x
	// costs at most two digits.
	claytonMaxLogBase = 100
	// claytonMaxPairTheta keeps u^(−θ) finite for the least uniform draw, about 10⁻¹⁶.
	claytonMaxPairTheta = 15
	// claytonLeastNegative is the −θ below which 1 − 1/θ is too large to round exactly.
	claytonLeastNegative = 1e-15
)

var claytonFamily = Family{
	Name: "clayton", Formula: "ψ(x) = (1 + θx)₊^(−1/θ)", Domain: "θ ≥ −1/(d−1)",
	Params: func(d int) []Param { return []Param{atLeast("theta", -1/float64(d-1))} },
	Build:  build[clayton],
}

// clayton is ψ(x) = (1 + θx)₊^(−1/θ), θ ≥ −1/(d−1) (Example 2.3), with
//
//	t_k = ψ(x) · (x/(1 + θx))^k · Π_{j<k} (1 + jθ) / k!.
type clayton struct {
	identity
	dimension
	theta   float64
	logSize float64   // log |θ|
	logCoef []float64 // of the product above, by k
	atoms   []Atom
}

var (
	_ ability.SlopeAtLevel        = (*clayton)(nil)
	_ ability.Singular[Atom]      = (*clayton)(nil)
	_ ability.KnownTau            = (*clayton)(nil)
	_ ability.KnownMaxDim         = (*clayton)(nil)
	_ ability.TermsAtLevel        = (*clayton)(nil)
	_ ability.Rescaler[Generator] = (*clayton)(nil)
	_ ability.FrailtySampler      = (*clayton)(nil)
	_ ability.RadiusSampler       = (*clayton)(nil)
	_ ability.PairSampler         = (*clayton)(nil)
)

func (g *clayton) Tune(_ ability.Key, params []float64, d int) {
	g.record("clayton", params)
	theta := params[0]
	if math.Abs(theta) < negligible {
		theta = 0
	}
	g.dimension, g.theta, g.logSize = dimension(d), theta, math.Log(math.Abs(theta))
	g.logCoef = scratch.Resize(g.logCoef, d+1)
	g.logCoef[0] = 0
	for j := range d {
		g.logCoef[j+1] = g.logCoef[j] + math.Log(max(0, math.FMA(float64(j), theta, 1))/float64(j+1))
	}
	g.atoms = g.atoms[:0]
	if theta <= -1/float64(d-1) {
		g.logCoef[d] = math.Inf(-1)
		g.atoms = append(g.atoms, Atom{LogRadius: -g.logSize, Mass: 1})
	}
}

// logBase sets dst to log (1 + θx)₊.
func (g *clayton) logBase(dst, logX []float64) {
	vmath.Affine(dst, logX, 1, g.logSize)
	if g.theta > 0 {
		vmath.Softplus(dst, dst)
		return
	}
	vmath.Clamp(dst, dst, math.Inf(-1), 0)
	vmath.Log1mExp(dst, dst)
}

func (g *clayton) LogPsi(dst, logX []float64) {
	if g.theta == 0 {
		independence{}.LogPsi(dst, logX)
		return
	}
	g.logBase(dst, logX)
	vmath.Affine(dst, dst, -1/g.theta, 0)
}

func (g *clayton) LogInverse(dst, logU []float64) {
	if g.theta == 0 {
		independence{}.LogInverse(dst, logU)
		return
	}
	g.logRatioAtLevel(dst, logU, g.theta > 0)
}

// logRatioAtLevel sets dst to log((1 − u^|θ|)/|θ|), times u^(−|θ|) if grow is
// set. These two are x and x/(1 + θx) at x = ψ⁻¹(u), in an order that θ's sign
// decides.
func (g *clayton) logRatioAtLevel(dst, logU []float64, grow bool) {
	size := math.Abs(g.theta)
	vmath.Affine(dst, logU, size, 0)
	vmath.Log1mExp(dst, dst)
	vmath.Affine(dst, dst, 1, -g.logSize)
	if grow {
		vmath.AddScaled(dst, dst, -size, logU)
	}
}

// LogInverseAndSlope uses |ψ′| = u^(1+θ) for θ ≥ 0. Otherwise x may round to the end of the
// support, and the slope must be that of the rounded x.
func (g *clayton) LogInverseAndSlope(_ ability.Key, logX, logSlope, logU []float64) {
	if g.LogInverse(logX, logU); g.theta >= 0 {
		vmath.Affine(logSlope, logU, 1+g.theta, 0)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	g.LogTerms(arena.Wrap(logSlope), 1, logX)
	vmath.AddScaled(logSlope, logSlope, -1, logX)
}

func (g *clayton) LogTerms(dst [][]float64, first int, logX []float64) {
	if g.theta == 0 {
		independence{}.LogTerms(dst, first, logX)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	logPsi, logRatio := arena.Floats(len(logX)), arena.Floats(len(logX))
	g.logBase(logPsi, logX)
	vmath.AddScaled(logRatio, logX, -1, logPsi)
	if g.theta > 0 && !vmath.Within(logPsi, 0, claytonMaxLogBase) {
		// The difference of two huge logarithms would lose its digits.
		vmath.Affine(logRatio, logX, -1, -g.logSize)
		vmath.Softplus(logRatio, logRatio)
		vmath.Affine(logRatio, logRatio, -1, -g.logSize)
	}
	vmath.Affine(logPsi, logPsi, -1/g.theta, 0)
	g.assemble(dst, first, logPsi, logRatio)
	vanishAtEnds(dst, logX, logPsi)
}

// LogTermsAtLevel gives the terms at x = ψ⁻¹(w) without forming x, which for
// θ < 0 rounds to the end of the support when w is small.
func (g *clayton) LogTermsAtLevel(dst [][]float64, logW []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logRatio := arena.Floats(len(logW))
	if g.theta == 0 {
		independence{}.LogInverse(logRatio, logW)
	} else {
		g.logRatioAtLevel(logRatio, logW, g.theta < 0)
	}
	g.assemble(dst, 1, logW, logRatio)
}

func (g *clayton) assemble(dst [][]float64, first int, logPsi, logRatio []float64) {
	for j, row := range dst {
		vmath.Affine(row, logRatio, float64(first+j), g.logCoef[first+j])
		vmath.AddScaled(row, row, 1, logPsi)
	}
}

// DrawLogFrailty draws θ·Gamma(1/θ).
func (g *clayton) DrawLogFrailty(dst []float64, rng *random.Stream) bool {
	if g.theta > 0 {
		rng.LogGammas(dst, 1/g.theta)
		vmath.Affine(dst, dst, 1, g.logSize)
	} else {
		clear(dst)
	}
	return g.theta >= 0
}

// DrawLogRadius serves θ < 0, where |θ|·R is Beta(d, 1/|θ| − d + 1) (equation 3.4).
func (g *clayton) DrawLogRadius(dst []float64, rng *random.Stream) {
	shape := -1/g.theta - float64(g.Dim()-1)
	if len(g.atoms) > 0 || shape <= 0 {
		clear(dst)
	} else {
		drawLogBeta(dst, float64(g.Dim()), shape, rng)
	}
	vmath.Affine(dst, dst, 1, -g.logSize)
}

// DrawPairs inverts the conditional law at d = 2, for 0 < θ < 15, where u^(−θ)
// stays finite: with t uniform, v = (1 + u^(−θ)(t^(−θ/(1+θ)) − 1))^(−1/θ).
func (g *clayton) DrawPairs(u, v []float64, rng *random.Stream) bool {
	if g.theta <= 0 || g.theta >= claytonMaxPairTheta {
		return false
	}
	arena := scratch.Get()
	defer arena.Release()
	power := arena.Floats(len(u))
	rng.Uniforms(u)
	vmath.Log(power, u)
	vmath.Affine(power, power, -g.theta, 0)
	vmath.Exp(power, power)
	rng.Exponentials(v)
	vmath.Affine(v, v, g.theta/(1+g.theta), 0)
	vmath.Expm1(v, v)
	vmath.Mul(v, v, power)
	vmath.Log1p(v, v)
	vmath.Affine(v, v, -1/g.theta, 0)
	vmath.Exp(v, v)
	return true
}

// Rescaled returns a generator of the same copula whose support, if it ends, ends
// at x = 1. There log x keeps the digits of the distance to the end.
func (g *clayton) Rescaled() Generator {
	if g.theta >= 0 {
		return g
	}
	scaled := new(clayton)
	scaled.Tune(ability.Key{}, []float64{g.theta}, g.Dim())
	scaled.rescale()
	return scaled
}

// rescale turns ψ(x) into ψ(x/|θ|).
func (g *clayton) rescale() {
	g.identity = identity{} // the catalogue's Clayton has another ψ
	for k := range g.logCoef {
		g.logCoef[k] -= float64(k) * g.logSize
	}
	g.logSize = 0
	for i := range g.atoms {
		g.atoms[i].LogRadius = 0
	}
}

func (g *clayton) Atoms() []Atom { return g.atoms }
func (g *clayton) Tau() float64  { return g.theta / (g.theta + 2) }

func (g *clayton) MaxDim() int {
	if g.theta > -claytonLeastNegative {
		return Unlimited
	}
	d := int(math.Round(1 - 1/g.theta))
	if g.theta < -1/float64(d-1) {
		d--
	}
	return d
}

func (g *clayton) Tails() (lower, upper float64) {
	if g.theta <= 0 {
		return 0, 0
	}
	return math.Exp2(-1 / g.theta), 0
}
