package margin

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A costlyLaw is a positive law whose tails take a continued fraction, and whose
// quantiles take several. Its slice forms go through [tables].
type costlyLaw interface {
	law
	// logQuantile returns log(quantile/unitOfLogs).
	logQuantile(p, rest float64) float64
	unitOfLogs() float64
}

// tables interpolates between log x and the log-odds, in both directions. Both curves
// are smooth and close to straight. Pieces are built on first use.
type tables struct {
	law                costlyLaw
	forward, backward  numeric.Interpolant
	once               sync.Once
	median, logsPerArg float64
}

const (
	// An interpolant covers 16 on each side of tableCentre.
	tableCentre = -6
	// oddsPerArg makes the quantiles' table reach odds of e^±40, which is 4·10⁻¹⁸.
	oddsPerArg = 2.5
)

func newTables(l law) *tables {
	if _, closed := l.(hazardLaw); !closed {
		if costly, ok := l.(costlyLaw); ok {
			return &tables{law: costly}
		}
	}
	return nil
}

func (t *tables) quantiles(dst, p, rest, spare []float64) {
	vmath.Div(spare, p, rest)
	vmath.Log(spare, spare)
	vmath.Affine(spare, spare, 1/oddsPerArg, tableCentre)
	t.backward.Apply(dst, spare, func(arg float64) float64 {
		odds := (arg - tableCentre) * oddsPerArg
		p, rest := 1/(1+math.Exp(-odds)), 1/(1+math.Exp(odds))
		if p == 0 || rest == 0 {
			return math.Copysign(math.Inf(1), odds)
		}
		return t.law.logQuantile(p, rest)
	})
	vmath.Affine(dst, dst, 1, math.Log(t.law.unitOfLogs()))
	vmath.Exp(dst, dst)
}

func (t *tables) tails(cdf, survival, x []float64) {
	t.once.Do(func() {
		// One unit of the table is half the distance from the median to the upper decile.
		t.median = t.law.quantile(0.5, 0.5)
		t.logsPerArg = (t.law.logQuantile(0.9, 0.1) - t.law.logQuantile(0.5, 0.5)) / 2
	})
	// A law that spans more than this would lose digits on the way through the table.
	const widest = 20
	if !(t.median > smallest && t.median < largest && t.logsPerArg > 0 && t.logsPerArg < widest) {
		for i, v := range x {
			cdf[i], survival[i] = tailsOf(t.law, v)
		}
		return
	}
	vmath.Clamp(cdf, x, 0, math.Inf(1))
	logRatios(cdf, cdf, t.median, 1/t.logsPerArg)
	vmath.Affine(cdf, cdf, 1, tableCentre)
	t.forward.Apply(cdf, cdf, func(arg float64) float64 {
		lower, upper := logTailsOf(t.law, scaled(t.median, (arg-tableCentre)*t.logsPerArg))
		return upper - lower
	})
	vmath.Exp(cdf, cdf)
	for i, against := range cdf {
		cdf[i], survival[i] = 1/(1+against), 1/(1+1/against)
	}
}
