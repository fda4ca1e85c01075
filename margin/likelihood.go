package margin

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// terms are the parts of a log-likelihood: Σ log f over the events, plus Σ log S over
// the censored values, less Σ log S over the entry points.
type terms struct{ events, censored, entries nodeSlices }

func newTerms(events, censored, entries []node) terms {
	return terms{slicesOf(events), slicesOf(censored), slicesOf(entries)}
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
	e, c, t := nodesOf(events), nodesOf(censored), nodesOf(entries)
	fineEvents, fineCensored := fine.condensed(e, d.signed), fine.condensed(c, d.signed)
	l.exact = newTerms(e, c, t)
	l.fine = newTerms(fineEvents, fineCensored, fine.condensed(t, d.signed))
	l.coarse = newTerms(coarse.condensed(e, d.signed), coarse.condensed(c, d.signed), coarse.condensed(t, d.signed))
	seen := slices.DeleteFunc(slices.Concat(fineEvents, fineCensored), func(v node) bool { return !d.signed && v.x <= 0 })
	_, l.frame.centre, l.frame.spread, _ = moments(seen, func(v node) float64 { return v.x })
	_, l.frame.logCentre, l.frame.logSpread, _ = moments(seen, func(v node) float64 { return v.logX })
	return l
}

func (l *likelihood) spliced() bool { return !math.IsInf(l.threshold, 1) }

// whole returns the log-likelihood of a law without a tail.
func (t terms) whole(body law) float64 {
	return t.sum(body, 0, func(dst, x []float64) { lawLogSurvivals(body, dst, x) })
}

func (t terms) sum(body law, logFactor float64, logSurvivals func(dst, x []float64)) float64 {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	total := func(v nodeSlices, fill func(dst, x, logX []float64)) (sum float64) {
		for from := 0; from < len(v.x); from += block {
			to := min(from+block, len(v.x))
			dst := w.out[0][:to-from]
			fill(dst, v.x[from:to], v.logX[from:to])
			sum += vmath.Dot(dst, v.weight[from:to])
		}
		return sum
	}
	densities := func(dst, x, logX []float64) {
		lawLogDensities(body, dst, x, logX, w)
		vmath.Affine(dst, dst, 1, logFactor)
	}
	survivals := func(dst, x, _ []float64) { logSurvivals(dst, x) }
	// Each density and its entry's survival may both be tiny, so the sums stay apart.
	return total(t.events, densities) + total(t.censored, survivals) - total(t.entries, survivals)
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
		sum = t.sum(body, logFactor, func(dst, x []float64) {
			for i, v := range x {
				dst[i] = numeric.LogAddExp(logTail, logFactor+upTo(v))
			}
		})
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
