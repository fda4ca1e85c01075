package aggregate

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/tilted"
	"github.com/fitcop/fitcop/margin"
)

const (
	// farLogit ends the range of z = log(u/(1 − u)).
	farLogit = tilted.LastLogit
	// hugeAmount stands in for amounts that overflow. Thousands of them have a finite sum.
	hugeAmount = 1e300
	// marginAccuracy is the relative error allowed for in a margin's own functions.
	marginAccuracy = 1e-11
	// reachLevel is the tail probability at which the sizes of lines are compared.
	reachLevel = 0.002
	// noLoss is the loss of a line that is no expense.
	noLoss = -1
)

// A payout is one line: its amount X, and the Y that its cover pays of X.
type payout struct {
	margin *margin.Margin
	cover  *Layer // nil: Y = X
	loss   int    // the line to which this one is shared pro rata, after the cover
	// least and most bound Y. least is finite: a law without a lower end is cut at −farLogit.
	least, most float64
	atoms       []float64 // ascending X, one for each value that Y takes with positive probability
	marks       []float64 // ascending X at which the law of Y is not smooth
}

func newPayout(m *margin.Margin, cover *Layer) (*payout, error) {
	l := &payout{margin: m, cover: cover, loss: noLoss}
	lo, hi := m.Support()
	l.marks = append([]float64{lo, hi}, m.Kinks()...)
	if math.IsInf(lo, -1) {
		var err error
		if lo, err = m.Quantile(math.Exp(-farLogit)); err != nil {
			return nil, err
		}
	}
	l.least, l.most = l.pays(lo), l.pays(hi)
	for _, atom := range m.Atoms() {
		l.atoms = append(l.atoms, atom.Value)
	}
	bottom, top := math.Inf(-1), math.Inf(1)
	if cover != nil {
		bottom, top = cover.Attachment, cover.Attachment+cover.Limit
		if m.CDF(bottom) > 0 {
			l.atoms = append(l.atoms, bottom)
		}
		if top < hi {
			l.atoms = append(l.atoms, math.Nextafter(top, hi)) // where it surely pays the whole limit
		}
	}
	tidy := func(x []float64) []float64 {
		x = slices.DeleteFunc(x, func(v float64) bool { return math.IsInf(v, 0) || v < bottom || v > math.Nextafter(top, hi) })
		slices.Sort(x)
		return slices.Compact(x)
	}
	l.atoms = tidy(l.atoms)
	l.marks = tidy(append(append(l.marks, bottom), l.atoms...))
	return l, nil
}

// layer returns the cover. Having none is like 0 to ∞, for an amount that is not negative.
func (l *payout) layer() Layer {
	if l.cover == nil {
		return Layer{0, math.Inf(1)}
	}
	return *l.cover
}

func (l *payout) pays(x float64) float64 {
	if l.cover == nil {
		return x
	}
	return l.cover.Pays(x)
}

// share returns the part of its expenses that goes with the amount x of a loss.
func (l *payout) share(x float64) float64 { return l.shareAtPaid(l.pays(x)) }

func (l *payout) shareAtPaid(paid float64) float64 {
	if paid == 0 {
		return 0
	}
	return paid / (paid + l.layer().Attachment)
}

// threshold returns the x for which Y > y exactly when X > x.
func (l *payout) threshold(y float64) float64 {
	switch {
	case l.cover == nil:
		return y
	case y < 0:
		return math.Inf(-1)
	case y >= l.cover.Limit:
		return math.Inf(1)
	}
	return y + l.cover.Attachment
}

// logit returns log(P(X ≤ x)/P(X > x)).
func (l *payout) logit(x float64) float64 {
	return numeric.Log(l.margin.CDF(x)) - numeric.Log(l.margin.Survival(x))
}

// amounts sets dst to the quantiles of X at p, where rest = 1 − p.
func (l *payout) amounts(dst, p, rest []float64) {
	if err := l.margin.Quantiles(dst, p, rest); err != nil {
		vmath.Fill(dst, math.NaN()) // Figures.checked reports it
	}
	vmath.Clamp(dst, dst, -hugeAmount, hugeAmount)
}

// amountsAt sets dst, which may be z, to the quantiles of X at logits within ±farLogit.
func (l *payout) amountsAt(dst, z []float64) {
	arena := scratch.Get()
	defer arena.Release()
	p, rest := arena.Floats(len(z)), arena.Floats(len(z))
	vmath.Exp(p, z)
	vmath.Affine(rest, p, 1, 1)
	vmath.Div(p, p, rest)
	vmath.Fill(dst, 1)
	vmath.Div(rest, dst, rest)
	l.amounts(dst, p, rest)
}

func (l *payout) amountAt(z float64) float64 { return radius.One(l.amountsAt, z) }

// quantile returns the least y with P(Y ≤ y) ≥ p, where rest = 1 − p.
func (l *payout) quantile(p, rest float64) float64 {
	x := []float64{0, p, rest}
	l.amounts(x[:1], x[1:2], x[2:])
	return l.pays(x[0])
}

// between returns E min((Y − from)₊, to − from), the integral of P(Y > y), for a finite from.
func (l *payout) between(from, to float64) Value {
	sure := max(min(to, l.least)-from, 0)
	from, to = max(from, l.least), min(to, l.most)
	if from >= to {
		return Value{Value: sure}
	}
	a, b := from+l.layer().Attachment, to+l.layer().Attachment
	larger, smaller := l.margin.ExcessMean(a), 0.0
	if !math.IsInf(b, 1) {
		// Of two equal differences, the one between smaller numbers keeps more digits.
		if limited := l.margin.LimitedMean(b); math.Abs(limited) < larger {
			larger, smaller = limited, l.margin.LimitedMean(a)
		} else {
			smaller = l.margin.ExcessMean(b)
		}
	}
	return Value{Value: sure}.plus(1, Value{max(larger-smaller, 0), marginAccuracy * max(math.Abs(larger), math.Abs(smaller))})
}

// excess returns E(Y − y)₊.
func (l *payout) excess(y float64) Value { return l.between(y, math.Inf(1)) }

func (l *payout) mean() Value {
	if l.cover == nil {
		mean := l.margin.Mean()
		return Value{mean, marginAccuracy * math.Abs(mean)}.times(1)
	}
	return l.excess(0)
}

// momentAbove returns E[min(Y, ceiling); X > x].
func (l *payout) momentAbove(x, ceiling float64) Value {
	chance := l.margin.Survival(x)
	if math.IsInf(x, 1) {
		return Value{}
	}
	y := min(max(l.pays(x), l.least), ceiling)
	return l.between(y, ceiling).plus(y, Value{chance, marginAccuracy * chance})
}

// reach measures how much the line can add to a large sum.
func (l *payout) reach() float64 {
	return l.quantile(1-reachLevel, reachLevel) - l.quantile(0.5, 0.5)
}
