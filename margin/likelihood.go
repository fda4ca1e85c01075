package margin

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// terms are the parts of a log-likelihood: Σ log f over the events, plus Σ log S over
// the censored values, less Σ log S over the entry points, plus Σ log P over the intervals.
type terms struct {
	events, censored, entries nodeSlices
	intervals                 []interval
}

// An interval holds count amounts that are known only to lie between its ends.
type interval struct{ value, lo, hi, count float64 }

// splitIntervals returns the intervals below a threshold, in ascending order, and the tally without them.
func (d *data) splitIntervals(events tally, threshold float64) (intervals []interval, points tally) {
	if d.recording == nil {
		return nil, events
	}
	counts := map[interval]float64{}
	var exact []float64
	for _, r := range d.rows {
		if r.censored {
			continue
		}
		if lo, hi, wide := d.interval(r.value); wide {
			counts[interval{value: r.value, lo: max(lo, r.entry), hi: min(hi, threshold)}]++
		} else {
			exact = append(exact, r.value)
		}
	}
	for v, count := range counts {
		v.count = count
		intervals = append(intervals, v)
	}
	slices.SortFunc(intervals, func(a, b interval) int { return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.lo, b.lo)) })
	return intervals, newTally(exact)
}

// A likelihood is that of a body, or of excesses, at three grains.
type likelihood struct {
	exact, fine, coarse terms
	frame               frame
	events              float64
	distinct            int     // of the events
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
	l.events, l.distinct = events.total(), len(events.x)
	intervals, points := body.splitIntervals(events, threshold)
	newTerms := func(events, censored, entries []node) terms {
		return terms{slicesOf(events), slicesOf(censored), slicesOf(entries), intervals}
	}
	e, c, t := nodesOf(points), nodesOf(censored), nodesOf(entries)
	fineEvents, fineCensored := fine.condensed(e, d.signed), fine.condensed(c, d.signed)
	l.exact = newTerms(e, c, t)
	l.fine = newTerms(fineEvents, fineCensored, fine.condensed(t, d.signed))
	l.coarse = newTerms(coarse.condensed(e, d.signed), coarse.condensed(c, d.signed), coarse.condensed(t, d.signed))
	seen := slices.Concat(fineEvents, fineCensored)
	for _, v := range intervals {
		seen = append(seen, node{v.value, numeric.Log(v.value), v.count})
	}
	seen = slices.DeleteFunc(seen, func(v node) bool { return !d.signed && v.x <= 0 })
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
	return total(t.events, densities) + total(t.censored, survivals) - total(t.entries, survivals) + t.withinIntervals(body, logFactor)
}

// withinIntervals returns their part of the sum. Neighbours share the tails at their common end.
func (t terms) withinIntervals(body law, logFactor float64) (sum float64) {
	end, to := math.NaN(), logTails{}
	for _, v := range t.intervals {
		from := to
		if v.lo != end {
			from = logTailsAt(body, v.lo)
		}
		end, to = v.hi, logTailsAt(body, v.hi)
		sum += v.count * (logFactor + from.logUpTo(to))
	}
	return sum
}

// logTails are log P(X ≤ x) and log P(X > x).
type logTails struct{ lower, upper float64 }

func logTailsAt(body law, x float64) logTails {
	lower, upper := logTailsOf(body, x)
	return logTails{lower, upper}
}

// logUpTo returns the log-probability between two points, from the smaller tails.
func (from logTails) logUpTo(to logTails) float64 {
	if to.lower < to.upper {
		return to.lower + numeric.Log1mExp(min(from.lower-to.lower, 0))
	}
	return from.upper + numeric.Log1mExp(min(to.upper-from.upper, 0))
}

// logUpTo returns the function log P(x < X ≤ threshold).
func logUpTo(body law, threshold float64) func(x float64) float64 {
	to := logTailsAt(body, threshold)
	return func(x float64) float64 { return logTailsAt(body, x).logUpTo(to) }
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
