package margin

import (
	"fmt"
	"math"
	"slices"
)

// corner returns an error if a fit has run to a limit of its family that puts a corner on a heap of exact
// values, such as a tariff. Its density there gains by every tie, and says nothing of the law.
func (c *column) corner(r Result) error {
	points := c.body.exact.events
	if !r.Boundary || !r.HasLikelihood || len(points.x) < 2 {
		return nil
	}
	usual := slices.Sorted(slices.Values(points.weight))[len(points.x)-2]
	for i, x := range points.x {
		if !isHeap(points.weight[i], usual, c.body.events) {
			continue
		}
		// Over the share h of its scale, a smooth log-density bends by about h², and one with a corner by h.
		step := narrow * min(math.Abs(x), c.body.frame.spread)
		f := r.Margin.LogDensity
		if x+step < c.body.threshold && 2*f(x)-f(x-step)-f(x+step) > narrow {
			return fmt.Errorf("%s gains only by putting a corner on the %.0f values of %g", r.Margin.Family(), points.weight[i], x)
		}
	}
	return nil
}

// dropCorners rules out such fits, unless no other family is left.
func dropCorners(candidates []candidate) {
	errs, left := make([]error, len(candidates)), false
	for i, c := range candidates {
		if errs[i] = c.err; c.err == nil && c.fit.HasLikelihood {
			errs[i] = c.column.corner(c.fit)
			left = left || errs[i] == nil
		}
	}
	for i := 0; left && i < len(candidates); i++ {
		candidates[i].err = errs[i]
	}
}
