package frequency

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// steepest bounds the slope of the log mean, which is infinite if all claims fall in the first or last year.
const steepest = 10

// means returns each year's expected count under a slope of the log mean, with the record's total.
func (r record) means(slope float64) []float64 {
	means := make([]float64, len(r.counts))
	for y, exposure := range r.exposure {
		means[y] = math.Log(exposure) + slope*float64(y)
	}
	claims, _ := r.totals()
	total := floats.LogSumExp(means)
	for y := range means {
		means[y] = claims * math.Exp(means[y]-total)
	}
	return means
}

// misfit returns Pearson's χ² and the deviance of means that have the record's total.
func (r record) misfit(means []float64) (pearson, deviance float64) {
	for y, count := range r.counts {
		if n := float64(count); count == 0 {
			pearson += means[y]
		} else {
			pearson += (n - means[y]) * (n - means[y]) / means[y]
			deviance += 2 * n * math.Log(n/means[y])
		}
	}
	return pearson, deviance
}

func (r record) dispersion() *Test {
	freedom := float64(len(r.counts) - 1)
	if freedom < 1 {
		return nil
	}
	pearson, _ := r.misfit(r.means(0))
	return &Test{pearson / freedom, distuv.ChiSquared{K: freedom}.Survival(pearson)}
}

// trend takes the dispersion about the trend to be at least 1, so that years which happen to lie on a line prove nothing.
func (r record) trend() *Test {
	freedom := float64(len(r.counts) - 2)
	if freedom < 1 {
		return nil
	}
	score := func(slope float64) (sum float64) {
		for y, mean := range r.means(slope) {
			sum += float64(y) * (float64(r.counts[y]) - mean)
		}
		return sum
	}
	const tolerance = 1e-12
	slope, found := numeric.Root(score, -steepest, steepest, tolerance)
	if !found {
		slope = math.Copysign(steepest, score(0))
	}
	_, level := r.misfit(r.means(0))
	pearson, sloped := r.misfit(r.means(slope))
	test := &Test{Estimate: math.Expm1(slope), P: 1}
	if f := (level - sloped) / max(pearson/freedom, 1); f > 0 {
		test.P = twoSided(math.Sqrt(f), freedom)
	}
	return test
}

// twoSided returns the p-value of Student's t.
func twoSided(t, freedom float64) float64 {
	return 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(math.Abs(t))
}
