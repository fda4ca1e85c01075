package convolution

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/frailty"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/margin"
)

// A model is the joint law of the lines. Their sum is origin + S, 0 ≤ S ≤ span.
type model struct {
	psi     generator.Generator
	frailty *frailty.Law
	rotated bool
	lines   []*line // the different ones
	lineOf  []int   // for each of the caller's lines, its place in lines
	origin  float64
	span    float64
	workers int
}

func newModel(c aggregate.Archimedean, margins []*margin.Margin, covers []*aggregate.Layer, workers int) (*model, error) {
	m := &model{psi: c.Generator(), rotated: c.Family().Rotation.Flips(0), workers: workers}
	m.frailty, _ = frailty.Of(m.psi)
	type identity struct {
		margin  string
		cover   aggregate.Layer
		covered bool
	}
	places := map[identity]int{}
	for j, law := range margins {
		text, err := law.MarshalJSON()
		if err != nil {
			return nil, err
		}
		id := identity{margin: string(text)}
		var cover *aggregate.Layer
		if covers != nil && covers[j] != nil {
			cover, id.cover, id.covered = covers[j], *covers[j], true
		}
		if _, seen := places[id]; !seen {
			l, err := newLine(law, cover)
			if err != nil {
				return nil, err
			}
			places[id], m.lines = len(m.lines), append(m.lines, l)
		}
		m.lines[places[id]].count++
		m.lineOf = append(m.lineOf, places[id])
	}
	m.origin = m.total(func(l *line) float64 { return l.origin })
	m.span = m.total(func(l *line) float64 { return l.span })
	return m, nil
}

// dim returns the number of lines, equal ones included.
func (m *model) dim() float64 { return float64(len(m.lineOf)) }

// total returns the sum of f over all lines.
func (m *model) total(f func(*line) float64) float64 {
	return m.totalByIndex(func(j int) float64 { return f(m.lines[j]) })
}

// totalByIndex is total for an f of the place in lines.
func (m *model) totalByIndex(f func(j int) float64) (sum float64) {
	for j, l := range m.lines {
		sum += float64(l.count) * f(j)
	}
	return sum
}

// comonotone returns the sum of the lines' quantiles at tail probability q.
func (m *model) comonotone(q float64) float64 {
	return m.total(func(l *line) float64 { return l.upperQuantile(q) })
}

// leastExceedance returns max_j P(Y_j > s), a lower bound on P(S > s).
func (m *model) leastExceedance(s float64) float64 {
	bound := 0.0
	for _, l := range m.lines {
		bound = max(bound, l.survival(s))
	}
	return bound
}

// logRates sets dst to the log ψ⁻¹(u) of points with the given probabilities below
// and above them; u is the first, or the second under rotation. It overwrites cdf.
func (m *model) logRates(dst, cdf, survival []float64) {
	for i, u := range cdf {
		rest := survival[i]
		if m.rotated {
			u, rest = rest, u
		}
		cdf[i] = numeric.LogOf(u, rest)
	}
	m.psi.LogInverse(dst, cdf)
}

// logRate is logRates for one point with tail probability q.
func (m *model) logRate(q float64) float64 {
	dst := make([]float64, 1)
	m.logRates(dst, []float64{1 - q}, []float64{q})
	return dst[0]
}

// logRatesAt returns the log rates of a line at values x of its margin, and the
// margin's survival function there.
func (m *model) logRatesAt(l *line, x []float64) (logRates, survival []float64) {
	n := len(x)
	room := make([]float64, 3*n)
	logRates, cdf, survival := room[:n], room[n:2*n], room[2*n:]
	l.margin.Tails(cdf, survival, x)
	m.logRates(logRates, cdf, survival)
	return logRates, survival
}

// exceed sets dst to the chance that a line exceeds a point, given the frailty v:
// 1 − e^(−v·rate), or e^(−v·rate) under rotation. One of log v and the log rate is
// in logs, and the other is offset.
func (m *model) exceed(dst, logs []float64, offset float64) {
	vmath.Affine(dst, logs, 1, offset)
	vmath.Exp(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
	if m.rotated {
		vmath.Exp(dst, dst)
		return
	}
	vmath.Expm1(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
}

// atomAt returns the value from which s differs only by rounding, or else s.
func atomAt(value, s float64) float64 {
	if !math.IsInf(value, 0) && math.Abs(s-value) <= sameAtom*math.Abs(value) {
		return value
	}
	return s
}
