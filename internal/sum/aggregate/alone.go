package aggregate

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/copula"
)

// Alone returns the Mean, VaR and TVaR of each line by itself. They come from its margin, or
// for an expense that is shared pro rata, by quadrature with its loss. Only such an expense
// under a copula that is neither Archimedean nor elliptical is simulated.
func Alone(ctx context.Context, p Portfolio, r Request) ([]Figures, error) {
	lines, err := p.payouts()
	if err != nil {
		return nil, err
	}
	r.Layers, r.Amounts, r.Allocate = nil, nil, false
	all := make([]Figures, len(lines))
	for j, line := range lines {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if line.loss == noLoss {
			all[j], err = line.figures(r.Levels)
		} else if pair := expensePair(ctx, p.Copula, lines, j); pair != nil {
			all[j], err = pair.figures(r)
		} else {
			all[j], err = simulate(ctx, p, lines, j, r)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Exact is the Engine for one line, whose margin has all its figures.
type Exact struct{}

// Name implements Engine.
func (Exact) Name() string { return "exact" }

// Figures implements Engine.
func (Exact) Figures(_ context.Context, p Portfolio, r Request) (Figures, error) {
	if len(p.Margins) != 1 {
		return Figures{}, ErrUnsuited
	}
	lines, err := p.payouts()
	if err != nil {
		return Figures{}, err
	}
	line := lines[0]
	f, err := line.figures(r.Levels)
	for k := 0; k < len(f.Levels) && r.Allocate; k++ {
		f.Levels[k].Euler = []Value{f.Levels[k].TVaR}
	}
	for _, layer := range r.Layers {
		f.Layers = append(f.Layers, line.between(layer.Attachment, layer.Attachment+layer.Limit))
	}
	for _, s := range r.Amounts {
		chance := line.margin.Survival(line.threshold(s))
		f.Exceedance = append(f.Exceedance, Value{chance, marginAccuracy * chance})
	}
	return f, err
}

func (l *payout) figures(levels []float64) (Figures, error) {
	f := Figures{Mean: l.mean()}
	for _, level := range levels {
		y := l.quantile(level, 1-level)
		valueAtRisk := Value{y, marginAccuracy * math.Abs(y)}
		f.Levels = append(f.Levels, Level{VaR: valueAtRisk, TVaR: valueAtRisk.plus(1/(1-level), l.excess(y))})
	}
	return f.checked()
}

// expensePair returns the law of line j, if it is shared pro rata and its copula with its loss is
// known; or else nil.
func expensePair(ctx context.Context, model copula.Model, lines []*payout, j int) *pair {
	if lines[j].loss == noLoss {
		return nil
	}
	p := newPair(ctx, model, lines, lines[j].loss, j)
	if p != nil {
		p.expenseOnly = true
	}
	return p
}
