package margin

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/message"
)

// A recording says what each uncensored value of a column stands for: itself, or an interval.
// It is read from the data alone, so every family's likelihood is of the same events, and the
// test is of that likelihood.
type recording struct {
	grid *grid // nil unless the amounts were rounded
	// A heap on the minimum stands for the amounts from bottom to raised. All three are −Inf without one.
	minimum, bottom, raised float64
	// zeroReach, if above 0, is the amount up to which rounding gives a zero.
	zeroReach float64
	// limit is where all rows are censored, or +Inf. No cell reaches beyond it.
	limit                 float64
	spread                float64 // the values' standard deviation
	signed, zerosHaveMass bool
}

const (
	// A heap has at least leastHeap values. It also has heapShare of all, or heapLead times as many as
	// any other amount. A tie that is both small and no more than usual is a favourite amount like
	// the others, as are the eleven Danish totals of 1.
	leastHeap, heapShare, heapLead = 3, 0.01, 2
	// The exceptions below a minimum are at most strayShare of its heap.
	strayShare = 0.05
	// An interval under narrow times its amount and the values' spread is taken as a point. That
	// moves a row's log-likelihood by about narrow²/24, and leaves few intervals in any sample.
	narrow = 0.02
	// Rounding is ignored if it moves the whole log-likelihood by less than about negligibleBlur,
	// which no ranking would notice. That is so of most amounts in cents or in whole units.
	negligibleBlur = 0.1
)

// isHeap says whether count of the values are a heap, if the commonest other amount has usual.
func isHeap(count, usual, all float64) bool {
	return count >= leastHeap && (count >= heapShare*all || count > heapLead*usual)
}

// read returns the data as the likelihood and the test take it, and notes of what was assumed.
func (d *data) read() (*data, []string) {
	d = d.byValue()
	zeros, nonzero := d.splitZeros()
	events, censored, _ := nonzero.tallies()
	if len(events.x) < 2 || slices.Max(events.count) == 1 {
		return d, nil
	}
	r := newRecording(events, d.signed, zeros.count > 0)
	if last := len(censored.x) - 1; last >= 0 && censored.x[last] >= events.x[len(events.x)-1] {
		r.limit = censored.x[last]
	}
	isOnEntry := func(w row) bool { return !w.censored && w.value == w.entry && w.value != 0 }
	heapOnEntry := isHeap(d.count(isOnEntry), slices.Max(events.count[1:]), events.total())
	if r.grid == nil && !heapOnEntry && !slices.ContainsFunc(nonzero.rows, func(w row) bool { return r.isRaised(w) && w.entry < w.value }) {
		return d, nil
	}

	// An entry point may have applied to the true amount or to the written one. Beyond its cell or
	// heap the two agree, so a row enters there.
	read := d.filtered(func(w row) (row, bool) {
		if w.censored && r.zeroReach > 0 && w.value < r.zeroReach {
			w.value = r.zeroReach
		}
		aside := isOnEntry(w) && (heapOnEntry || r.isRaised(w))
		if r.isRaised(w) {
			w.value = min(w.value, r.raised)
		}
		if r.grid != nil && !math.IsInf(w.entry, -1) && (w.entry > 0 || d.signed) {
			w.entry = r.grid.edgeFrom(w.entry)
			aside = aside || w.value <= w.entry
		}
		if !w.censored && r.zeroReach > 0 && w.value < r.zeroReach {
			w.value = 0
		}
		return w, !aside
	})
	if read.count(func(w row) bool { return !w.censored && w.value != 0 }) == 0 {
		return d, nil
	}
	read.recording, read.written = r, d
	return read, r.notes(read.count(r.isRaised), len(d.rows)-len(read.rows))
}

// newRecording takes the uncensored values, less any zeros that have a mass.
func newRecording(events tally, signed, hasZeros bool) *recording {
	none := math.Inf(-1)
	r := &recording{minimum: none, bottom: none, raised: none, limit: math.Inf(1), signed: signed, zerosHaveMass: hasZeros}
	_, _, r.spread, _ = moments(nodesOf(events), func(v node) float64 { return v.x })

	// A minimum need not be on the grid, and a few values may have escaped it.
	least, all := 0, events.total()
	for i, below := 0, 0.0; i < len(events.x)-1 && below <= strayShare*all; i++ {
		if below <= strayShare*events.count[i] && events.count[i] > events.count[least] {
			least = i
		}
		below += events.count[i]
	}
	others := tally{events.x[least+1:], events.count[least+1:]}
	heaped := isHeap(events.count[least], slices.Max(others.count), all)
	if !heaped {
		others = events
	}
	if g := findGrid(others); g != nil && r.matters(*g, events) {
		r.grid = g
		// Where the grid is taken right down to 0, the zeros hold what was too small for its first step.
		if _, _, reach := g.cell(0); hasZeros && !signed && g.digits == 0 && g.holds(0) && events.x[0] < 3*reach {
			r.zeroReach = reach
			return r
		}
	}
	if !heaped {
		return r
	}
	r.minimum, r.raised = events.x[least], events.x[least]
	if hasZeros && !signed {
		r.bottom = 0
	}
	if r.grid != nil {
		point, lo, hi := r.grid.cell(r.minimum)
		if r.raised = hi; r.minimum < point && !r.grid.holds(r.minimum) && lo > 0 {
			r.raised = lo // the amounts that round to that point are written there
		}
	}
	return r
}

