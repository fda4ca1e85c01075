package diagnostics

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/output/chart"
)

const leastYears = 4

// Counts returns each year's claims against the count's mean and 95% range. Without a history it returns the count's law.
func Counts(count *frequency.Count, h *frequency.History) chart.Picture {
	if h == nil {
		return countLaw(count)
	}
	panel := chart.Panel{X: chart.Axis{Label: "Calendar year"}, Y: chart.Axis{Label: "Number of claims"}}
	data := chart.Series{Name: "observed", Role: chart.DataPoints}
	mean, band := chart.Series{Name: "mean of " + count.String(), Role: chart.ModelLine}, chart.Series{Name: "95% of years", Role: chart.Envelope}
	unit := countUnit(&panel.Y, max(countQuantile(count, 1, 0.975), count.Mean()))
	for y, year := range h.Years {
		x, part := float64(year), h.Exposure[y]
		data.X, data.Y = append(data.X, x), append(data.Y, float64(h.Counts[y])/unit)
		lower, upper := countQuantile(count, part, 0.025)/unit, countQuantile(count, part, 0.975)/unit
		for _, edge := range []float64{x - 0.5, x + 0.5} {
			mean.X, mean.Y = append(mean.X, edge), append(mean.Y, part*count.Mean()/unit)
			band.X, band.Y, band.Upper = append(band.X, edge), append(band.Y, lower), append(band.Upper, upper)
		}
	}
	// The line at 0 shows the counts in proportion, and is long enough that ticks fall on whole years.
	first, last := mean.X[0], mean.X[len(mean.X)-1]
	pad := max(leastYears-(last-first), 0) / 2
	panel.Series = []chart.Series{data, mean, band, {Role: chart.Bound, X: []float64{first - pad, last + pad}, Y: []float64{0, 0}}}
	picture := chart.Picture{Panels: []chart.Panel{panel}}
	if slices.Min(h.Exposure) < 1 {
		picture.Note = "Where only a part of a year was observed, the mean and the range are those of that part."
	}
	return picture
}

// mostSteps is how many steps of a distribution function can be told apart.
const mostSteps = 200

func countLaw(count *frequency.Count) chart.Picture {
	panel := chart.Panel{X: chart.Axis{Label: "Number of claims n"}, Y: chart.Axis{Label: "Chance of at most n claims in a year", Scale: chart.Unit}}
	from, to := max(countQuantile(count, 1, 0.001)-1, 0), countQuantile(count, 1, 0.999)+1
	law, step, unit := chart.Series{Name: count.String(), Role: chart.ModelLine}, math.Ceil((to-from)/mostSteps), countUnit(&panel.X, to)
	for n := from; n <= to; n += step {
		chance := countCDF(count, 1, n)
		law.X, law.Y = append(law.X, n/unit, (n+step)/unit), append(law.Y, chance, chance)
	}
	lower, upper := countQuantile(count, 1, 0.025)/unit, countQuantile(count, 1, 0.975)/unit
	panel.Series = []chart.Series{law, {Name: "95% of years", Role: chart.Envelope, X: []float64{lower, upper}, Y: []float64{0, 0}, Upper: []float64{1, 1}}}
	return chart.Picture{Panels: []chart.Panel{panel}}
}

// countUnit keeps the largest count within what a linear axis takes.
func countUnit(axis *chart.Axis, largest float64) float64 {
	const million = 1e6
	if largest < 10*million {
		return 1
	}
	axis.Label += ", in millions"
	return million
}

// countCDF returns P(N ≤ n) in a part of a year, which scales the mean and the size alike.
func countCDF(count *frequency.Count, part, n float64) float64 {
	mean := part * count.Mean()
	switch {
	case count.Family() == frequency.NegBin && mean > 0:
		size := part * count.Params()[1]
		return mathext.RegIncBeta(size, n+1, size/(size+mean))
	case count.Family() == frequency.Poisson && mean > 0:
		return mathext.GammaIncRegComp(n+1, mean)
	case n >= math.Round(mean):
		return 1
	}
	return 0
}

func countQuantile(count *frequency.Count, part, p float64) float64 {
	bound := part*count.Mean()/(1-p) + 1 // by Markov's inequality
	return float64(sort.Search(int(min(bound, math.MaxInt/2)), func(n int) bool { return countCDF(count, part, float64(n)) >= p }))
}
