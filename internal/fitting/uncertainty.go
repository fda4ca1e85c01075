package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/radius"
)

// measures are those of a generator's copula, before any rotation.
type measures struct{ tau, lower, upper float64 }

func measure(g generator.Generator, tau float64) measures {
	lower, upper := radius.Tails(g)
	return measures{tau, lower, upper}
}

// Uncertainty has the fields of estimate.Uncertainty, which explains them.
type Uncertainty struct {
	Replicates                      int
	ParamSE                         []float64
	ParamInterval                   [][2]float64
	TauSE, TailLowerSE, TailUpperSE float64
	TauInterval                     [2]float64
	TailLowerInterval               [2]float64
	TailUpperInterval               [2]float64
}

// minReplicates is the least number from which a spread is reported.
const minReplicates = 10

// Uncertainty follows Run. It returns the spread of the replicates about the fitted
// copula, or nil if they are too few.
func (b *Bootstrap) Uncertainty(fitted *copula.Copula) *Uncertainty {
	if len(b.coords) < minReplicates {
		return nil
	}
	u := &Uncertainty{Replicates: len(b.coords)}
	values := make([]float64, len(b.coords))
	spreadOf := func(estimate float64, value func(i int) float64) (float64, [2]float64) {
		for i := range values {
			values[i] = value(i)
		}
		return spread(estimate, values)
	}
	for j, param := range fitted.Params() {
		se, interval := spreadOf(param, func(i int) float64 { return b.space.param(j, b.coords[i][j]) })
		u.ParamSE, u.ParamInterval = append(u.ParamSE, se), append(u.ParamInterval, interval)
	}
	rotation, tau := fitted.Family().Rotation, fitted.Tau()
	lower, upper := fitted.Tails()
	sign := 1.0
	if rotation.Flips(0) != rotation.Flips(1) {
		sign = -1
	}
	tails := func(i int) [2]float64 {
		switch m := b.measures[i]; rotation {
		case copula.Unrotated:
			return [2]float64{m.lower, m.upper}
		case copula.Rotate180:
			return [2]float64{m.upper, m.lower}
		}
		return [2]float64{lower, upper}
	}
	u.TauSE, u.TauInterval = spreadOf(tau, func(i int) float64 { return min(max(sign*b.measures[i].tau, -1), 1) })
	u.TailLowerSE, u.TailLowerInterval = spreadOf(lower, func(i int) float64 { return tails(i)[0] })
	u.TailUpperSE, u.TailUpperInterval = spreadOf(upper, func(i int) float64 { return tails(i)[1] })
	return u
}

// spread returns the root mean square of the values about the estimate, so that
// any bias counts too, and Efron's bias-corrected 95% percentile interval. Where
// values pile up on a boundary their median says nothing of bias, and the plain
// percentiles serve. It sorts the values.
func spread(estimate float64, values []float64) (se float64, interval [2]float64) {
	slices.Sort(values)
	n := len(values)
	for _, v := range values {
		se += (v - estimate) * (v - estimate) / float64(n)
	}
	shift := 0.0
	if pile := max(n/40, 1); values[0] != values[pile] && values[n-1] != values[n-1-pile] {
		below, _ := slices.BinarySearch(values, estimate)
		shift = 2 * min(max(distuv.UnitNormal.Quantile(float64(below)/float64(n)), -0.5), 0.5)
	}
	for side, p := range []float64{0.025, 0.975} {
		place := distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(p)+shift)*float64(n+1) - 1
		place = min(max(place, 0), float64(n-1))
		lo, hi := values[int(place)], values[int(math.Ceil(place))]
		interval[side] = lo + (hi-lo)*(place-math.Floor(place))
	}
	return math.Sqrt(se), [2]float64{min(interval[0], estimate), max(interval[1], estimate)}
}
