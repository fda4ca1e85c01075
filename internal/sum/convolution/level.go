package convolution

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

const (
	// overhang is how far outside its window a VaR is still looked for, so that one
	// near an end shows its whole error.
	overhang = 1.05
	// nearZero is the part of an amount above the origin to which the tolerance
	// applies where negative lines make the figure itself cancel.
	nearZero = 0.01
)

// A level is the target for the VaR, the TVaR and the shares at one probability.
type level struct {
	tail     float64 // 1 − p
	allocate bool
	from, to float64 // where the VaR is expected
	done     bool
	result   aggregate.Level
}

var _ target = (*level)(nil)

func (l *level) needs() need { return need{l.from, l.to, l.tail, l.allocate} }

// quantile returns the least x near the window with P(S > x) ≤ tail, or the end
// beyond which it lies.
func (v *view) quantile(tail float64) float64 {
	from, to := v.from/overhang, v.to*overhang
	_, atoms, _ := v.split(from)
	i := sort.Search(len(atoms), func(i int) bool { return atoms[i].value > to || v.exceeds(atoms[i].value) <= tail })
	if i > 0 {
		from = atoms[i-1].value
	}
	if i < len(atoms) && atoms[i].value <= to {
		if to = atoms[i].value; v.exceeds(to)+atoms[i].mass > tail {
			return to
		}
	}
	if x, ok := numeric.Root(func(x float64) float64 { return v.exceeds(x) - tail }, from, to, sameAtom*to); ok {
		return x
	}
	if v.exceeds(from) <= tail {
		return from
	}
	return to
}

// read gives the VaR above the origin, the TVaR, and the share of each different line.
func (l *level) read(v *view) []reading {
	x := v.quantile(l.tail)
	at, _, _ := v.split(x)
	doubt, graininess := v.noise(v.exceedance, x, 1), v.graininess(x)
	reach := func(doubt float64) float64 {
		if doubt == 0 {
			return 0
		}
		return max(v.quantile(l.tail-doubt)-x, x-v.quantile(l.tail+doubt))
	}
	valueAtRisk := reading{value: x, noise: reach(doubt) + sameAtom*x, grain: reach(graininess) + v.grain.spacing}
	if at == nil || graininess > 0 {
		valueAtRisk.scale = max(math.Abs(v.origin+x), nearZero*x)
	}
	figure := func(origin, above, noise float64) reading {
		if math.IsInf(above, 1) {
			return reading{value: above}
		}
		return reading{
			value: origin + above, scale: max(math.Abs(origin+above), nearZero*above),
			noise: noise/l.tail + marginRounding*math.Abs(above),
		}
	}
	readings := []reading{valueAtRisk, figure(v.origin, x+(v.netStopLoss(x)+v.beyondPivots())/l.tail, v.noise(v.stopLoss, x, v.top)+marginRounding*v.totalExcess())}
	if !l.allocate {
		return readings
	}
	partOfAtom := 0.0
	if at != nil && at.mass > 0 {
		partOfAtom = (l.tail - v.exceeds(x)) / at.mass
	}
	for j, line := range v.lines {
		share := v.netShare(j, x) + v.beyondPivot(j)
		if at != nil {
			share += partOfAtom * at.moments[j]
		}
		// A doubt about the VaR's place moves outcomes in which the line is about its share.
		noise := v.noise(v.shares[j], x, v.meanAbovePivot(j)) + doubt*min(math.Abs(share)/l.tail, x) + marginRounding*math.Abs(v.excess[j])
		r := figure(line.origin, max(share, 0)/l.tail, noise)
		r.grain = graininess / l.tail * math.Sqrt(x*min(math.Abs(share)/l.tail, x))
		readings = append(readings, r)
	}
	return readings
}

// accept keeps the figures if the VaR was in the window, and otherwise looks further.
func (l *level) accept(w *window, figures []aggregate.Value) {
	const stride = widestWindow / expectedWithin
	switch x := figures[0].Value; {
	case x < w.from:
		l.from, l.to = x/stride, x*expectedWithin
	case x > w.to:
		l.from, l.to = x/expectedWithin, x*stride
	default:
		figures[0].Value += w.origin
		l.finish(w.model, figures)
	}
}

// finish takes the VaR, the TVaR, and with allocation the share of each different line.
func (l *level) finish(m *model, figures []aggregate.Value) {
	l.done, l.result = true, aggregate.Level{VaR: figures[0], TVaR: figures[1]}
	if l.allocate {
		l.result.Euler = lists.Map(m.lineOf, func(j int) aggregate.Value { return figures[2+j] })
	}
}

// finishAtEnd takes a VaR that is the least or the greatest value of the sum, given
// each line's share above its origin.
func (l *level) finishAtEnd(m *model, x float64, share func(*line) float64) {
	figures := []aggregate.Value{rounded(m.origin + x), rounded(m.origin + m.total(share))}
	for _, line := range m.lines {
		figures = append(figures, rounded(line.origin+share(line)))
	}
	l.finish(m, figures)
}
