package margin

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// tailShares are the shares of the uncensored values other than 0 that the thresholds
// on trial leave above them. Each is about two thirds of the last; the first keeps the
// tail from taking over the body.
var tailShares = []float64{0.2, 0.14, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002}

const (
	// leastChosen is the fewest exceedances of a chosen threshold. With fewer, the test
	// would accept any tail.
	leastChosen = 25
	// acceptable is the p-value above which a threshold is taken. It is twice the usual
	// level, since too low a threshold costs bias, and too high a one only variance.
	acceptable = 0.1
	// The choice has its own bootstrap, so that no option moves the fit.
	thresholdReplicates, thresholdSeed = 399, 0
)

// A choice is a threshold, or the reason why there is none.
type choice struct {
	threshold float64
	warnings  []string
	err       error
}

// chooseThreshold returns the lowest threshold on trial above which the test accepts
// a generalised Pareto law. It does not look at the
// body, so it serves every candidate.
func (d *data) chooseThreshold(ctx context.Context) choice {
	z, nonzero := d.splitZeros()
	if len(nonzero.rows) == 0 {
		return choice{err: errAllZero}
	}
	events, _, _ := nonzero.tallies()
	if events.total() < 2*leastChosen {
		return choice{err: fmt.Errorf("choosing a threshold takes %d uncensored values other than 0, and there are %g; give one", 2*leastChosen, events.total())}
	}
	best, bestP := 0.0, -1.0
	for _, threshold := range trialThresholds(events) {
		if threshold = d.betweenCells(threshold); z.count > 0 && threshold < 0 {
			continue
		}
		p, err := tailHypothesis(d, threshold).test(ctx, thresholdReplicates, thresholdSeed)
		switch {
		case err != nil:
		case p > acceptable:
			return choice{threshold: threshold}
		case p >= bestP:
			best, bestP = threshold, p
		}
	}
	if bestP < 0 {
		return choice{err: errors.New("the largest values are too few or too tied to choose a threshold; give one")}
	}
	return choice{threshold: best, warnings: []string{
		fmt.Sprintf("no threshold gives a convincing Pareto tail; the best is %.6g, with p = %.2g", best, bestP),
	}}
}

// trialThresholds returns ascending thresholds, each half-way between two values.
func trialThresholds(events tally) []float64 {
	total := events.total()
	var thresholds []float64
	for _, share := range tailShares {
		wanted := max(math.Round(share*total), leastChosen)
		i, beyond := len(events.x), 0.0
		for i > 1 && beyond < wanted {
			i--
			beyond += events.count[i]
		}
		if i < len(events.x) {
			thresholds = append(thresholds, clearOfHeaps(events, (events.x[i-1]+events.x[i])/2))
		}
	}
	slices.Sort(thresholds)
	return slices.Compact(thresholds)
}

// clearOfHeaps moves a threshold to half-way between the heaps on its two sides. Just
// above a threshold, a heap would be a spike of tiny excesses, and just below it a gap.
func clearOfHeaps(events tally, place float64) float64 {
	const (
		// A heap has at least leastHeap values, which chance seldom ties in a tail.
		leastHeap = 4
		// Heaps count if they are within the share reach of the threshold, and have at
		// least 1/peerShare of the count of the largest there.
		reach, peerShare = 0.3, 4
	)
	from, _ := slices.BinarySearch(events.x, place-reach*math.Abs(place))
	to, _ := slices.BinarySearch(events.x, place+reach*math.Abs(place))
	least := float64(leastHeap)
	for _, count := range events.count[from:to] {
		least = max(least, count/peerShare)
	}
	below, above := math.Inf(-1), math.Inf(1)
	for i := from; i < to; i++ {
		if x := events.x[i]; events.count[i] >= least && x < place {
			below = x
		} else if events.count[i] >= least {
			above = min(above, x)
		}
	}
	if math.IsInf(above-below, 1) {
		return place
	}
	return (below + above) / 2
}
