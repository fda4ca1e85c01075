package chart

import (
	"cmp"
	"fmt"
	"slices"
)

// KPlotData holds the coordinates of a K-plot, all between 0 and 1. In every
// curve, X is the expectation of the order statistic W_(i) under independence.
// An empty title or name gets a default.
type KPlotData struct {
	Title   string
	Sample  Curve   // Y is the sorted W_i of the data
	Fits    []Curve // what each model expects, best model first
	Perfect Curve   // perfect positive dependence; left out if it has no points
}

// KPlot draws the Kendall plot of Genest and Boies. Independent data follows
// the diagonal, and positive dependence lifts it towards the Perfect curve.
func KPlot(data KPlotData) (*Figure, error) {
	p := panel{x: unitAxis("Expected W₍ᵢ₎ under independence"), y: unitAxis("Ordered W₍ᵢ₎")}
	if err := data.Sample.check(1, probabilities); err != nil {
		return nil, fmt.Errorf("drawing the K-plot: sample: %w", err)
	}
	sample := p.newScatter(data.Sample.X, data.Sample.Y)
	legend := []legendEntry{{cmp.Or(data.Sample.Name, "sample"), sample}}

	var fits []layer
	for rank, fit := range data.Fits {
		name := cmp.Or(fit.Name, fmt.Sprintf("fit %d", rank+1))
		if err := fit.check(2, probabilities); err != nil {
			return nil, fmt.Errorf("drawing the K-plot: %s: %w", name, err)
		}
		curve := p.newLine(fit, modelStyle(rank))
		fits = append(fits, curve)
		legend = append(legend, legendEntry{name, curve})
	}

	if len(data.Perfect.X)+len(data.Perfect.Y) > 0 {
		if err := data.Perfect.check(2, probabilities); err != nil {
			return nil, fmt.Errorf("drawing the K-plot: perfect dependence: %w", err)
		}
		perfect := p.newLine(data.Perfect, boundStyle)
		p.layers = append(p.layers, perfect)
		legend = append(legend, legendEntry{cmp.Or(data.Perfect.Name, "perfect dependence"), perfect})
	}
	diagonal := line{[]point{{0, 0}, {1, 1}}, referenceStyle}
	legend = append(legend, legendEntry{"independence", diagonal})

	// Only the best model is drawn over the sample, which many curves would bury.
	top := min(1, len(fits))
	best, others := fits[:top], fits[top:]
	slices.Reverse(others)
	p.layers = slices.Concat(p.layers, []layer{diagonal}, others, []layer{sample}, best)
	return &Figure{title: cmp.Or(data.Title, "K-plot"), panels: [][]panel{{p}}, legend: legend}, nil
}
