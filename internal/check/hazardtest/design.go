package hazardtest

import (
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/num/random"
)

// A window is where a row could be seen. The limit may be +Inf.
type window struct{ entry, limit float64 }

// A replicate has about mostEvents events at most, and mostRows rows. At that size the
// statistic's law no longer changes with the number of rows.
const mostEvents, mostRows = 2500, 25_000

// newDesign returns the windows of a replicate: those of all rows, or of evenly spaced
// ones. A censored row keeps its limit. That of another is known only to lie beyond its
// value, and is drawn from the Kaplan–Meier estimate of the limits' law, given that.
func newDesign(rows []Row, stream *random.Stream) []window {
	limits, cumHazard := censoring(rows)
	events := 0
	for _, r := range rows {
		if !r.Censored {
			events++
		}
	}
	n := float64(len(rows))
	windows := make([]window, int(min(n, mostRows, n*mostEvents/float64(events))))
	for i := range windows {
		r := rows[int((float64(i)+0.5)*n/float64(len(windows)))]
		windows[i] = window{r.Entry, r.Exit}
		if r.Censored {
			continue
		}
		first := sort.SearchFloat64s(limits, r.Exit)
		windows[i].limit = math.Inf(1)
		if k := sort.SearchFloat64s(cumHazard[1:], cumHazard[first]-math.Log(stream.Uniform())); k < len(limits) {
			windows[i].limit = limits[max(k, first)]
		}
	}
	return windows
}

// censoring returns the censored rows' limits in ascending order, and the cumulative
// hazard of being censored before each of them, and after the last.
func censoring(rows []Row) (limits, cumHazard []float64) {
	// certain is a hazard that no exponential variate of 53 bits exceeds.
	const certain = 40
	var events, entries []float64
	for _, r := range rows {
		if r.Censored && r.Exit > r.Entry {
			limits = append(limits, r.Exit)
		}
	}
	cumHazard = make([]float64, len(limits)+1)
	if len(limits) == 0 {
		return nil, cumHazard
	}
	for _, r := range rows {
		if !r.Censored {
			events = append(events, r.Exit)
		}
		if !r.Censored || r.Exit > r.Entry {
			entries = append(entries, r.Entry)
		}
	}
	slices.Sort(limits)
	slices.Sort(events)
	slices.Sort(entries)
	entered, gone := 0, 0
	for k, limit := range limits {
		for entered < len(entries) && entries[entered] < limit {
			entered++
		}
		for gone < len(events) && events[gone] <= limit {
			gone++
		}
		atRisk := float64(max(entered-gone-k, 1))
		cumHazard[k+1] = cumHazard[k] + min(-math.Log1p(-1/atRisk), certain)
	}
	return limits, cumHazard
}
