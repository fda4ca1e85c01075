package frequency

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
)

// The sizes that are tried.
const (
	leastSize   = 1e-4 // all claims in one of a thousand years give about this
	leastExcess = 1e-3 // of the variance over the mean, as a share; no record tells less from Poisson
	sizeStep    = 0.05 // in the logarithm: its standard error with 800 years
)

// A record is the claims of consecutive years, and the part of each that was observed.
type record struct {
	counts   []int
	exposure []float64
}

func (r record) totals() (claims, years float64) {
	return float64(lists.Sum(r.counts, func(n int) int { return n })), lists.Sum(r.exposure, func(e float64) float64 { return e })
}

// mean is the MLE, for either family and any size.
func (r record) mean() float64 {
	claims, years := r.totals()
	return claims / years
}

// logSizes is a grid over the sizes that the record may have.
func (r record) logSizes() (grid []float64) {
	for x, top := math.Log(leastSize), math.Log(max(r.mean(), 1)/leastExcess); x < top; x += sizeStep {
		grid = append(grid, x)
	}
	return grid
}

// logLik is the log-likelihood at the mean's MLE. An infinite size is Poisson.
func (r record) logLik(size float64) (sum float64) {
	mean := r.mean()
	for y, count := range r.counts {
		sum += logMass(count, r.exposure[y]*mean, r.exposure[y]*size)
	}
	return sum
}

func logMass(count int, mean, size float64) float64 {
	n := float64(count)
	if math.IsInf(size, 1) {
		return n*math.Log(mean) - mean - numeric.LogFactorial(count)
	}
	return special.LogRising(size, n) - n*math.Log1p(size/mean) - size*math.Log1p(mean/size) - numeric.LogFactorial(count)
}

// fit returns the MLE of a family, or of the one with the lower BIC. Counts that vary no more than
// Poisson's have an infinite size, and so give a Poisson count whatever the family.
func (r record) fit(family string) (*Count, float64) {
	poisson := &Count{Poisson, r.mean(), math.Inf(1)}
	plain := r.logLik(poisson.size)
	if family == Poisson {
		return poisson, plain
	}
	profile := func(logSize float64) float64 { return r.logLik(math.Exp(logSize)) }
	grid := r.logSizes()
	values := lists.Map(grid, profile)
	best := slices.Index(values, slices.Max(values))
	const step, tolerance = 1e-3, 1e-9 // a central difference over this step puts the maximum within 1e-6
	logSize, found := numeric.Root(func(x float64) float64 { return profile(x+step) - profile(x-step) }, grid[best]-sizeStep, grid[best]+sizeStep, tolerance)
	if !found {
		logSize = grid[best]
	}
	penalty := 0.0
	if family == "" {
		penalty = math.Log(float64(len(r.counts))) / 2
	}
	if best == len(grid)-1 || profile(logSize)-penalty <= plain {
		return poisson, plain
	}
	return &Count{NegBin, poisson.mean, math.Exp(logSize)}, profile(logSize)
}
