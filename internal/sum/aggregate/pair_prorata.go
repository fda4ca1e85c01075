package aggregate

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// innerPart is the part of the tolerance that the inner integrals may use up.
	innerPart = 0.1
	// maxInnerSplits is enough for one steep rise, and keeps the nested work bounded.
	maxInnerSplits = 40
	// shareRange is the range of log x beyond which the share 1 − A/x has no digit left to gain.
	shareRange = 37
	// roughTolerance is for a figure that only sets the scale of an error.
	roughTolerance = 0.1
)

// quietLosses returns the range of e = loss − A over which S ≤ s, if the expense before
// sharing is y. The share is e/(e + A) for 0 < e ≤ L. The range starts at −∞ unless s < 0,
// and is empty if it ends there.
func (p *pair) quietLosses(s, y float64) (from, to float64) {
	cover, never := p.lines[0].layer(), math.Inf(-1)
	a := cover.Attachment
	if p.expenseOnly { // e·y/(e + A) ≤ s
		edge := math.Inf(1)
		if share := s / y; share < 1 && (s >= 0 && y > 0 || s < 0 && y < 0) {
			edge = a * share / (1 - share)
		}
		from, to = never, edge
		if s < 0 {
			from, to = edge, math.Inf(1)
		}
	} else { // e² + 2·half·e − s·A ≤ 0
		half, mean := (a+y-s)/2, math.Sqrt(math.Abs(s))*math.Sqrt(a)
		switch {
		case s >= 0 && half > 0:
			from, to = never, mean*(mean/(half+math.Hypot(half, mean)))
		case s >= 0:
			from, to = never, math.Hypot(half, mean)-half
		case -half <= mean || math.IsInf(s, -1):
			return never, never
		default:
			to = math.Sqrt(-half-mean)*math.Sqrt(mean-half) - half
			from = mean * mean / to
		}
	}
	if from >= cover.Limit {
		return never, never
	}
	if to >= cover.Limit {
		to = math.Inf(1)
	}
	return from, to
}

// expenseMoment returns E[min(Y₁, ceiling); S > s] for an expense that is shared pro rata.
// That takes an integral over the loss inside the one over the expense. An expense with an
// infinite mean is taken to keep it, if the loss can reach its cover.
func (p *pair) expenseMoment(s, ceiling, tolerance float64) Value {
	loss, expense := p.lines[0], p.lines[1]
	if loss.most <= 0 {
		return Value{}
	}
	if math.IsInf(expense.between(0, ceiling).Value, 1) {
		return unbounded
	}
	if p.curves != nil {
		return p.expenseMomentOnCurves(s, ceiling, tolerance)
	}
	// Inner integrals far below their mean need no relative accuracy.
	negligible := innerPart * innerPart * tolerance * p.chance(max(s, 0), relative(roughTolerance)).Value
	allowed := func(value float64) float64 { return max(innerPart*tolerance, integralAccuracy)*value + negligible }
	meanShare := func(y, logX float64) Value {
		most := 1.0
		if y > ceiling {
			most = ceiling / y
		}
		from, to := p.quietLosses(s, y)
		share := p.shareAbove(to, most, logX, allowed)
		if !math.IsInf(from, -1) {
			share = share.plus(1, p.shareAbove(0, most, logX, allowed)).plus(-1, p.shareAbove(from, most, logX, allowed))
		}
		return share
	}
	rows := scratch.Grid[float64](4, numeric.PanelNodes)
	x, logX, density, errs := rows[0], rows[1], rows[2], rows[3]

	// With a tail index next to 1, some of the mean lies beyond the last logit, where the
	// share has all but settled.
	var beyond Value
	if rest := expense.momentAbove(expense.amountAt(farLogit), ceiling); rest.Value > negligible*integralAccuracy && math.IsInf(ceiling, 1) {
		p.place(1, x[:2], logX[:2], density[:2], []float64{farLogit / 2, farLogit})
		before, last := meanShare(expense.pays(x[0]), logX[0]), meanShare(expense.pays(x[1]), logX[1])
		beyond = Value{last.Value, last.Error + math.Abs(last.Value-before.Value)}.times(rest.Value)
	}
	quadrature := p.over(1, s, farLogit, expense.sizeAt(ceiling), func(value float64) float64 { return tolerance * math.Abs(value+beyond.Value) })
	value, err := quadrature.ClenshawCurtis(func(dst, z []float64) numeric.Unseen {
		p.place(1, x, logX, density, z)
		for i := range z {
			var part Value
			if y := expense.pays(x[i]); y != 0 {
				part = meanShare(y, logX[i]).times(y * density[i])
			}
			dst[i], errs[i] = part.Value, part.Error
		}
		return numeric.Unseen{Noise: errs}
	})
	return beyond.plus(1, Value{value, err + integralAccuracy*math.Abs(value)})
}