// scale returns the distance over which a density may change much near x.
func (r *recording) scale(x float64) float64 {
	if r.signed {
		return r.spread
	}
	return min(x, r.spread)
}

// matters says whether a grid blurs the likelihood, or leaves a corner room between the least
// values. A cell of width w differs from its middle by the share w²·f″/24f.
func (r *recording) matters(g grid, events tally) bool {
	blur := 0.0
	for i, x := range events.x {
		_, lo, hi := g.cell(x)
		width := (hi - lo) / r.scale(x)
		blur += events.count[i] * width * width / 24
	}
	_, _, edge := g.cell(events.x[0])
	_, next, _ := g.cell(events.x[1])
	return blur > negligibleBlur || min(events.count[0], events.count[1]) >= leastHeap && next-edge < edge-events.x[0]
}

func (r *recording) isRaised(w row) bool {
	return !w.censored && w.value <= r.minimum && w.value > r.bottom
}

// interval returns the amounts that an uncensored value stands for, if those are more than itself.
func (d *data) interval(x float64) (lo, hi float64, wide bool) {
	r := d.recording
	if r == nil {
		return x, x, false
	}
	switch amount := x + d.origin; {
	case amount <= min(r.minimum, r.raised) && amount > r.bottom:
		return r.bottom, r.raised, true
	case r.zeroReach > 0 && amount < r.zeroReach:
		return math.Inf(-1), r.zeroReach, true
	case r.grid != nil && (amount != 0 || !r.zerosHaveMass):
		if _, lo, hi = r.grid.cell(amount); hi-lo >= narrow*r.scale(amount) && hi > lo {
			return lo - d.origin, min(hi, r.limit) - d.origin, true
		}
	}
	return x, x, false
}

// betweenCells moves a threshold up to the end of its cell, which leaves the same values above it.
func (d *data) betweenCells(threshold float64) float64 {
	r := d.recording
	if r == nil || r.grid == nil || math.IsInf(threshold, 1) {
		return threshold
	}
	point, lo, hi := r.grid.cell(threshold)
	if threshold < point-gridSlack*(hi-lo) {
		return lo
	}
	return hi
}

// withoutZeroMass returns the data with its zeros taken as small amounts, or nil if they cannot be.
func (d *data) withoutZeroMass() *data {
	if d.recording == nil || d.recording.zeroReach == 0 {
		return nil
	}
	return d.filtered(func(w row) (row, bool) {
		if w.isZero() {
			w.value = d.recording.zeroReach / 2
		}
		return w, true
	})
}

// notes takes the numbers of rows on the minimum and of those that are set aside.
func (r *recording) notes(raised float64, aside int) []string {
	amount := func(x float64) string {
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.6g", x), 64) // it was just written
		return digits.Exact(rounded)
	}
	var parts []string
	switch g := r.grid; {
	case g == nil:
	case g.digits > 0:
		parts = append(parts, fmt.Sprintf("the amounts look rounded to %s, so each stands for all that round to it", message.Plural(g.digits, "significant digit")))
	default:
		parts = append(parts, fmt.Sprintf("the amounts look rounded in steps of %s, so each stands for all that round to it", amount(g.step)))
	}
	if r.zeroReach > 0 {
		parts = append(parts, fmt.Sprintf("a zero stands for anything under %s", amount(r.zeroReach)))
	}
	if raised > 0 {
		parts = append(parts, fmt.Sprintf("the %.0f values heaped on %s look like a minimum, so they stand for any amount up to %s, "+
			"and the families describe the amounts before that minimum", raised, digits.Exact(r.minimum), amount(r.raised)))
	}
	if aside > 0 {
		parts = append(parts, fmt.Sprintf("the families leave out %s on or next to the entry point, since the true amounts may lie on either side of it", message.Plural(aside, "value")))
	}
	if parts == nil {
		return nil
	}
	return []string{strings.Join(parts, "; ")}
}

// A Reading is what the likelihood of a family takes one row to say: that the amount was above
// Lo and at most Hi, or exactly Hi if those are equal; and that it had to reach Entry. Any may be infinite.
type Reading struct {
	Lo, Hi, Entry float64
	// LeftOut marks a row that the likelihood omits, since it lies in the heap or the cell of its entry point.
	LeftOut bool
}

// Readings returns one for each row. A likelihood of several columns should take these, and
// not the amounts as written, to agree with [Fit].
func (s Sample) Readings() ([]Reading, error) {
	d, err := s.prepare()
	if err != nil {
		return nil, s.named(err)
	}
	readings := make([]Reading, d.length)
	for i, x := range s.Values {
		readings[i] = Reading{Lo: math.Inf(-1), Hi: math.Inf(1), Entry: math.Inf(-1), LeftOut: !math.IsNaN(x)}
	}
	d, _ = d.read()
	for _, w := range d.rows {
		lo, hi, _ := d.interval(w.value)
		if w.censored {
			lo, hi = w.value, math.Inf(1)
		}
		readings[w.index] = Reading{Lo: max(lo, w.entry), Hi: hi, Entry: w.entry}
	}
	return readings, nil
}
