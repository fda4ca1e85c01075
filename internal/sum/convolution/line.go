package convolution

import (
	"math"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/margin"
)

// impossible is a probability that changes no figure.
const impossible = 1e-18

// A line stands for count lines that each pay origin + Y, where
// Y = min((X − start)₊, span) and X has the margin.
type line struct {
	margin *margin.Margin
	count  int
	origin float64
	start  float64
	span   float64 // may be +Inf
	end    float64 // start + span, without the rounding of that sum
}

func newLine(m *margin.Margin, cover *aggregate.Layer) (*line, error) {
	least, most := m.Support()
	// A law far from its lower bound, or without one, starts where its mass does.
	lowest, err := m.Quantile(impossible)
	if err != nil {
		return nil, err
	}
	median, err := m.Quantile(0.5)
	if err != nil {
		return nil, err
	}
	if lowest-least >= median-lowest {
		least = lowest
	}
	l := &line{margin: m, origin: least, start: least, span: most - least, end: most}
	if cover != nil {
		clamp := func(x float64) float64 { return min(max(x, cover.Attachment), cover.Attachment+cover.Limit) }
		l.origin, l.start, l.end = cover.Pays(least), clamp(least), clamp(most)
		l.span = cover.Pays(most) - l.origin
	}
	return l, nil
}

// survival returns P(Y > y), for y ≥ 0.
func (l *line) survival(y float64) float64 {
	if y >= l.span {
		return 0
	}
	return l.margin.Survival(l.start + y)
}

// upperQuantile returns the least y with P(Y > y) ≤ q, or NaN if the margin cannot
// find it.
func (l *line) upperQuantile(q float64) float64 {
	x, err := l.margin.UpperQuantile(q)
	switch {
	case err != nil:
		return math.NaN()
	case x >= l.end:
		return l.span
	}
	return max(x-l.start, 0)
}

// between returns E min(Y, b) − E min(Y, a), for a, b ≥ 0.
func (l *line) between(a, b float64) float64 {
	if a > b {
		return -l.between(b, a)
	}
	from, to := min(l.start+a, l.end), min(l.start+b, l.end)
	if from == to {
		return 0
	}
	excess := l.margin.ExcessMean(from)
	if math.IsInf(to, 1) {
		return excess
	}
	// Of the two differences, that of the smaller numbers keeps more digits.
	if limited := l.margin.LimitedMean(to); math.Abs(limited) < excess {
		return limited - l.margin.LimitedMean(from)
	}
	return excess - l.margin.ExcessMean(to)
}

// justBelow returns the argument at which a CDF takes its limit from the left.
func justBelow(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
