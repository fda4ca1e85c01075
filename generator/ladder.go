package generator

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A ladder is the Williamson transform of a law, held as its terms at some
// radii. The mass from a radius r up gives at x < r, with p = x/r,
//
//	t_k(x) = Σ_(i≥k) t_i(r)·C(i, k)·p^k·(1 − p)^(i−k),
//
// so a point costs the same however many atoms there are, and nothing cancels.
type ladder struct {
	dimension
	rungs     []rung // ascending
	atoms     []Atom
	density   *radialDensity // nil for a purely atomic law
	logEnd    float64        // of the support
	logChoose [][]float64    // log C(i, k), i < d
}

// A rung is a radius r, and the gap between it and the rung before.
type rung struct {
	logRadius float64
	logMass   float64   // of the atom at r
	dense     bool      // whether the gap holds mass
	below     float64   // P(R ≤ the rung before)
	logPsi    float64   // at r
	logTerms  []float64 // t_0 to t_(d−1) at r, from the left
}

// newLadder completes rungs that have their radius, atom and dense set. It
// scales the total mass to exactly 1.
func newLadder(rungs []rung, atoms []Atom, density *radialDensity, d int) *ladder {
	g := &ladder{dimension: dimension(d), rungs: rungs, atoms: atoms, density: density, logEnd: rungs[len(rungs)-1].logRadius}
	for i := range d {
		g.logChoose = append(g.logChoose, logBinomials(nil, i))
	}
	arena := scratch.Get()
	defer arena.Release()
	at, total := g.newPoint(arena), 0.0
	for j := range rungs {
		rungs[j].below = total
		total += math.Exp(rungs[j].logMass)
		if rungs[j].dense {
			total += density.mass(rungs[j-1].logRadius, rungs[j].logRadius)
		}
	}
	if density != nil {
		density.logTotal = math.Log(total)
	}
	terms := scratch.Grid[float64](len(rungs), d)
	for j := len(rungs) - 1; j >= 0; j-- {
		r := &rungs[j]
		r.below, r.logMass, r.logTerms = r.below/total, r.logMass-math.Log(total), terms[j]
		at.move(j+1, r.logRadius)
		for k := range d {
			r.logTerms[k] = at.logTerm(k)
		}
		r.logTerms[d-1] = numeric.LogAddExp(r.logTerms[d-1], r.logMass)
		r.logPsi = at.logPsi()
	}
	return g
}

// A ladderPoint is an x in the gap below a rung. Its rows hold log p and
// log(1 − p), with p = x/R, and the log mass, at Gauss nodes from x up to the rung.
type ladderPoint struct {
	*ladder
	gap                          int
	logX, logShare, logRestShare float64 // of x, x/r and 1 − x/r
	logP, logRest, logMass       []float64
}

func (g *ladder) newPoint(arena *scratch.Arena) ladderPoint {
	n := 0
	if g.density != nil {
		n = len(g.density.nodes)
	}
	return ladderPoint{ladder: g, logP: arena.Floats(n), logRest: arena.Floats(n), logMass: arena.Floats(n)}
}

// gapOf returns the first rung above x, so that an atom at x is not counted.
func (g *ladder) gapOf(logX float64) int {
	return sort.Search(len(g.rungs), func(j int) bool { return g.rungs[j].logRadius > logX })
}

func (p *ladderPoint) move(gap int, logX float64) {
	p.gap, p.logX = gap, logX
	if gap == len(p.rungs) {
		return
	}
	r := &p.rungs[gap]
	p.logShare = logX - r.logRadius
	p.logRestShare = numeric.Log1mExp(p.logShare)
	if r.dense {
		p.density.logMasses(p.logMass, logX, r.logRadius)
		vmath.Affine(p.logP, p.density.nodes, p.logShare, 0)
		vmath.Log1mExp(p.logRest, p.logP)
	}
}

