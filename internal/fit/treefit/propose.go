package treefit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A proposal draws the particles of a group's leaves from a copula, one leaf after another,
// each inside its interval and given all that is known or drawn so far. With k values
// known, whose ψ⁻¹ sum to s, the next has the survival function |ψ^(k)(s + x)| / |ψ^(k)(s)|.
// A particle's weight·c is then a product of conditional probabilities, which varies little.
type proposal struct {
	*group
	link   kendalltree.Link
	logSum []float64 // s, by entry
	known  []int     // k, by box
	curves map[int]*derivativeCurve
}

// propose returns the group of the children with particles that suit c, and copulas near it.
func (l *layout) propose(children []*branch, c *copula.Copula) *group {
	g := l.newGroup(children)
	if !g.hasIntervals() {
		return g
	}
	g.logWeight = make([]float64, l.entries())
	p := proposal{g, linkOf(c), make([]float64, l.entries()), slices.Repeat([]int{len(children)}, l.boxes), map[int]*derivativeCurve{}}
	p.addKnown()
	for j, child := range children {
		if len(child.intervals.boxes) > 0 {
			p.drawLeaf(j)
		}
	}
	return g
}

// addKnown sums ψ⁻¹ over the values that are points or come from other nodes.
func (p *proposal) addKnown() {
	arena := scratch.Get()
	defer arena.Release()
	logSum := p.logSum[p.points:]
	logX, spare := arena.Floats(len(logSum)), arena.Floats(len(logSum))
	vmath.Fill(logSum, math.Inf(-1))
	for j, child := range p.children {
		if child.isLeaf() { // its points are the same in every particle
			p.link.G.LogInverse(logX[:p.boxes], p.link.Unrotated(spare[:p.boxes], child.logV[p.points:p.rows()], j))
			for _, box := range child.intervals.boxes {
				logX[box] = math.Inf(-1)
				p.known[box]--
			}
			for at := p.boxes; at < len(logX); at += p.boxes {
				copy(logX[at:], logX[:p.boxes])
			}
		} else {
			p.link.G.LogInverse(logX, p.link.Unrotated(spare, child.logV[p.points:], j))
		}
		vmath.LogAddExp(logSum, logSum, logX)
	}
}

// A side is the intervals of one leaf as those of x = ψ⁻¹(u), from near to far.
type side struct {
	intervals
	child                     int
	logNear, logFar, logWidth []float64
}

func (p *proposal) drawLeaf(j int) {
	own := p.children[j].intervals
	rows := scratch.Grid[float64](5, len(own.boxes))
	s, logUpper, logLower := side{own, j, rows[0], rows[1], rows[2]}, own.logHi, own.logLo
	vmath.AddScaled(s.logWidth, logLower, -1, logUpper)
	vmath.Log1mExp(s.logWidth, s.logWidth)
	vmath.AddScaled(s.logWidth, s.logWidth, 1, logUpper)
	if p.link.Rotation.Flips(j) {
		logUpper, logLower = rows[3], rows[4]
		vmath.Log1mExp(logUpper, own.logLo)
		vmath.Log1mExp(logLower, own.logHi)
	}
	p.link.G.LogInverse(s.logNear, logUpper)
	p.link.G.LogInverse(s.logFar, logLower)
	p.values[j] = slices.Clone(p.values[j])
	byKnown := make([][]int32, len(p.children))
	for i, box := range own.boxes {
		byKnown[p.known[box]] = append(byKnown[p.known[box]], int32(i))
		p.known[box]++
	}
	for k, alike := range byKnown {
		for some := range slices.Chunk(alike, max(scratch.Block/p.particles, 1)) {
			p.draw(s, some, k)
		}
	}
}

// leastDrop is the share by which the survival function must fall over an interval for the
// curve to place draws inside it. Otherwise the uniform particles stay, with the weight 1.
const leastDrop = 1e-3

// draw draws the particles of some of the side's intervals, whose boxes have k values known.
func (p *proposal) draw(s side, some []int32, k int) {
	arena, g := scratch.Get(), p.link.G
	defer arena.Release()
	rows := arena.Rows(9, len(some)*p.particles)
	logSum, near, far, share, atNear, drop, logX, weight, work := rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], rows[8]
	for n, i := range some {
		entry, logNear, logFar, logWidth := p.entry(int(s.boxes[i]), 0), s.logNear[i], s.logFar[i], s.logWidth[i]
		copy(share[n*p.particles:], s.variates[int(i)*p.particles:][:p.particles])
		for at := n * p.particles; at < (n+1)*p.particles; at, entry = at+1, entry+p.boxes {
			logSum[at], near[at], far[at], weight[at] = p.logSum[entry], logNear, logFar, -logWidth
		}
	}
	vmath.LogAddExp(work, logSum, near)
	radius.LogDerivative(g, atNear, work, k)
	vmath.LogAddExp(work, logSum, far)
	radius.LogDerivative(g, drop, work, k)
	vmath.AddScaled(drop, drop, -1, atNear)
	vmath.Expm1(drop, drop) // minus the share that is lost over the interval

	vmath.Mul(work, drop, share)
	vmath.Log1p(work, work)
	vmath.AddScaled(work, work, 1, atNear)
	if p.curves[k] == nil {
		p.curves[k] = newDerivativeCurve(g, k)
	}
	p.curves[k].invert(logX, work) // log(s + x)
	vmath.AddScaled(work, logSum, -1, logX)
	vmath.Clamp(work, work, math.Inf(-1), 0) // the curve is not exact
	vmath.Log1mExp(work, work)
	vmath.AddScaled(logX, logX, 1, work)
	for at, x := range logX {
		if logX[at] = min(max(x, near[at]), far[at]); !numeric.Finite(logX[at]) {
			logX[at], drop[at] = 0, 0 // outside the support; a generator must not be given NaN
		}
	}

	// The weight is the interval's conditional probability, over its width and the conditional density.
	vmath.Affine(work, drop, -1, 0)
	vmath.Log(work, work)
	vmath.AddScaled(weight, weight, 1, work)
	vmath.AddScaled(weight, weight, 1, atNear)
	radius.LogDerivative(g, work, logX, 1)
	vmath.AddScaled(weight, weight, 1, work)
	total, logV := near, far
	vmath.LogAddExp(total, logSum, logX)
	radius.LogDerivative(g, work, total, k+1)
	vmath.AddScaled(weight, weight, -1, work)
	p.link.Child(logV, logX, s.child)

	values := p.values[s.child]
	for n, i := range some {
		for particle := range p.particles {
			at, entry := n*p.particles+particle, p.entry(int(s.boxes[i]), particle)
			if drop[at] < -leastDrop && math.Abs(weight[at]) < math.MaxFloat64 {
				values[entry], p.logSum[entry] = logV[at], total[at]
				p.logWeight[entry] += weight[at]
				continue
			}
			g.LogInverse(logX[:1], p.link.Unrotated(work[:1], values[entry:entry+1], s.child))
			p.logSum[entry] = numeric.LogAddExp(logSum[at], logX[0])
		}
	}
}
