// Package likelihood computes the pseudo-log-likelihood of an Archimedean copula
// for ranks that may be tied or censored.
package likelihood

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Function evaluates the pseudo-log-likelihood of rows. A row with k exact
// coordinates and some intervals contributes
//
//	Σ ±|ψ^(k)(s)| / Π |ψ′(x_j)|,
//
// where s = Σ ψ⁻¹(u) runs over the corners of its box, and j over the exact
// coordinates. It belongs to one goroutine.
type Function struct {
	rows    *Rows
	workers int
	g       generator.Generator
	logX    []float64 // by node
	// The edges of the support, and by node the log-variance of ψ⁻¹ if there are any.
	edges       []edge
	logNoise    []float64
	correlation float64 // of those errors, between columns
	tasks       []task
}

const (
	// leastTaskRows fills one vector register, however many corners a row has.
	leastTaskRows = 8
	// cornerError is the relative rounding error of one corner's term, with a margin.
	cornerError = 1e-14
	// latticeSize and latticeMultiplier make a Korobov lattice that is even in two
	// and three dimensions.
	latticeSize, latticeMultiplier = 32, 13
)

// A task is a block of nodes, or of a group's rows. The sums are added in
// order, whatever the number of workers.
type task struct {
	group  *group
	lo, hi int
	sum    float64
}

// New returns the log-likelihood of the rows, as they are at each call.
func New(rows *Rows, workers int) *Function { return &Function{rows: rows, workers: workers} }

// At returns the log-likelihood of g, with the edges of its support blurred. It is
// −Inf if g still rules out a row.
func (l *Function) At(g generator.Generator) float64 {
	l.g, l.logX = g, scratch.Resize(l.logX, len(l.rows.logU))
	if l.edges = findEdges(l.edges[:0], g); len(l.edges) > 0 {
		l.logNoise, l.correlation = scratch.Resize(l.logNoise, len(l.logX)), rankCorrelation(g)
	}
	l.plan(nil, len(l.logX), scratch.Block)
	total := -l.run() - l.rows.logVolume
	for _, group := range l.rows.groups {
		if group != nil {
			l.plan(group, len(group.near[0]), max(scratch.Block>>len(group.far), leastTaskRows))
		}
	}
	if total += l.run(); math.IsNaN(total) || math.IsInf(total, 1) { // ψ′ is 0 at the end of a support
		return math.Inf(-1)
	}
	return total
}

func (l *Function) plan(g *group, n, step int) {
	for lo := 0; lo < n; lo += step {
		l.tasks = append(l.tasks, task{group: g, lo: lo, hi: min(lo+step, n)})
	}
}

func (l *Function) run() (sum float64) {
	if l.workers > 1 {
		parallel.Each(len(l.tasks), l.workers, func(_, i int) { l.do(&l.tasks[i]) })
	}
	for i := range l.tasks {
		if l.workers <= 1 {
			l.do(&l.tasks[i])
		}
		sum += l.tasks[i].sum
	}
	l.tasks = l.tasks[:0]
	return sum
}

func (l *Function) do(t *task) {
	arena := scratch.Get()
	defer arena.Release()
	values := arena.Floats(t.hi - t.lo)
	if t.group == nil {
		logX, uses := l.logX[t.lo:t.hi], l.rows.uses[t.lo:t.hi]
		radius.LogInverseAndSlope(l.g, logX, values, l.rows.logU[t.lo:t.hi])
		if len(l.edges) > 0 {
			l.setNoise(t.lo, t.hi, values)
		}
		if !vmath.Within(values, -math.MaxFloat64, math.MaxFloat64) {
			for i := range values {
				if uses[i] == 0 { // the end of an interval, where ψ′ is not needed
					values[i] = 0
				}
			}
		}
		t.sum = vmath.Dot(values, uses)
		return
	}
	l.logBoxes(values, t.group, t.lo, arena)
	if t.group.weight == nil {
		t.sum = vmath.Sum(values)
	} else {
		t.sum = vmath.Dot(values, t.group.weight[t.lo:t.hi])
	}
}

