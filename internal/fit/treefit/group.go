package treefit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// A group is the children of one node, as a weighted sample. The node's likelihood for a
// box is the mean over its particles of weight·c(values), for any copula c.
type group struct {
	*layout
	children  []*branch
	values    [][]float64 // log v, by child and entry
	logWeight []float64   // by entry; nil if the leaves' particles are uniform
}

func (l *layout) newGroup(children []*branch) *group {
	return &group{layout: l, children: children, values: lists.Map(children, func(child *branch) []float64 { return child.logV })}
}

// hasIntervals reports whether a leaf among the children has any.
func (g *group) hasIntervals() bool {
	return slices.ContainsFunc(g.children, func(child *branch) bool { return len(child.intervals.boxes) > 0 })
}

// A view is a group with a rotation undone. Ranks repeat, so it holds each value once.
type view struct {
	shape
	logU      []float64
	index     [][]int32 // into logU, by child and entry
	logWeight []float64
}

// whole returns the view of all entries.
func (g *group) whole(r copula.Rotation) *view {
	v := g.view(r, g.shape, 1)
	v.logWeight = g.logWeight
	return v
}

// completion returns the view of about so many rows of one completion, as if they were points.
func (g *group) completion(r copula.Rotation, rows int) *view {
	stride := max(g.rows()/rows, 1)
	return g.view(r, shape{points: g.rows() / stride}, stride)
}

func (g *group) view(r copula.Rotation, s shape, stride int) *view {
	v := &view{shape: s, index: scratch.Grid[int32](len(g.values), s.entries())}
	// A table with a slot for each hash catches most repeats, and a miss costs only time.
	bits := 2 + math.Ilogb(float64(s.rows()))
	last := make([]int32, 2<<bits)
	start := 0 // of the values that are flipped alike
	v.logU = make([]float64, 0, g.distinctAtMost(s))
	for j, values := range g.values {
		index, hashed := v.index[j], s.entries()
		if g.children[j].isLeaf() { // its later particles repeat the first, or are new draws
			hashed = s.rows()
		}
		for at := range hashed {
			value := values[at*stride]
			if at >= s.rows() && v.logU[index[at-s.boxes]] == value {
				index[at] = index[at-s.boxes]
				continue
			}
			slot := &last[math.Float64bits(value)*0x9e3779b97f4a7c15>>(63-bits)]
			if int(*slot) <= start || v.logU[*slot-1] != value {
				v.logU = append(v.logU, value)
				*slot = int32(len(v.logU))
			}
			index[at] = *slot - 1
		}
		for at := hashed; at < len(index); at += s.boxes {
			copy(index[at:], index[s.points:hashed])
			for _, box := range g.children[j].intervals.boxes {
				index[at+int(box)], v.logU = int32(len(v.logU)), append(v.logU, values[at+int(box)])
			}
		}
		if j == len(g.values)-1 || r.Flips(j) != r.Flips(j+1) {
			if r.Flips(j) {
				kendalltree.Flip(v.logU[start:], v.logU[start:])
			}
			start = len(v.logU)
		}
	}
	return v
}

// distinctAtMost bounds the number of values in a view.
func (g *group) distinctAtMost(s shape) (count int) {
	for _, child := range g.children {
		if child.isLeaf() {
			count += min(s.rows()+len(child.intervals.variates), s.entries())
		} else {
			count += s.entries()
		}
	}
	return count
}

// evaluate returns log R and log(weight·c) at each entry, in the arena.
func (v *view) evaluate(g generator.Generator, arena *scratch.Arena) (logR, logTerm []float64) {
	logX, logSlope := arena.Floats(len(v.logU)), arena.Floats(len(v.logU))
	for lo := 0; lo < len(logX); lo += scratch.Block {
		hi := min(lo+scratch.Block, len(logX))
		g.LogInverse(logX[lo:hi], v.logU[lo:hi])
		radius.LogDerivative(g, logSlope[lo:hi], logX[lo:hi], 1)
	}
	logR, logTerm = arena.Floats(v.entries()), arena.Floats(v.entries())
	for lo := 0; lo < len(logR); lo += scratch.Block {
		hi, own := min(lo+scratch.Block, len(logR)), scratch.Get()
		columns, term := own.Rows(len(v.index), hi-lo), logTerm[lo:hi]
		for j, column := range columns {
			vmath.Gather(column, logX, v.index[j][lo:hi])
		}
		vmath.LogSumExp(logR[lo:hi], columns)
		radius.LogDerivative(g, term, logR[lo:hi], len(columns))
		for _, index := range v.index {
			vmath.Gather(columns[0], logSlope, index[lo:hi])
			vmath.AddScaled(term, term, -1, columns[0])
		}
		own.Release()
	}
	if v.logWeight != nil {
		vmath.AddScaled(logTerm, logTerm, 1, v.logWeight)
	}
	radius.ZeroOutsideSupport(logTerm)
	return logR, logTerm
}

