package williamson

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Table is the Williamson transform of a law, held as its terms at some
// radii, the knots. The mass from a radius r up gives at x < r, with p = x/r,
//
//	t_k(x) = Σ_(i≥k) t_i(r)·C(i, k)·p^k·(1 − p)^(i−k),
//
// so a point costs the same however many atoms there are, and nothing cancels.
type Table struct {
	dim       int
	knots     []knot // ascending
	atoms     []Atom
	kinks     []float64      // of the density, as log-radii
	density   *radialDensity // nil for a purely atomic law
	logEnd    float64        // of the support
	logChoose [][]float64    // log C(i, k), i < d
}

// A knot is a radius r, and the gap between it and the knot before.
type knot struct {
	logRadius  float64
	logMass    float64   // of the atom at r
	hasDensity bool      // whether the gap holds mass
	below      float64   // P(R ≤ the knot before)
	logPsi     float64   // at r
	logTerms   []float64 // t_0 to t_(d−1) at r, from the left
}

// newTable completes knots that have their radius, atom and hasDensity set. It
// scales the total mass to exactly 1.
func newTable(knots []knot, atoms []Atom, density *radialDensity, d int) *Table {
	g := &Table{dim: d, knots: knots, atoms: atoms, density: density, logEnd: knots[len(knots)-1].logRadius}
	for i := range d {
		g.logChoose = append(g.logChoose, LogBinomials(nil, i))
	}
	arena := scratch.Get()
	defer arena.Release()
	at, total := g.newPoint(arena), 0.0
	for j := range knots {
		knots[j].below = total
		total += math.Exp(knots[j].logMass)
		if knots[j].hasDensity {
			total += density.mass(knots[j-1].logRadius, knots[j].logRadius)
		}
	}
	if density != nil {
		density.logTotal = math.Log(total)
	}
	terms := scratch.Grid[float64](len(knots), d)
	for j := len(knots) - 1; j >= 0; j-- {
		r := &knots[j]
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

// A tablePoint is an x in the gap below a knot. Its rows hold log p and
// log(1 − p), with p = x/R, and the log mass, at Gauss nodes from x up to the knot.
type tablePoint struct {
	*Table
	gap                          int
	logX, logShare, logRestShare float64 // of x, x/r and 1 − x/r
	logP, logRest, logMass       []float64
}

func (g *Table) newPoint(arena *scratch.Arena) tablePoint {
	n := 0
	if g.density != nil {
		n = len(g.density.Nodes)
	}
	return tablePoint{Table: g, logP: arena.Floats(n), logRest: arena.Floats(n), logMass: arena.Floats(n)}
}

// gapOf returns the first knot above x, so that an atom at x is not counted.
func (g *Table) gapOf(logX float64) int {
	return sort.Search(len(g.knots), func(j int) bool { return g.knots[j].logRadius > logX })
}

func (p *tablePoint) move(gap int, logX float64) {
	p.gap, p.logX = gap, logX
	if gap == len(p.knots) {
		return
	}
	r := &p.knots[gap]
	p.logShare = logX - r.logRadius
	p.logRestShare = numeric.Log1mExp(p.logShare)
	if r.hasDensity {
		p.density.logMasses(p.logMass, logX, r.logRadius)
		vmath.Affine(p.logP, p.density.Nodes, p.logShare, 0)
		vmath.Log1mExp(p.logRest, p.logP)
	}
}

// logTerm returns log t_k, for k < d.
func (p *tablePoint) logTerm(k int) float64 {
	if p.gap == len(p.knots) {
		return math.Inf(-1)
	}
	var sum LogSum
	r, n := &p.knots[p.gap], p.Dim()-1
	for i := k; i <= n; i++ {
		sum.Add(r.logTerms[i] + p.logChoose[i][k] + LogPower(p.logShare, k) + LogPower(p.logRestShare, i-k))
	}
	if r.hasDensity {
		for i, logMass := range p.logMass {
			sum.Add(logMass + p.logChoose[n][k] + LogPower(p.logP[i], k) + LogPower(p.logRest[i], n-k))
		}
	}
	return sum.Log()
}

func (p *tablePoint) logPsi() float64 {
	if logPsi := p.logTerm(0); logPsi < LogNearOne {
		return logPsi
	}
	r, n := &p.knots[p.gap], p.Dim()-1
	rest := r.below
	for i := 1; i <= n; i++ {
		rest -= math.Exp(r.logTerms[i]) * math.Expm1(float64(i)*p.logRestShare)
	}
	if r.hasDensity {
		rest += p.density.mass(p.knots[p.gap-1].logRadius, p.logX)
		for i, logMass := range p.logMass {
			rest -= math.Exp(logMass) * math.Expm1(float64(n)*p.logRest[i])
		}
	}
	return math.Log1p(-rest)
}

// invert returns log ψ⁻¹(u), for 0 < u < 1.
func (p *tablePoint) invert(logU float64) float64 {
	gap := sort.Search(len(p.knots)-1, func(j int) bool { return p.knots[j].logPsi <= logU })
	from, to, n := knot{logRadius: math.Inf(-1)}, &p.knots[gap], p.Dim()-1
	if gap > 0 {
		from = p.knots[gap-1]
	}
	if logU == to.logPsi {
		return to.logRadius
	}
	if gap == len(p.knots)-1 && !to.hasDensity && logU < LogNearOne { // one atom is left
		return to.logRadius + numeric.Log1mExp(min(logU-to.logMass, 0)/float64(n))
	}
	// The chord in x, which is ψ itself between atoms at d = 2.
	share := math.Expm1(logU-from.logPsi) / math.Expm1(to.logPsi-from.logPsi)
	chord := to.logRadius + numeric.Log(share+(1-share)*math.Exp(from.logRadius-to.logRadius))
	chord = min(max(chord, from.logRadius), to.logRadius)
	if n == 1 && !to.hasDensity {
		return chord
	}
	at := func(logX float64) LogLog {
		p.move(gap, logX)
		return LogLogOf(p.logPsi(), p.logTerm(1))
	}
	return SolveLogLog(at, numeric.Log(-logU), chord, from.logRadius, to.logRadius, InverseTolerance)
}

// Dim returns d.
func (g *Table) Dim() int { return g.dim }

// IsDiscrete reports whether the law has atoms only.
func (g *Table) IsDiscrete() bool { return g.density == nil }

// LogPsi is as for generator.Generator.
func (g *Table) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	at := g.newPoint(arena)
	for i, v := range logX {
		at.move(g.gapOf(v), v)
		dst[i] = at.logPsi()
	}
}

// LogInverse is as for generator.Generator.
func (g *Table) LogInverse(dst, logU []float64) {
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

// LogTerms is as for generator.Generator.
func (g *Table) LogTerms(dst [][]float64, first int, logX []float64) {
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

// PointMasses returns the atoms in ascending order.
func (g *Table) PointMasses() []Atom { return g.atoms }

func atomKnot(atom Atom) knot {
	return knot{logRadius: atom.LogRadius, logMass: numeric.Log(atom.Mass)}
}