// logBoxes sets dst to log Σ ±|ψ^(k)(s)| for the group's rows from lo on.
func (l *Function) logBoxes(dst []float64, g *group, lo int, arena *scratch.Arena) {
	n, sides := len(dst), len(g.far)
	fixed := arena.Rows(max(len(g.near)-sides, 1), n)
	vmath.Fill(fixed[0], math.Inf(-1))
	for k, filled := 0, 0; k < len(g.near); k++ {
		if k < g.exact || k >= g.exact+sides {
			vmath.Gather(fixed[filled], l.logX, g.near[k][lo:lo+n])
			filled++
		}
	}
	logFixed := arena.Floats(n)
	vmath.LogSumExp(logFixed, fixed)
	if sides == 0 && len(l.edges) > 0 {
		l.blurPoints(dst, logFixed, g, lo, arena)
		return
	}
	if sides == 0 {
		radius.LogDerivative(l.g, dst, logFixed, g.exact)
		return
	}
	// Corner c takes n places from c·n on; bit j of c picks the far end of side j.
	logS, terms, end := arena.Floats(n<<sides), arena.Floats(n<<sides), arena.Floats(n)
	copy(logS, logFixed)
	for j := range sides {
		for far := 1; far >= 0; far-- {
			vmath.Gather(end, l.logX, [...][]int32{g.near[g.exact+j], g.far[j]}[far][lo:lo+n])
			for c := range 1 << j {
				vmath.LogAddExp(logS[(c+far<<j)*n:], logS[c*n:(c+1)*n], end)
			}
		}
	}
	radius.LogDerivative(l.g, terms, logS, g.exact)
	copy(dst, terms)
	for c := range 1 << sides {
		vmath.AddScaled(terms[c*n:], terms[c*n:(c+1)*n], -1, dst)
	}
	vmath.Expm1(terms, terms)
	for half := len(terms) / 2; half >= n; half /= 2 {
		vmath.AddScaled(terms, terms[:half], -1, terms[half:2*half])
	}
	vmath.Log(end, terms[:n])
	for i, share := range terms[:n] {
		if noise := cornerError * float64(sides) * (1 + math.Abs(dst[i])); share > noise {
			dst[i] += end[i]
		} else if !math.IsInf(dst[i], -1) {
			dst[i] = l.logBoxByLattice(g, lo+i, logFixed[i])
		}
	}
	if len(l.edges) > 0 {
		l.addSpill(dst, logS[:n], logS[len(logS)-n:], g, lo, arena)
	}
}

// logBoxByLattice integrates the density over a box whose corners cancel. The
// model then all but rules the row out, and a rough value serves.
func (l *Function) logBoxByLattice(g *group, row int, logFixed float64) float64 {
	const size = latticeSize
	arena := scratch.Get()
	defer arena.Release()
	work := arena.Rows(5, size)
	logU, logX, logS, logSlope, logValue := work[0], work[1], work[2], work[3], work[4]
	vmath.Fill(logS, logFixed)
	vmath.Fill(logValue, -math.Log(size))
	for j, multiplier := 0, 1; j < len(g.far); j, multiplier = j+1, multiplier*latticeMultiplier%size {
		lo, hi := math.Exp(l.rows.logU[g.far[j][row]]), math.Exp(l.rows.logU[g.near[g.exact+j][row]])
		for i := range logU {
			logU[i] = lo + (hi-lo)*(float64((i*multiplier+j)%size)+0.5)/size
		}
		vmath.Log(logU, logU)
		l.g.LogInverse(logX, logU)
		vmath.LogAddExp(logS, logS, logX)
		radius.LogDerivative(l.g, logSlope, logX, 1)
		vmath.AddScaled(logValue, logValue, -1, logSlope)
		vmath.Affine(logValue, logValue, 1, math.Log(hi-lo))
	}
	radius.LogDerivative(l.g, logSlope, logS, g.exact+len(g.far))
	vmath.AddScaled(logValue, logValue, 1, logSlope)
	for half := size / 2; half > 0; half /= 2 {
		vmath.LogAddExp(logValue, logValue[:half], logValue[half:2*half])
	}
	return logValue[0]
}
