// Package split separates ranks into the radius R and the direction S of an
// Archimedean copula, for the tests and the pictures.
package split

import (
	"math"
	"math/bits"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Fitted is the ability of a refitter to show its last sample to the tests of an
// Archimedean copula.
type Fitted interface {
	// Distance returns ∫(K_n − K)² dw.
	Distance() float64
	// Residual returns K_n − K on a grid, scaled so that its squares add up to all of Distance
	// but the noise within the cells. It is valid until the next call.
	Residual() []float64
	// Split shows all rows, in blocks, once for each completion of their ranks.
	Split(visit Visitor)
}

// A Visitor is shown a sample, with any rotation undone.
type Visitor interface {
	// Ranks is shown steps·rank − 1 for all rows, by column. steps is 2 if there are
	// average ranks, and otherwise 1.
	Ranks(nodes [][]int32, steps int)
	// Block is shown, and may overwrite, Z = P(R > R_i) and V_j = (1 − S_j)^(d−1) for
	// some rows. Under the model each is uniform, and Z is independent of the V_j.
	Block(z []float64, v [][]float64)
}

// A Splitter splits ranks into R and S (section 5.3). Ranks take few values, so
// ψ⁻¹ is tabulated. The zero value is ready, for one goroutine.
type Splitter struct {
	logU, logX []float64
	x          []float64 // empty if some would overflow
	nodes      [][]int32 // into logX, by column
	halves     [][]int32
	survival   survivalTable
}

// Prepare takes the ranks that s.Ranks gave, where s has any rotation undone.
func (p *Splitter) Prepare(g generator.Generator, s *ranked.Sample, ranks [][]int32, distinct bool) {
	n, steps := s.Len(), 1
	p.nodes = ranks
	if !distinct { // average ranks are halves
		if p.halves == nil {
			p.halves = scratch.Grid[int32](s.Dim(), n)
		}
		p.nodes, steps = p.halves, 2
		for j, nodes := range p.nodes {
			for i := range nodes {
				nodes[i] = int32(2*s.Column(j).Rank(i, s.Rule())) - 1
			}
		}
	}
	if len(p.logU) != steps*n {
		p.logU, p.logX = make([]float64, steps*n), make([]float64, steps*n)
		for node := range p.logU {
			p.logU[node] = float64(node+1) / float64(steps*(n+1))
		}
		vmath.Log(p.logU, p.logU)
	}
	for lo := 0; lo < len(p.logU); lo += nodeBlock {
		hi := min(lo+nodeBlock, len(p.logU))
		g.LogInverse(p.logX[lo:hi], p.logU[lo:hi])
	}
	if p.x = p.x[:0]; vmath.Within(p.logX, -safeLog, safeLog) {
		p.x = scratch.Resize(p.x, len(p.logX))
		vmath.Exp(p.x, p.logX)
	}
	if p.survival.usable = false; n >= rowsPerPiece*survivalPieces {
		logDim := math.Log(float64(s.Dim()))
		p.survival.fill(g, p.logX[len(p.logX)-1]+logDim, p.logX[0]+logDim)
	}
}

// safeLog keeps a sum of many values, and their ratios to it, finite.
const safeLog = 650

// nodeBlock is how many sorted values go to a generator at once: many, since
// those without a closed form interpolate.
const nodeBlock = 4 * scratch.Block

// Use takes other ranks, for the generator last prepared. Both sets are distinct.
func (p *Splitter) Use(ranks [][]int32) { p.nodes = ranks }

// Block sets logR, and v[j] to V_j = (1 − S_j)^(d−1) (Proposition 4.4), for the
// rows from lo on.
func (p *Splitter) Block(logR []float64, v [][]float64, lo int) {
	if len(p.x) == 0 {
		for j, column := range v {
			vmath.Gather(column, p.logX, p.nodes[j][lo:lo+len(logR)])
		}
		Separate(logR, v)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	sum := arena.Floats(len(logR))
	clear(sum)
	for j, column := range v {
		vmath.Gather(column, p.x, p.nodes[j][lo:lo+len(logR)])
		vmath.AddScaled(sum, sum, 1, column)
	}
	vmath.Log(logR, sum)
	for _, column := range v {
		vmath.Div(column, column, sum)
	}
	toUniforms(v, sum)
}

// Separate sets logR to the logarithm of the radius, and replaces the columns, which hold
// log ψ⁻¹(u), by V_j.
func Separate(logR []float64, v [][]float64) {
	vmath.LogSumExp(logR, v)
	for _, column := range v {
		vmath.AddScaled(column, column, -1, logR)
		vmath.Exp(column, column)
	}
	arena := scratch.Get()
	defer arena.Release()
	toUniforms(v, arena.Floats(len(logR)))
}

// toUniforms replaces each S_j by (1 − S_j)^(d−1), by repeated squaring.
func toUniforms(v [][]float64, base []float64) {
	power := uint(len(v) - 1)
	for _, column := range v {
		if vmath.Affine(column, column, -1, 1); power&(power-1) != 0 {
			copy(base, column)
		}
		for bit := bits.Len(power) - 2; bit >= 0; bit-- {
			if vmath.Mul(column, column, column); power>>bit&1 == 1 {
				vmath.Mul(column, column, base)
			}
		}
	}
}

// Visit shows the rows to the visitor, under the generator last prepared.
func (p *Splitter) Visit(g generator.Generator, visit Visitor) {
	visit.Ranks(p.nodes, len(p.logU)/len(p.nodes[0]))
	for lo, n := 0, len(p.nodes[0]); lo < n; lo += scratch.Block {
		arena, rows := scratch.Get(), min(scratch.Block, n-lo)
		logR, z, v := arena.Floats(rows), arena.Floats(rows), arena.Rows(len(p.nodes), rows)
		p.Block(logR, v, lo)
		if p.survival.usable {
			p.survival.lookUp(z, logR)
		} else {
			radius.Survival(g, z, logR)
		}
		visit.Block(z, v)
		arena.Release()
	}
}
