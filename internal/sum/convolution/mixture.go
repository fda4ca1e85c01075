package convolution

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/model/frailty"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A mixture is a rule for the frailty, cut down to the nodes at which the lines
// may lie between two of their quantiles. Nodes that put all lines below the lower
// one are left out; those that put all above the upper one are lumped together.
// So a frailty's tail costs nothing, however heavy it is.
type mixture struct {
	frailty.Rule
	lump float64
}

// newMixture takes the quantiles' tail probabilities, low ≥ high. Each of the two
// cuts misplaces a probability of about neglect.
func (m *model) newMixture(rung int, low, high, neglect float64) (mixture, error) {
	lowRate, highRate := m.logRate(low), m.logRate(high)
	logShare := math.Log(neglect / m.dim())
	rule, err := m.frailty.Rule(rung, logShare-max(lowRate, highRate), math.Log(-logShare)-min(lowRate, highRate))
	if err != nil {
		return mixture{}, err
	}
	if m.rotated { // so that the lines rise from node to node
		slices.Reverse(rule.LogV)
		slices.Reverse(rule.Weights)
	}
	aboveLow, aboveHigh := make([]float64, len(rule.LogV)), make([]float64, len(rule.LogV))
	m.exceed(aboveLow, rule.LogV, lowRate)
	m.exceed(aboveHigh, rule.LogV, highRate)
	first, last := 0, len(rule.LogV)-1
	for lost := 0.0; first < last; first++ {
		if lost += math.Abs(rule.Weights[first]) * min(1, m.dim()*aboveLow[first]); lost > neglect {
			break
		}
	}
	for lost := 0.0; first < last; last-- {
		if lost += math.Abs(rule.Weights[last]) * min(1, m.dim()*(1-aboveHigh[last])); lost > neglect {
			break
		}
	}
	rule.LogV, rule.Weights = rule.LogV[first:last+1], rule.Weights[first:last+1]
	// The lump is what the nodes lack of a line's known chance to exceed its quantile.
	return mixture{rule, high - vmath.Dot(rule.Weights, aboveHigh[first:])}, nil
}

// firstRung returns a rung whose rule is about good enough. A conditional
// probability is analytic in a strip around log V, which asks for a frequency in
// proportion to the digits; that of a sum of d lines is also a step of width 1/√d.
func (m *model) firstRung(tolerance float64) int {
	digits := -math.Log(tolerance)
	frequency := max(digits, math.Sqrt(m.dim()*digits)) * 2 / math.Pi
	rung := 0
	for rung < frailty.Rungs-2 && math.Pi/frailty.Step(rung) < frequency {
		rung++
	}
	return rung
}

// aboveLeast returns P(S > 0), the chance that any line is above its least value.
func (m *model) aboveLeast(tolerance float64) (aggregate.Value, error) {
	tail := func(l *line) float64 { return l.survival(0) }
	return m.corner(tail, 0, func(a, b float64) float64 { return a + b - a*b }, tolerance)
}

// atMost returns P(S = span), the chance that every line is at its greatest value.
func (m *model) atMost(tolerance float64) (aggregate.Value, error) {
	return m.corner((*line).atMost, 1, func(a, b float64) float64 { return a * b }, tolerance)
}

// atMost returns P(Y = span).
func (l *line) atMost() float64 {
	switch {
	case l.span == 0:
		return 1
	case math.IsInf(l.span, 1):
		return 0
	}
	return l.margin.Survival(justBelow(l.end))
}

// corner returns the chance of the union or the intersection of events, one for each
// line, that it lies in a tail. join gives that chance for two independent events,
// and an event of chance neutral changes nothing.
func (m *model) corner(tail func(*line) float64, neutral float64, join func(a, b float64) float64, tolerance float64) (aggregate.Value, error) {
	var tails []float64
	for _, j := range m.lineOf {
		if q := tail(m.lines[j]); q == 1-neutral {
			return aggregate.Value{Value: q}, nil
		} else if q != neutral {
			tails = append(tails, q)
		}
	}
	if len(tails) == 0 {
		return aggregate.Value{Value: neutral}, nil
	}
	low, high := slices.Max(tails), slices.Min(tails)
	neglect := neglectShare * tolerance * high
	var result aggregate.Value
	for first, rung := m.firstRung(tolerance), 0; first+rung < frailty.Rungs; rung++ {
		mix, err := m.newMixture(first+rung, low, high, neglect)
		if err != nil {
			return result, err
		}
		joined, single := make([]float64, len(mix.LogV)), make([]float64, len(mix.LogV))
		vmath.Fill(joined, neutral)
		for _, q := range tails {
			m.exceed(single, mix.LogV, m.logRate(q))
			for i, chance := range single {
				joined[i] = join(joined[i], chance)
			}
		}
		value := min(max(mix.lump+vmath.Dot(mix.Weights, joined), 0), 1)
		change := math.Abs(value - result.Value)
		result = aggregate.Value{Value: value, Error: change + leastShare*tolerance*max(value, high)}
		if rung > 0 && change <= tolerance*max(value, high) {
			break
		}
	}
	return result, nil
}
