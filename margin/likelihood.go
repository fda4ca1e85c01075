package margin

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/numeric"
)

// terms are the parts of a log-likelihood: Σ log f over the events, plus Σ log S over
// the censored values, less Σ log S over the entry points.
type terms struct{ events, censored, entries []node }

func (t terms) condensed(g grain, signed bool) terms {
	return terms{g.condensed(t.events, signed), g.condensed(t.censored, signed), g.condensed(t.entries, signed)}
}

// A likelihood is that of a body, or of excesses, at three grains.
type likelihood struct {
	exact, fine, coarse terms
	frame               frame
	events              float64
	floor               float64 // the least entry point, or −Inf
	threshold           float64 // where the body ends, or +Inf
	passed              float64 // the rows that entered below the threshold and passed it
}

// rarest is the least log-probability that a fit may give to reaching its entry
// points or to lying below its threshold. It keeps those, and the far tail beyond
// them, from underflow.
const rarest = -600

// newLikelihood returns the likelihood of rows that are not in the mass at zero.
func newLikelihood(d *data, threshold float64) *likelihood {
	l := &likelihood{threshold: threshold, floor: math.Inf(1)}
	// To the body, a row beyond the threshold is one censored there.
	body := d.filtered(func(r row) (row, bool) {
		if r.value > threshold {
			r.value, r.censored = threshold, true
		}
		return r, !r.censored || r.entry < r.value
	})
	for _, r := range body.rows {
		l.floor = min(l.floor, r.entry)
	}
	events, censored, entries := body.tallies()
	if last := len(censored.x) - 1; last >= 0 && censored.x[last] == threshold {
		l.passed = censored.count[last]
	}
	l.events = events.total()
	l.exact = terms{nodesOf(events), nodesOf(censored), nodesOf(entries)}
	l.fine = l.exact.condensed(fine, d.signed)
	l.coarse = l.exact.condensed(coarse, d.signed)
	seen := slices.DeleteFunc(slices.Concat(l.fine.events, l.fine.censored), func(v node) bool { return !d.signed && v.x <= 0 })
	_, l.frame.centre, l.frame.spread, _ = moments(seen, func(v node) float64 { return v.x })
	_, l.frame.logCentre, l.frame.logSpread, _ = moments(seen, func(v node) float64 { return v.logX })
	return l
}

func (l *likelihood) spliced() bool { return !math.IsInf(l.threshold, 1) }

// whole returns the log-likelihood of a law without a tail.
func (t terms) whole(body law) float64 {
	return t.sum(body, 0, func(x float64) float64 {
		_, upper := logTailsOf(body, x)
		return upper
	})
}

func (t terms) sum(body law, logFactor float64, logSurvival func(x float64) float64) float64 {
	// Each density and its entry's survival may both be tiny, so the sums stay apart.
	var events, censored, entries float64
	for _, v := range t.events {
		events += v.weight * (body.logDensity(v.x, v.logX) + logFactor)
	}
	for _, v := range t.censored {
		censored += v.weight * logSurvival(v.x)
	}
	for _, v := range t.entries {
		entries += v.weight * logSurvival(v.x)
	}
	return events + censored - entries
}

// logUpTo returns the function log P(x < X ≤ threshold), from the smaller tails.
func logUpTo(body law, threshold float64) func(x float64) float64 {
	below, beyond := logTailsOf(body, threshold)
	return func(x float64) float64 {
		lower, upper := logTailsOf(body, x)
		if below < beyond {
			return below + numeric.Log1mExp(min(lower-below, 0))
		}
		return upper + numeric.Log1mExp(min(beyond-upper, 0))
	}
}

// value returns the log-likelihood over some terms, or −Inf where there is none. Under
// a tail, odds is the log-odds that a row which reached the floor passes the
// threshold. Unlike the tail's weight, that hardly moves with the body.
func (l *likelihood) value(t terms, body law, odds float64) float64 {
	var sum, reached float64
	if l.spliced() {
		upTo := logUpTo(body, l.threshold)
		reached = upTo(l.floor)
		logTail, logFactor := -numeric.Softplus(-odds), -numeric.Softplus(odds)-reached
		sum = t.sum(body, logFactor, func(x float64) float64 { return numeric.LogAddExp(logTail, logFactor+upTo(x)) })
	} else {
		_, reached = logTailsOf(body, l.floor)
		sum = t.whole(body)
	}
	if !(reached >= rarest) || !numeric.Finite(sum) {
		return math.Inf(-1)
	}
	return sum
}

// weight returns P(X > threshold | X ≠ 0), from the odds that value takes.
func (l *likelihood) weight(body law, odds float64) float64 {
	below, _ := logTailsOf(body, l.threshold)
	return logistic(odds + logUpTo(body, l.threshold)(l.floor) - below)
}

func logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }
