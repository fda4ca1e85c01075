package fitting

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// likelihood evaluates the pseudo-log-likelihood of rows.
type likelihood struct {
	rows    *rows
	workers int
	g       generator.Generator
	logX    []float64 // by node
	parts   []float64 // sums by block, added in order whatever the workers
}

// at returns the log-likelihood of g: −Inf if g rules out a row.
func (l *likelihood) at(g generator.Generator) float64 {
	l.g, l.logX = g, scratch.Resize(l.logX, len(l.rows.logU))
	margins := l.sum(len(l.logX), (*likelihood).nodeBlock)
	if total := l.sum(len(l.rows.points[0]), (*likelihood).pointBlock) - margins; !math.IsNaN(total) {
		return total
	}
	return math.Inf(-1)
}

func (l *likelihood) sum(n int, block func(l *likelihood, lo, hi int) float64) float64 {
	l.parts = scratch.Resize(l.parts, (n+scratch.Block-1)/scratch.Block)
	parallel.Each(len(l.parts), l.workers, func(_, b int) {
		l.parts[b] = block(l, b*scratch.Block, min((b+1)*scratch.Block, n))
	})
	return vmath.Sum(l.parts)
}

func (l *likelihood) nodeBlock(lo, hi int) float64 {
	arena := scratch.Get()
	defer arena.Release()
	logSlope := arena.Floats(hi - lo)
	l.g.LogInverse(l.logX[lo:hi], l.rows.logU[lo:hi])
	radius.LogDerivative(l.g, logSlope, l.logX[lo:hi], 1)
	return vmath.Dot(logSlope, l.rows.uses[lo:hi])
}

func (l *likelihood) pointBlock(lo, hi int) float64 {
	arena := scratch.Get()
	defer arena.Release()
	logX, logSum := arena.Rows(len(l.rows.points), hi-lo), arena.Floats(hi-lo)
	for j, nodes := range l.rows.points {
		vmath.Gather(logX[j], l.logX, nodes[lo:hi])
	}
	vmath.LogSumExp(logSum, logX)
	radius.LogDerivative(l.g, logX[0], logSum, len(logX))
	return vmath.Sum(logX[0])
}
