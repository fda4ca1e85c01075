package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
)

// QQData holds the coordinates of a radial QQ-plot. Every value is the natural
// logarithm of a radius, since the radii themselves can overflow a float64.
type QQData struct {
	Title            string    // gets a default if empty
	Model, Sample    []float64 // matching quantiles, in increasing order
	Lower, Upper     []float64 // the envelope at each Model value; both may be nil
	Intercept, Slope float64   // the regression line of Sample on Model
}

// RadialQQ draws the sample's radii against the model's quantiles, on
// logarithmic axes. Under a correct model the points follow the line of equality.
func RadialQQ(data QQData) (*Figure, error) {
	if err := data.check(); err != nil {
		return nil, fmt.Errorf("drawing the radial QQ-plot: %w", err)
	}
	p := panel{
		x: logAxis("Model quantile of the radius R", spanOf(data.Model)),
		y: logAxis("Sample quantile of the radius R", spanOf(data.Sample, data.Lower, data.Upper)),
	}
	sample := p.newScatter(data.Model, data.Sample)
	regression := p.newStraightLine(data.Intercept, data.Slope, modelStyle(0))
	equality := p.newStraightLine(0, 1, referenceStyle)
	slope := strings.Replace(fmt.Sprintf("%#.3g", data.Slope), "-", "−", 1)
	legend := []legendEntry{
		{"sample", sample},
		{"regression line, slope " + slope, regression},
		{"sample = model", equality},
	}
	if len(data.Lower) > 0 {
		envelope := p.newBand(data.Model, data.Lower, data.Upper)
		p.layers = append(p.layers, envelope)
		legend = append(legend, legendEntry{"simulated envelope", envelope})
	}
	p.layers = append(p.layers, equality, sample, regression)
	return &Figure{title: cmp.Or(data.Title, "Radial QQ-plot"), panels: [][]panel{{p}}, legend: legend}, nil
}

func (d QQData) check() error {
	n := len(d.Model)
	if n == 0 {
		return errors.New("no points given")
	}
	if err := cmp.Or(logarithms.check("Model", d.Model, n), logarithms.check("Sample", d.Sample, n)); err != nil {
		return err
	}
	if sum := d.Intercept + d.Slope; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return fmt.Errorf("the regression line (intercept %v, slope %v) is not finite", d.Intercept, d.Slope)
	}
	if len(d.Lower)+len(d.Upper) == 0 {
		return nil
	}
	if err := cmp.Or(logarithms.check("Lower", d.Lower, n), logarithms.check("Upper", d.Upper, n)); err != nil {
		return err
	}
	for i := range n {
		if clearlyAbove(d.Lower[i], d.Upper[i]) {
			return fmt.Errorf("the envelope is inverted: Lower[%d] = %v is above Upper[%d] = %v", i, d.Lower[i], i, d.Upper[i])
		}
		if i > 0 && clearlyAbove(d.Model[i-1], d.Model[i]) {
			return fmt.Errorf("the envelope needs Model in increasing order, but it falls at index %d", i)
		}
	}
	return nil
}

// clearlyAbove allows for the error of quantiles found numerically at an atom.
func clearlyAbove(a, b float64) bool {
	return a-b > 1e-6*(1+math.Abs(b))
}
