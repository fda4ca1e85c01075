package archfit

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/search"
)

// widestShareSE is the largest standard deviation of a number between 0 and 1.
const widestShareSE = 0.5

// Uncertainty returns the errors and intervals from the replicates, or nil if they are too few.
// What they cannot tell gets a wide interval, and if that is all of it, a warning.
func (f *Fit) Uncertainty(replicates resample.Replicates) (u *resample.Uncertainty, warning string) {
	estimate := f.Estimate()
	if u = replicates.Uncertainty(estimate); u == nil {
		return nil, ""
	}
	// Exchanging two neighbouring ranks of a column moves the mean τ by the resolution,
	// so no sample of this size can place τ more narrowly.
	n, d := float64(f.setting.sample.Len()), float64(f.family.dim)
	resolution := 8 / (d * n * (n - 1))
	alike := f.family.Len() > 0 && u.TauInterval[1]-u.TauInterval[0] < resolution
	if alike {
		u.TauSE, u.TauInterval = widestTauInterval(estimate.Tau, n)
		u.TailLowerSE, u.TailUpperSE, u.TailLowerInterval, u.TailUpperInterval = widestShareSE, widestShareSE, [2]float64{0, 1}, [2]float64{0, 1}
		warning = fmt.Sprintf("%s: samples of %.0f rows from this fit are all ranked alike, which says nothing of its error; "+
			"the interval of τ is one that holds for any copula, and the others are their whole ranges", f.Copula.Family().Name(), n)
	}
	ranges, _ := f.family.base.Ranges(f.family.dim) // the copula exists, so they do
	edges := f.family.Edges(f.at)
	for j, ends := range u.ParamInterval {
		// Refits stay where the objective is flat, so their spread is not the parameter's.
		if alike || ends[0] == ends[1] || edges[j] == search.Unbounded {
			u.ParamSE[j], u.ParamInterval[j] = math.Inf(1), [2]float64{ranges[j].Min, ranges[j].Max}
		}
	}
	return u, warning
}

// widestTauInterval returns the τ that lie within 1.96 standard errors of the estimate,
// by Daniels and Kendall's bound on the variance of a sample's τ, 2(1 − τ²)/n.
func widestTauInterval(estimate, n float64) (se float64, interval [2]float64) {
	const z = 1.959964
	k := 2 * z * z / n
	centre, half := estimate/(1+k), math.Sqrt(k*(1+k-estimate*estimate))/(1+k)
	return half / z, [2]float64{min(max(centre-half, -1), estimate), max(min(centre+half, 1), estimate)}
}