// logTerm returns log t_k, for k < d.
func (p *ladderPoint) logTerm(k int) float64 {
	if p.gap == len(p.rungs) {
		return math.Inf(-1)
	}
	var sum logSum
	r, n := &p.rungs[p.gap], p.Dim()-1
	for i := k; i <= n; i++ {
		sum.add(r.logTerms[i] + p.logChoose[i][k] + logPower(p.logShare, k) + logPower(p.logRestShare, i-k))
	}
	if r.dense {
		for i, logMass := range p.logMass {
			sum.add(logMass + p.logChoose[n][k] + logPower(p.logP[i], k) + logPower(p.logRest[i], n-k))
		}
	}
	return sum.log()
}

func (p *ladderPoint) logPsi() float64 {
	if logPsi := p.logTerm(0); logPsi < logNearOne {
		return logPsi
	}
	r, n := &p.rungs[p.gap], p.Dim()-1
	rest := r.below
	for i := 1; i <= n; i++ {
		rest -= math.Exp(r.logTerms[i]) * math.Expm1(float64(i)*p.logRestShare)
	}
	if r.dense {
		rest += p.density.mass(p.rungs[p.gap-1].logRadius, p.logX)
		for i, logMass := range p.logMass {
			rest -= math.Exp(logMass) * math.Expm1(float64(n)*p.logRest[i])
		}
	}
	return math.Log1p(-rest)
}

// invert returns log ψ⁻¹(u), for 0 < u < 1.
func (p *ladderPoint) invert(logU float64) float64 {
	gap := sort.Search(len(p.rungs)-1, func(j int) bool { return p.rungs[j].logPsi <= logU })
	from, to, n := rung{logRadius: math.Inf(-1)}, &p.rungs[gap], p.Dim()-1
	if gap > 0 {
		from = p.rungs[gap-1]
	}
	if logU == to.logPsi {
		return to.logRadius
	}
	if gap == len(p.rungs)-1 && !to.dense && logU < logNearOne { // one atom is left
		return to.logRadius + numeric.Log1mExp(min(logU-to.logMass, 0)/float64(n))
	}
	// The chord in x, which is ψ itself between atoms at d = 2.
	share := math.Expm1(logU-from.logPsi) / math.Expm1(to.logPsi-from.logPsi)
	chord := to.logRadius + numeric.Log(share+(1-share)*math.Exp(from.logRadius-to.logRadius))
	chord = min(max(chord, from.logRadius), to.logRadius)
	if n == 1 && !to.dense {
		return chord
	}
	at := func(logX float64) depth {
		p.move(gap, logX)
		return depthOf(p.logPsi(), p.logTerm(1))
	}
	return solveDepth(at, numeric.Log(-logU), chord, from.logRadius, to.logRadius, 1e-12)
}

func (g *ladder) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	at := g.newPoint(arena)
	for i, v := range logX {
		at.move(g.gapOf(v), v)
		dst[i] = at.logPsi()
	}
}

func (g *ladder) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	at := g.newPoint(arena)
	for i, v := range logU {
		switch {
		case v == 0:
			dst[i] = math.Inf(-1)
		case math.IsInf(v, -1):
			dst[i] = g.logEnd
		default:
			dst[i] = at.invert(v)
		}
	}
}

func (g *ladder) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	at, d := g.newPoint(arena), g.Dim()
	for i, v := range logX {
		if first < d {
			at.move(g.gapOf(v), v)
		}
		for j, row := range dst {
			switch {
			case first+j < d:
				row[i] = at.logTerm(first + j)
			case g.density != nil:
				row[i] = g.density.logAt(v) - math.Log(float64(d))
			default:
				row[i] = math.Inf(-1)
			}
		}
	}
}

func (g *ladder) Atoms() []Atom { return g.atoms }

func atomRung(atom Atom) rung {
	return rung{logRadius: atom.LogRadius, logMass: numeric.Log(atom.Mass)}
}
