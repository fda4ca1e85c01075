// Package formula makes a generator from a formula for ψ that is written with
// package series, for generator.FromSeries and generator.CheckMonotone. It finds
// the formula's support, kinks and atoms, checks that it is d-monotone, and
// extrapolates it where float64 runs out.
package formula

import (
	"fmt"
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/williamson"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/series"
)

// New returns the generator ψ for dimension d ≥ 2, or an error unless it is
// d-monotone. generator.FromSeries states the limits.
func New(psi Func, d int) (*Generator, error) {
	s, err := analyse(psi, d)
	if err != nil {
		return nil, err
	}
	if s.MaxDim < d {
		return nil, fmt.Errorf("ψ is not %d-monotone, so it gives no copula in dimension %d: %s", d, d, s.fault())
	}
	return &Generator{d, s.shape}, nil
}

// A shape is a user's ψ with what the analysis found out about it.
type shape struct {
	psi    Func
	head   powerHead
	tail   claytonTail
	logEnd float64      // log ψ⁻¹(0)
	kinks  []kink       // ascending
	levels []graphPoint // ascending in x, from the head to the tail or the end
	atoms  []williamson.Atom
	// cancels is set if the tail begins because ψ loses its digits, as 1 − (1 − tiny)
	// does, and not because it underflows.
	cancels bool
}

// A kink lies between left, the last x of one piece, and right, the first
// of the next.
type kink struct{ logX, left, right float64 }

// A Generator evaluates the formula where it is accurate, and extrapolates beyond.
type Generator struct {
	dim int
	shape
}

// Dim returns d.
func (g *Generator) Dim() int { return g.dim }

// PointMasses returns the jumps of ψ^(d−1), in ascending order.
func (g *Generator) PointMasses() []williamson.Atom { return g.atoms }

// Kinks returns the log x at which ψ is not smooth.
func (g *Generator) Kinks() []float64 {
	return lists.Map(g.kinks, func(kink kink) float64 { return kink.logX })
}

// argument returns x, and does not let rounding carry it across a kink.
func (g *shape) argument(logX float64) float64 {
	x := math.Exp(logX)
	next := sort.Search(len(g.kinks), func(i int) bool { return g.kinks[i].logX > logX })
	if next > 0 {
		x = max(x, g.kinks[next-1].right)
	}
	if next < len(g.kinks) {
		x = min(x, g.kinks[next].left)
	}
	return x
}

// LogPsi is as for generator.Generator.
func (g *Generator) LogPsi(dst, logX []float64) {
	for i, v := range logX {
		switch {
		case v >= g.logEnd:
			dst[i] = math.Inf(-1)
		case v > g.tail.logX:
			dst[i] = g.tail.logPsi(v)
		case v < g.head.logX:
			dst[i] = numeric.Log1mExp(g.head.logGap(v))
		default:
			dst[i] = logOfLevel(g.psi(series.Const(g.argument(v))).Value())
		}
	}
}

// logOfLevel returns log ψ for a ψ that rounding may have taken out of [0, 1].
func logOfLevel(psi float64) float64 { return min(0, logOfTerm(psi)) }

// logOfTerm takes for 0 what rounding has made negative or undefined.
func logOfTerm(term float64) float64 {
	if term > 0 {
		return numeric.Log(term)
	}
	return math.Inf(-1)
}

// LogTerms is as for generator.Generator.
func (g *Generator) LogTerms(dst [][]float64, first int, logX []float64) {
	if len(dst) == 0 {
		return
	}
	logT := make([]float64, first+len(dst))
	for i, v := range logX {
		switch {
		case v >= g.logEnd || math.IsInf(v, -1):
			vmath.Fill(logT, math.Inf(-1))
		case v > g.tail.logX:
			g.tailTerms(logT, v)
		case v < g.head.logTrusted || !g.psi.logTerms(logT, first, g.argument(v)) && v < g.head.logX:
			g.head.logTerms(logT, v)
		}
		williamson.ScatterTerms(dst, first, i, logT)
	}
}

// tailAgreement is how closely, as a ratio, the formula's t_1 must match the
// tail's to count as sound. Cancellation misses by far more.
const tailAgreement = 0.01

// tailTerms prefers the user's own terms as long as their t_1 is sound. In high
// order they hold parts of ψ too small for the extrapolated tail to reflect.
func (g *Generator) tailTerms(logT []float64, logX float64) {
	if g.cancels {
		var expected [2]float64
		g.tail.logTerms(expected[:], logX)
		if g.psi.logTerms(logT, 1, math.Exp(logX)) && math.Abs(logT[1]-expected[1]) < tailAgreement {
			return
		}
	}
	g.tail.logTerms(logT, logX)
}
