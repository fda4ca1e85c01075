package aggregate

import (
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// crossingTolerance is in logits, and within the inset of the quadrature's end nodes.
	crossingTolerance = 5e-13
	// grazeCaution allows for a turn that goes further than its parabola says.
	grazeCaution = 2
	// chiefMarks is how many marks at each end of a line always split an integral. Those
	// between are the small, close steps of an empirical margin.
	chiefMarks = 32
)

// A spike is where a line's coordinate X meets an atom of R. The other line's far tail lies
// in a sliver beside it, and blur is the probability by which rounding may misplace its edge.
type spike struct{ amount, blur float64 }

func chief(marks []float64) []float64 {
	if len(marks) <= 2*chiefMarks {
		return marks
	}
	return slices.Concat(marks[:chiefMarks], marks[len(marks)-chiefMarks:])
}

func (p *pair) findBreaks() {
	for j, line := range p.lines {
		for _, x := range line.marks {
			p.breaks[j] = append(p.breaks[j], line.logit(x))
		}
		p.cuts[j] = slices.Concat(logitCuts, chief(p.breaks[j]))
		if line.least < 0 && slices.Contains(line.atoms, 0) { // where the zeros start
			p.cuts[j] = append(p.cuts[j], line.logit(-math.SmallestNonzeroFloat64))
		}
	}
}

// findKinks adds the places at which an Archimedean copula is not smooth.
func (p *pair) findKinks() {
	g := p.law.Generator
	for j, line := range p.lines {
		logits := slices.Clone(p.law.Kinks)
		p.toLogits(j, logits)
		p.cuts[j] = append(p.cuts[j], logits...)
		for i, z := range logits {
			if atom, ok := radius.AtomAt(generator.Atoms(g), p.law.Kinks[i]); ok && g.Dim() == 2 && math.Abs(z) < farLogit {
				p.spikes[j] = append(p.spikes[j], spike{line.amountAt(z), atom.Mass * crossingTolerance * (1 + math.Abs(z))})
			}
		}
	}
	mass := 0.0
	for _, atom := range generator.Atoms(g) {
		mass += atom.Mass
	}
	if g.Dim() == 2 && mass > 1-integralAccuracy {
		p.curves = generator.Atoms(g)
	}
}

// toLogits replaces log ψ⁻¹ of the copula's coordinate by the logit of line j.
func (p *pair) toLogits(j int, x []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logU := arena.Floats(len(x))
	p.law.Generator.LogPsi(logU, x)
	vmath.Log1mExp(x, logU)
	vmath.AddScaled(x, x, -1, logU)
	if !p.flips[j] {
		vmath.Affine(x, x, -1, 0)
	}
	vmath.Clamp(x, x, -farLogit, farLogit)
}

// cutsUpTo returns the first panels of an integral over line j. Under negative or singular
// dependence the integrand can be 0 but for a sliver beside a jump, so these cannot wait
// to be found.
func (p *pair) cutsUpTo(j int, s, top float64) []float64 {
	cuts := append(slices.Clone(p.cuts[j]), top)
	for _, mark := range chief(p.lines[1-j].marks) {
		cuts = append(cuts, p.lines[j].logit(p.boundary(1-j, s, mark)))
	}
	return tidyCuts(cuts, top)
}

func tidyCuts(cuts []float64, top float64) []float64 {
	cuts = slices.DeleteFunc(cuts, func(z float64) bool { return !(z >= -farLogit && z <= top) })
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// middleWithin returns the middle one of the ascending values strictly between a and b, or NaN.
func middleWithin(values []float64, a, b float64) float64 {
	from := sort.Search(len(values), func(i int) bool { return values[i] > min(a, b) })
	to := sort.SearchFloat64s(values, max(a, b))
	if from >= to {
		return math.NaN()
	}
	return values[(from+to)/2]
}

// breakWithin returns a logit of line j between a and b at which the chance of S > s is not
// smooth, or NaN. That is where this line has a jump or kink, or where the boundary meets
// one of the other line, or of the copula.
func (p *pair) breakWithin(j int, s, a, b float64) float64 {
	if z := middleWithin(p.breaks[j], a, b); !math.IsNaN(z) {
		return z
	}
	line := p.lines[j]
	mark := middleWithin(p.lines[1-j].marks, p.boundary(j, s, line.amountAt(a)), p.boundary(j, s, line.amountAt(b)))
	if !math.IsNaN(mark) {
		if z := line.logit(p.boundary(1-j, s, mark)); z > a && z < b {
			return z
		}
	}
	var v [5]float64
	return crossing(p.law.Kinks, a, b, func(z float64) float64 {
		v[4] = z
		p.follow(j, s, v[:1], v[1:2], v[2:3], v[3:4], v[4:])
		return numeric.LogAddExp(v[1], v[2])
	})
}

// crossing returns a place between a and b at which a path crosses one of the ascending edges, or NaN.
func crossing(edges []float64, a, b float64, path func(float64) float64) float64 {
	if len(edges) == 0 {
		return math.NaN()
	}
	edge := middleWithin(edges, path(a), path(b))
	if math.IsNaN(edge) {
		return edge
	}
	if at, ok := numeric.Root(func(x float64) float64 { return path(x) - edge }, a, b, crossingTolerance); ok {
		return at
	}
	return math.NaN()
}

// graze bounds what a panel misses if, between two nodes, a path crosses one of the ascending
// edges and turns back. The integrand is factor times a chance that jumps at the edges.
func graze(z, path, edges, factor []float64) (missed float64) {
	for i := 2; i < len(z); i++ {
		r0, r1, r2 := path[i-2], path[i-1], path[i]
		slope := (r1 - r0) / (z[i-1] - z[i-2])
		bend := ((r2-r1)/(z[i]-z[i-1]) - slope) / (z[i] - z[i-2])
		turn := (z[i-2]+z[i-1])/2 - slope/(2*bend)
		if !(turn > z[i-2] && turn < z[i]) {
			continue
		}
		seen := max(r0, r1, r2)
		if bend > 0 {
			seen = min(r0, r1, r2)
		}
		extreme := r0 + (turn-z[i-2])*(slope+bend*(turn-z[i-1]))
		if !math.IsNaN(middleWithin(edges, seen, seen+grazeCaution*(extreme-seen))) {
			missed += (z[i] - z[i-2]) * math.Abs(factor[i-1])
		}
	}
	return missed
}