// total returns the log-likelihood, and for each box the logarithm of the sum of its terms.
func (v *view) total(logTerm []float64, arena *scratch.Arena) (logLik float64, logSums []float64) {
	logLik = vmath.Sum(logTerm[:v.points])
	if v.boxes > 0 {
		byParticle := make([][]float64, v.particles)
		for particle := range byParticle {
			byParticle[particle] = logTerm[v.entry(0, particle):][:v.boxes]
		}
		logSums = arena.Floats(v.boxes)
		vmath.LogSumExp(logSums, byParticle)
		logLik += vmath.Sum(logSums) - float64(v.boxes)*math.Log(float64(v.particles))
	}
	if !(logLik < math.Inf(1)) { // ψ′ is 0 at the end of a support
		logLik = math.Inf(-1)
	}
	return logLik, logSums
}

// logLik returns what the node adds to the log-likelihood of its children.
func (v *view) logLik(g generator.Generator) float64 {
	arena := scratch.Get()
	defer arena.Release()
	_, logTerm := v.evaluate(g, arena)
	logLik, _ := v.total(logTerm, arena)
	return logLik
}

func linkOf(c *copula.Copula) kendalltree.Link {
	return kendalltree.Link{G: radius.Preferred(c.Generator()), Rotation: rotation.Rotation(c.Family().Rotation)}
}

// leastComplement is a 1 − K that the subtraction still gives to five digits.
const leastComplement = 1e-10

// join returns the node of the children under the copula, whose view v is. kept says from which
// entry of the group each of its own comes.
func (g *group) join(v *view, c *copula.Copula) (b *branch, kept []int32) {
	arena := scratch.Get()
	defer arena.Release()
	link := linkOf(c)
	logR, logTerm := v.evaluate(link.G, arena)
	logLik, logSums := v.total(logTerm, arena)
	b = &branch{logV: make([]float64, g.entries()), columns: columnsOf(g.children), logLik: logLik, children: g.children, model: c}
	for _, child := range g.children {
		b.logLik += child.logLik
	}
	kept = g.resample(logTerm, logSums, random.New(g.seed, resampling, b.columns[0]+len(g.leaves)*len(b.columns)))
	vmath.Gather(logTerm, logR, kept)
	for lo := 0; lo < len(kept); lo += scratch.Block {
		hi := min(lo+scratch.Block, len(kept))
		// Where the integral for 1 − K fails, V counts as 1, which is within leastComplement.
		_ = link.Value(b.logV[lo:hi], logTerm[lo:hi], leastComplement)
	}
	return b, kept
}

// resample makes the particles of each box equally likely, by systematic resampling, and
// shuffles them so that they pair up at random with those of other branches.
func (s shape) resample(logTerm, logSums []float64, rng *random.Stream) (kept []int32) {
	kept = lists.Indices[int32](s.entries())
	for particle := 0; particle < s.particles && s.boxes > 0; particle++ {
		share := logTerm[s.entry(0, particle):][:s.boxes]
		vmath.AddScaled(share, share, -1, logSums)
		vmath.Exp(share, share)
	}
	picks := make([]int32, s.particles)
	for box := range s.boxes {
		from, offset := 0, rng.Uniform()
		reached := logTerm[s.entry(box, 0)]
		for k := range picks {
			for reached*float64(s.particles) < float64(k)+offset && from < s.particles-1 {
				from++
				reached += logTerm[s.entry(box, from)]
			}
			picks[k] = int32(s.entry(box, from))
		}
		rng.Shuffle(picks)
		for particle, pick := range picks {
			kept[s.entry(box, particle)] = pick
		}
	}
	return kept
}
