package aggregate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/margin"
)

// A Portfolio is the joint law of some lines, and says what of each enters their sum.
type Portfolio struct {
	Copula  copula.Model
	Margins []*margin.Margin
	// Covers is nil, or holds for each line nil or the layer of it that enters the sum.
	Covers []*Layer
	// ProRata maps an expense line to its loss line, which is no expense itself. The expense,
	// after any cover of its own, is multiplied by covered loss / min(loss, A + L), or by 0
	// if that is 0/0.
	ProRata map[int]int
}

func (p Portfolio) payouts() ([]*payout, error) {
	lines := make([]*payout, len(p.Margins))
	for j, m := range p.Margins {
		var cover *Layer
		if p.Covers != nil {
			cover = p.Covers[j]
		}
		var err error
		if lines[j], err = newPayout(m, cover); err != nil {
			return nil, fmt.Errorf("line %d: %w", j+1, err)
		}
	}
	for j, expense := range lines {
		loss, shared := p.ProRata[j]
		if !shared {
			continue
		}
		if _, chained := p.ProRata[loss]; chained {
			return nil, fmt.Errorf("line %d is shared pro rata to line %d, which is an expense itself", j+1, loss+1)
		}
		if lines[loss].cover == nil && !slices.Contains(lines[loss].atoms, 0) {
			continue // the share is always 1
		}
		if lines[loss].cover == nil && lines[loss].least < 0 {
			return nil, fmt.Errorf("line %d has both zeros and negative values, so it needs a cover to share expenses pro rata", loss+1)
		}
		expense.loss = loss
	}
	return lines, nil
}

// unbounded is the figure that an infinite mean gives.
var unbounded = Value{Value: math.Inf(1)}

// plus returns v + factor·w, with the errors added.
func (v Value) plus(factor float64, w Value) Value {
	sum := Value{v.Value + factor*w.Value, v.Error + math.Abs(factor)*w.Error}
	if math.IsInf(sum.Value, 1) {
		return unbounded
	}
	return sum
}

func (v Value) times(factor float64) Value { return Value{}.plus(factor, v) }

// within moves the value into a range in which the truth is known to lie.
func (v Value) within(lo, hi float64) Value { return Value{min(max(v.Value, lo), hi), v.Error} }

// checked returns the figures unless one of them is NaN.
func (f Figures) checked() (Figures, error) {
	all := slices.Concat([]Value{f.Mean}, f.Layers, f.Exceedance)
	for _, level := range f.Levels {
		all = append(append(all, level.VaR, level.TVaR), level.Euler...)
	}
	if slices.ContainsFunc(all, func(v Value) bool { return math.IsNaN(v.Value) || !numeric.Finite(v.Error) }) {
		return Figures{}, errors.New("the figures cannot be computed: the model's amounts leave the range of floating-point numbers")
	}
	return f, nil
}
