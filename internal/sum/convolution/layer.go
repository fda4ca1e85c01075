package convolution

import (
	"math"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A layer is priced as E (S − a)₊ − E (S − b)₊, from one window if that holds both.
type layer struct {
	certain      float64 // what it pays of the origin
	lower, upper *stopLoss
	targets      []target
}

// A stopLoss is E (S − from)₊ = net + Σ E (Y − pivot)₊. If to is greater than from, net
// is the whole of E (S − from)₊ − E (S − to)₊.
type stopLoss struct {
	from, to float64
	rarest   float64
	least    float64 // a lower bound on the layer's price
	net      aggregate.Value
	pivots   []float64
}

var _ target = (*stopLoss)(nil)

func (m *model) newLayers(asked []aggregate.Layer) []*layer {
	layers := make([]*layer, len(asked))
	for i, terms := range asked {
		a := min(max(terms.Attachment-m.origin, 0), m.span)
		b := min(max(terms.Attachment-m.origin+terms.Limit, 0), m.span)
		l := &layer{certain: terms.Pays(m.origin)}
		switch layers[i] = l; {
		case a == b:
		case b < m.span && b <= widestWindow*a:
			l.lower = &stopLoss{from: a, to: b, rarest: m.leastExceedance((a + b) / 2)}
			l.upper, l.targets = l.lower, []target{l.lower}
		default:
			least := 0.0
			for _, line := range m.lines {
				least = max(least, line.between(a, b))
			}
			l.lower, l.upper = l.newEnd(m, a, least), l.newEnd(m, b, least)
		}
	}
	return layers
}

// newEnd returns the stop loss at x, which needs no window at an end of the sum's range.
func (l *layer) newEnd(m *model, x, least float64) *stopLoss {
	end := &stopLoss{from: x, to: x, least: least, pivots: make([]float64, len(m.lines))}
	if x == m.span {
		for j, line := range m.lines {
			end.pivots[j] = line.span
		}
	} else if x > 0 {
		end.rarest = min(max(m.leastExceedance(x), least/x), 1)
		l.targets = append(l.targets, end)
	}
	return end
}

func (s *stopLoss) needs() need { return need{from: s.from, to: s.to, rarest: s.rarest} }

func (s *stopLoss) read(v *view) []reading {
	r := reading{value: v.netStopLoss(s.from), noise: v.noise(v.stopLoss, s.from, v.top)}
	if s.to > s.from {
		r.value -= v.netStopLoss(s.to)
		r.scale, r.noise = math.Abs(r.value), r.noise+v.noise(v.stopLoss, s.to, v.top)+roundingNoise*v.totalExcess()
		return []reading{r}
	}
	r.noise += marginRounding * v.totalExcess()
	// A wide layer is worth about the smaller of these, and its two ends share the error.
	r.scale = max(min(r.value+v.beyondPivots(), s.from*v.exceeds(s.from)), s.least) / 2
	return []reading{r}
}

func (s *stopLoss) accept(w *window, figures []aggregate.Value) {
	s.net, s.pivots = figures[0], w.pivots
}

// price returns the layer's expected payment, once its targets are served.
func (l *layer) price(m *model) aggregate.Value {
	if l.lower == nil {
		return rounded(l.certain)
	}
	total := l.lower.net
	if l.upper != l.lower {
		total = aggregate.Value{Value: total.Value - l.upper.net.Value, Error: total.Error + l.upper.net.Error}
		for j, line := range m.lines {
			part := rounded(float64(line.count) * line.between(l.lower.pivots[j], l.upper.pivots[j]))
			total = aggregate.Value{Value: total.Value + part.Value, Error: total.Error + part.Error}
		}
	}
	if math.IsInf(total.Value, 1) {
		return rounded(total.Value)
	}
	return aggregate.Value{Value: l.certain + max(total.Value, 0), Error: total.Error + rounded(l.certain).Error}
}
