package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/ability"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/williamson"
)

var gammaSimplexFamily = Family{
	Name: "gamma-simplex", Formula: "R ~ Gamma(θ, 1)", Domain: "θ > 0",
	Params: fixed(above("theta", 0)),
	Build:  build[gammaSimplex],
}

// gammaSimplex is the Williamson transform of R ~ Gamma(θ, 1), θ > 0.
// Dependence is positive for θ < d and negative for θ > d.
type gammaSimplex struct {
	identity
	gammaTerms
	logLogs, inverses, firstTerms numeric.Interpolant
}

var (
	_ builtIn               = (*gammaSimplex)(nil)
	_ ability.KnownTails    = (*gammaSimplex)(nil)
	_ ability.KnownMaxDim   = (*gammaSimplex)(nil)
	_ ability.TermsAtLevel  = (*gammaSimplex)(nil)
	_ ability.RadiusSampler = (*gammaSimplex)(nil)
)

func (g *gammaSimplex) Tune(_ ability.Key, params []float64, d int) {
	g.record("gamma-simplex", params)
	g.tune(params[0], d)
	g.logLogs.Reset()
	g.inverses.Reset()
	g.firstTerms.Reset()
}

func (g *gammaSimplex) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Floats(g.Dim() + 1)
	g.logLogs.Apply(dst, logX, func(logX float64) float64 { return numeric.Log(-g.logPsi(terms, logX)) })
	independence{}.LogPsi(dst, dst)
}

func (g *gammaSimplex) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Floats(g.Dim() + 1)
	independence{}.LogInverse(dst, logU)
	g.inverses.Apply(dst, dst, func(target float64) float64 {
		logX, _ := g.invert(terms, target)
		return logX
	})
}

// invert returns the log x at which log(−log ψ) is target, and the last point
// that it tried, whose terms it leaves behind.
func (g *gammaSimplex) invert(terms []float64, target float64) (root, tried float64) {
	if math.IsInf(target, 0) {
		return target, target
	}
	at := func(logX float64) williamson.LogLog {
		tried = logX
		logPsi := g.logPsi(terms, logX)
		here := williamson.LogLogOf(logPsi, terms[1])
		here.Curvature = 1 - 2*math.Exp(terms[2]-terms[1]) - here.Slope*(1+logPsi)
		return here
	}
	const halleyTolerance = 1e-5 // Halley's last step cubes it, to rounding error
	root = williamson.SolveLogLog(at, target, g.guess(target), math.Inf(-1), math.Inf(1), halleyTolerance)
	return root, tried
}

// guess is a rough ψ⁻¹: 1 − ψ grows as x^θ for θ < 1, and ψ nears the lower
// bound's, scaled by θ, as θ grows.
func (g *gammaSimplex) guess(target float64) float64 {
	// These shape only the first iterate, so they affect speed and not accuracy.
	const thetaShift, dimShift, sizeWeight = 0.7, 0.3, 0.6
	size, n := math.Exp(target), float64(g.Dim()-1)
	if g.theta < 1 {
		logRest := numeric.InvCLogLog(target)
		if size*g.theta < 1 && logRest < -g.theta/2 {
			return logRest/g.theta - math.Log(n) - 1
		}
		return math.Log(max(size+g.logTheta, 1) / (n + 1))
	}
	if g.theta < n+1 {
		return target + math.Log((g.theta-thetaShift)/(n+dimShift))
	}
	return target + math.Log1p((g.theta-n-1)/(n+sizeWeight*size))
}

func (g *gammaSimplex) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	d := g.Dim()
	terms := arena.Floats(d + 1)
	if first == 1 && len(dst) > 0 {
		g.firstTerms.Apply(dst[0], logX, func(logX float64) float64 {
			g.fill(terms, logX)
			return terms[1]
		})
		dst, first = dst[1:], 2
	}
	if last := len(dst) - 1; last >= 0 && first+last == d {
		for i, v := range logX {
			dst[last][i] = g.logTop(v)
		}
		dst = dst[:last]
	}
	if len(dst) == 0 {
		return
	}
	for i, v := range logX {
		g.fill(terms, v)
		williamson.ScatterTerms(dst, first, i, terms)
	}
}

// LogTermsAtLevel solves for each level directly. A fit asks for too few levels
// at each θ for the interpolants to pay.
func (g *gammaSimplex) LogTermsAtLevel(dst [][]float64, logW []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms, targets := arena.Floats(g.Dim()+1), arena.Floats(len(logW))
	independence{}.LogInverse(targets, logW)
	for i, target := range targets {
		if root, tried := g.invert(terms, target); !g.extrapolate(terms, root-tried) {
			g.fill(terms, root)
		}
		williamson.ScatterTerms(dst, 1, i, terms)
	}
}

// extrapolate moves t_1 to t_(d−1) by a step in log x, along their slopes
// k·t_k − (k+1)·t_(k+1). It reports whether the step was short enough for that.
func (g *gammaSimplex) extrapolate(terms []float64, step float64) bool {
	const short = 1e-7 // the error of a linear step is its square
	for k := 1; k < g.Dim(); k++ {
		rise, fall := step*float64(k), step*float64(k+1)*math.Exp(terms[k+1]-terms[k])
		if !(math.Abs(rise+fall) < short && step*step*g.theta < short*short) {
			return false
		}
		terms[k] += rise - fall
	}
	return true
}

func (g *gammaSimplex) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.LogGammas(dst, g.theta)
}

// MaxDim uses that |ψ^(d)| is in proportion to x^(θ−d)·e^(−x), which is
// completely monotone for θ ≤ d and rises at first otherwise.
func (g *gammaSimplex) MaxDim() int {
	if g.theta <= float64(g.Dim()) {
		return Unlimited
	}
	return g.Dim()
}

// Tails uses that 1 − ψ varies as x^min(θ, 1) at 0.
func (g *gammaSimplex) Tails() (lower, upper float64) {
	if g.theta >= 1 {
		return 0, 0
	}
	return 0, -2 * math.Expm1((g.theta-1)*math.Ln2)
}
