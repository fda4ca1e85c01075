package margin

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	// fewNegative is the share of negative values up to which they look like recoveries or
	// errors, and not like the losses of a column of gains and losses.
	fewNegative = 0.05
	// leastAtLimit values at the very top are a limit. Rounding seldom ties as many where
	// a loss distribution is thinnest.
	leastAtLimit = 5
	// leastDistinct values tell amounts from a scale of a few levels, whose top is often tied.
	leastDistinct = 20
)

// endsAtLimit reports whether the largest value is a heap, and no smaller than any other from half
// its amount on. Coarse rounding makes heaps at the top too, but those shrink upwards.
func (t tally) endsAtLimit() bool {
	last := len(t.x) - 1
	from, _ := slices.BinarySearch(t.x, t.x[last]-math.Abs(t.x[last])/2)
	return t.count[last] >= max(leastAtLimit, slices.Max(t.count[from:]))
}

func (d *data) endsAtLimit() bool {
	events, _, _ := d.tallies()
	return events.endsAtLimit()
}

// advice warns of what in the values would mislead every family.
func (d *data) advice(ctx context.Context) (warnings []string) {
	var negative, positive, atTop int
	first, top, distinct := -1, d.rows[0].value, map[float64]bool{}
	for _, r := range d.rows {
		if r.value > 0 {
			positive++
		} else if r.value < 0 {
			if negative++; first < 0 {
				first = r.index
			}
		}
		if r.value > top {
			top, atTop = r.value, 0
		}
		if r.value == top && !r.censored {
			atTop++
		}
		if len(distinct) < leastDistinct {
			distinct[r.value] = true
		}
	}
	switch {
	case negative > 0 && positive == 0:
		warnings = append(warnings, "no value is positive; if losses are booked as negative amounts, change their sign, since the tail that counts is the upper one")
	case negative > 0 && float64(negative) <= fewNegative*float64(len(d.rows)):
		warnings = append(warnings, fmt.Sprintf("negative values (%d of %d, the first in row %d of those in use) are taken as amounts, and rule out every family of losses; "+
			"if they are recoveries or errors, net them or leave them out", negative, len(d.rows), first+1))
	}
	if atTop >= leastAtLimit && len(distinct) == leastDistinct && top != 0 && d.endsAtLimit() {
		warnings = append(warnings, message.New("%d values equal the largest, %g; if a limit caps them, the fitted tail is too light: flag them, and declare that with %v",
			atTop, top, message.Censored).For(ctx))
	}
	return warnings
}