// shareAbove returns E[min(share, most); loss > A + e], given the expense at logGiven. The
// share is 1 − e^(−t) at t = log(loss/A), so by parts this is
//
//	share(e)·P(loss > A + e) + ∫ P(loss > A·e^t)·e^(−t) dt.
func (p *pair) shareAbove(e, most, logGiven float64, allowed func(float64) float64) Value {
	if math.IsInf(e, 1) || p.ctx.Err() != nil {
		return Value{}
	}
	loss := p.lines[0]
	a := loss.layer().Attachment
	e = max(e, 0)
	arena := scratch.Get()
	defer arena.Release()
	rows := arena.Rows(4, numeric.PanelNodes)
	given, logX, noise, weight := rows[0], rows[1], rows[2], rows[3]
	vmath.Fill(given, logGiven)
	chances := func(dst []float64) {
		p.toLogX(0, logX[:len(dst)])
		p.exceeds(0, dst, noise[:len(dst)], given[:len(dst)], logX[:len(dst)])
	}
	first := arena.Floats(1)
	logX[0] = a + e
	chances(first)
	if a == 0 {
		return Value{first[0], noise[0]}.times(most)
	}
	start := Value{first[0], noise[0]}.times(min(e/(e+a), most))
	from := math.Log1p(e / a)
	to := min(math.Log1p(loss.most/a), -math.Log1p(-most), from+shareRange)
	if from >= to || first[0] == 0 {
		return start
	}
	if steps := p.steps; len(steps.t) > 0 {
		start = start.plus(1, p.overSteps(from, to, logGiven))
		if from = max(from, steps.t[len(steps.t)-1]); from >= to {
			return start
		}
	}
	// The variable runs from 0 to 1, since the range of t may be tiny.
	width := to - from
	amount := func(v float64) float64 { return a * math.Exp(from+width*v) }
	value, err := numeric.Quadrature{
		Cuts: []float64{0, 1}, MaxSplits: maxInnerSplits,
		Break: func(lo, hi float64) float64 {
			if mark := middleWithin(loss.marks, amount(lo), amount(hi)); !math.IsNaN(mark) {
				return (math.Log(mark/a) - from) / width
			}
			return crossing(p.law.Kinks, lo, hi, func(v float64) float64 {
				logX[0] = amount(v)
				p.toLogX(0, logX[:1])
				return numeric.LogAddExp(logGiven, logX[0])
			})
		},
		Allowed: func(value float64) float64 { return allowed(start.Value + value) },
	}.ClenshawCurtis(func(dst, v []float64) numeric.Unseen {
		for i := range v {
			logX[i] = amount(v[i])
			weight[i] = width * a / logX[i]
		}
		chances(dst)
		vmath.Mul(dst, dst, weight)
		vmath.Mul(noise, noise, weight)
		return numeric.Unseen{Noise: noise}
	})
	return start.plus(1, Value{value, err})
}

// lossSteps is the range of t = log(loss/A) over which an empirical loss has only atoms.
// From t[i] to t[i+1], the copula's coordinate stays where log ψ⁻¹ is logX[i].
type lossSteps struct{ t, logX []float64 }

func (p *pair) findLossSteps() (steps lossSteps) {
	loss := p.lines[0]
	a := loss.layer().Attachment
	if loss.margin.Family() != "empirical" || a == 0 {
		return steps
	}
	tail, spliced := loss.margin.Tail()
	for _, x := range loss.marks {
		if !spliced || x <= tail.Threshold {
			steps.t, steps.logX = append(steps.t, math.Log1p((x-a)/a)), append(steps.logX, x)
		}
	}
	p.toLogX(0, steps.logX)
	return steps
}

// overSteps returns the part of shareAbove's integral that lies on the steps, as a sum.
func (p *pair) overSteps(from, to, logGiven float64) (sum Value) {
	t := p.steps.t
	first, last := max(sort.SearchFloat64s(t, from)-1, 0), min(sort.SearchFloat64s(t, to), len(t)-1)
	if first >= last {
		return sum
	}
	arena := scratch.Get()
	defer arena.Release()
	rows, rest := arena.Rows(3, last-first), arena.Floats(last-first+1)
	chances, noise, spare := rows[0], rows[1], rows[2]
	vmath.Fill(spare, logGiven)
	p.exceeds(0, chances, noise, spare, p.steps.logX[first:last])
	vmath.Clamp(rest, t[first:last+1], from, to)
	vmath.Affine(rest, rest, -1, 0)
	vmath.Expm1(rest, rest)
	vmath.AddScaled(spare, rest[:last-first], -1, rest[1:])
	return Value{vmath.Dot(chances, spare), vmath.Dot(noise, spare)}
}
