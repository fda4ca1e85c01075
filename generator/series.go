package generator

import (
	"fmt"
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/series"
)

// FromSeries returns the generator ψ for dimension d, or an error unless
// CheckMonotone finds ψ to be d-monotone. It takes well under a millisecond in
// low dimension, so a Family's Build may call it.
//
// psi must be safe for concurrent use, and may branch on x.Value(). The support
// ends where psi first reaches 0, and what psi returns from there on is
// ignored, so (1 − x)³ needs no positive part. Jumps of ψ^(d−1) become Atoms.
//
// The results are as accurate as psi is in float64, typically to 10⁻¹², with
// these limits:
//
//   - Near u = 1, 1 − u has the absolute error of psi, so its relative error
//     grows to about 10⁻⁷ at 1 − u = 10⁻⁹.
//   - Cancellation in psi costs digits: use Expm1 and Log1p. In high order the
//     series arithmetic may cancel too: 1/(e^x − θ) does so from about d = 15,
//     and e^(−x)/(1 − θe^(−x)) does not. Where a term's error passes 10⁻⁴, psi
//     is refused. Each evaluation takes time of order d².
//   - psi is not used for x outside [10⁻²⁸⁰, 10²⁸⁰], for ψ under 10⁻²⁵⁰, or
//     where its rounding errors hide its slope. There ψ is continued by a power
//     of x towards 0, and by a Clayton generator towards ∞. That is exact for
//     Clayton, but an approximation for others at very strong dependence, such
//     as Gumbel above θ = 50, where the built-in families stay exact.
//   - A formula that loses ψ(0) = 1 to rounding is refused, as Frank's usual one
//     is above θ = 20. A fit stays among the parameters that Build accepts.
func FromSeries(psi func(x series.Series) series.Series, d int) (Generator, error) {
	s, err := surveySeries(psi, d)
	if err != nil {
		return nil, err
	}
	if s.MaxDim < d {
		return nil, fmt.Errorf("ψ is not %d-monotone, so it gives no copula in dimension %d: %s", d, d, s.fault())
	}
	return &seriesGenerator{dimension(d), s.seriesShape}, nil
}

// A seriesShape is a user's ψ with what a survey found out about it.
type seriesShape struct {
	psi    seriesFunc
	head   powerHead
	tail   claytonTail
	logEnd float64       // log ψ⁻¹(0)
	kinks  []seriesKink  // ascending
	levels []seriesLevel // ascending in x, from the head to the tail or the end
	atoms  []Atom
	// cancels is set if the tail begins because ψ loses its digits, as 1 − (1 − tiny)
	// does, and not because it underflows.
	cancels bool
}

// A seriesKink lies between left, the last x of one piece, and right, the first
// of the next.
type seriesKink struct{ logX, left, right float64 }

type seriesGenerator struct {
	dimension
	seriesShape
}

func (g *seriesGenerator) Atoms() []Atom { return g.atoms }

func (g *seriesGenerator) Kinks() []float64 {
	logX := make([]float64, len(g.kinks))
	for i, kink := range g.kinks {
		logX[i] = kink.logX
	}
	return logX
}

// argument returns x, and does not let rounding carry it across a kink.
func (g *seriesShape) argument(logX float64) float64 {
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

func (g *seriesGenerator) LogPsi(dst, logX []float64) {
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

func (g *seriesGenerator) LogTerms(dst [][]float64, first int, logX []float64) {
	if len(dst) == 0 {
		return
	}
	logT := make([]float64, first+len(dst))
	for i, v := range logX {
		switch {
		case v >= g.logEnd || math.IsInf(v, -1):
			for k := range logT {
				logT[k] = math.Inf(-1)
			}
		case v > g.tail.logX:
			g.tailTerms(logT, v)
		case v < g.head.logTrusted || !g.psi.logTerms(logT, first, g.argument(v)) && v < g.head.logX:
			g.head.logTerms(logT, v)
		}
		for j, row := range dst {
			row[i] = logT[first+j]
		}
	}
}

// tailTerms prefers the user's own terms as long as their t_1 is sound. In high
// order they hold parts of ψ too faint for the tail to know of.
func (g *seriesGenerator) tailTerms(logT []float64, logX float64) {
	if g.cancels {
		var expected [2]float64
		g.tail.logTerms(expected[:], logX)
		if g.psi.logTerms(logT, 1, math.Exp(logX)) && math.Abs(logT[1]-expected[1]) < 0.01 {
			return
		}
	}
	g.tail.logTerms(logT, logX)
}
