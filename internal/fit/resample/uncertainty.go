package resample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// Uncertainty holds standard errors and 95% intervals. estimate.Uncertainty is its
// public face.
type Uncertainty struct {
	Replicates                      int
	ParamSE                         []float64
	ParamInterval                   [][2]float64
	TauSE, TailLowerSE, TailUpperSE float64
	TauInterval                     [2]float64
	TailLowerInterval               [2]float64
	TailUpperInterval               [2]float64

	replicates Replicates
}

// ReplicatesOf returns the replicates that u was made from, or nil if a caller made it.
func ReplicatesOf(u *Uncertainty) Replicates { return u.replicates }

const (
	// minReplicates is the least number from which an error is reported: it gives
	// a standard error to about a quarter of itself.
	minReplicates = 10
	// tailShare is what a 95% interval leaves out on each side.
	tailShare = 0.025
	// maxBias bounds the correction for bias, in standard deviations. A larger one
	// would put an end of the interval beyond the replicates.
	maxBias = 0.5
)

// Uncertainty returns the errors and intervals of the estimate, or nil if the
// replicates are too few.
func (r Replicates) Uncertainty(fitted Estimate) *Uncertainty {
	if len(r) < minReplicates {
		return nil
	}
	u, values := &Uncertainty{Replicates: len(r), replicates: r}, make([]float64, len(r))
	errorOf := func(quantity func(Estimate) float64) (float64, [2]float64) {
		for i, replicate := range r {
			values[i] = quantity(replicate)
		}
		return errorAndInterval(quantity(fitted), values)
	}
	for j := range fitted.Params {
		se, interval := errorOf(func(e Estimate) float64 { return e.Params[j] })
		u.ParamSE, u.ParamInterval = append(u.ParamSE, se), append(u.ParamInterval, interval)
	}
	// A replicate's τ may come from a rough quadrature that overshoots ±1.
	u.TauSE, u.TauInterval = errorOf(func(e Estimate) float64 { return min(max(e.Tau, -1), 1) })
	u.TailLowerSE, u.TailLowerInterval = errorOf(func(e Estimate) float64 { return e.TailLower })
	u.TailUpperSE, u.TailUpperInterval = errorOf(func(e Estimate) float64 { return e.TailUpper })
	return u
}

// errorAndInterval returns the root mean square of the values about the estimate, so that
// any bias counts too, and Efron's bias-corrected 95% percentile interval. Where
// values pile up on a boundary their median says nothing of bias, and the plain
// percentiles serve. It sorts the values.
func errorAndInterval(estimate float64, values []float64) (se float64, interval [2]float64) {
	slices.Sort(values)
	n := len(values)
	se = lists.Sum(values, func(v float64) float64 { return (v - estimate) * (v - estimate) / float64(n) })
	shift := 0.0
	if pile := max(int(float64(n)*tailShare), 1); values[0] != values[pile] && values[n-1] != values[n-1-pile] {
		below, _ := slices.BinarySearch(values, estimate)
		shift = 2 * min(max(distuv.UnitNormal.Quantile(float64(below)/float64(n)), -maxBias), maxBias)
	}
	for side, p := range []float64{tailShare, 1 - tailShare} {
		place := distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(p)+shift)*float64(n+1) - 1
		place = min(max(place, 0), float64(n-1))
		lo, hi := values[int(place)], values[int(math.Ceil(place))]
		interval[side] = lo + (hi-lo)*(place-math.Floor(place))
	}
	return math.Sqrt(se), [2]float64{min(interval[0], estimate), max(interval[1], estimate)}
}
