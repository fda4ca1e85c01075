package convolution

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// An exceedance is the target for P(S > amount).
type exceedance struct {
	amount, rarest float64
	result         *aggregate.Value
}

var _ target = exceedance{}

func (e exceedance) needs() need { return need{from: e.amount, to: e.amount, rarest: e.rarest} }

func (e exceedance) read(v *view) []reading {
	chance := v.exceeds(e.amount)
	// An atom that the series blurs may lie on either side of the amount.
	blurred := v.graininess(e.amount)
	if v.grain.spacing > 0 {
		blurred += math.Abs(v.exceeds(max(e.amount-v.grain.spacing, e.amount/guard)) - chance)
	}
	return []reading{{chance, math.Abs(chance), v.noise(v.exceedance, e.amount, 1), blurred}}
}

func (e exceedance) accept(_ *window, figures []aggregate.Value) {
	*e.result = aggregate.Value{Value: min(max(figures[0].Value, 0), 1), Error: figures[0].Error}
}

// exceedances returns the chance that the sum exceeds each amount. They have windows
// of their own, so that they change no other figure.
func (m *model) exceedances(ctx context.Context, amounts []float64) ([]aggregate.Value, error) {
	if len(amounts) == 0 {
		return nil, nil
	}
	results := make([]aggregate.Value, len(amounts))
	var targets []target
	for i, amount := range amounts {
		switch x := atomAt(m.span, atomAt(m.origin, amount)-m.origin); {
		case x < 0:
			results[i].Value = 1
		case x >= m.span:
		case x == 0:
			var err error
			if results[i], err = m.aboveLeast(pictureTolerance); err != nil {
				return nil, err
			}
		default:
			targets = append(targets, exceedance{x, m.leastExceedance(x), &results[i]})
		}
	}
	return results, m.serve(ctx, targets, pictureTolerance)
}
