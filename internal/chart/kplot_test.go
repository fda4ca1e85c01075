package chart

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestKPlotDrawsItsCoordinates(t *testing.T) {
	x := []float64{0.1, 0.6}
	f := build(t, KPlot, KPlotData{
		Sample:  Curve{X: x, Y: []float64{0, 1}},
		Fits:    []Curve{{"best", x, []float64{0.2, 0.8}}, {"", x, []float64{0.15, 0.7}}},
		Perfect: Curve{X: x, Y: []float64{0.3, 0.9}},
	})
	x[0] = 0.5 // must not reach the figure

	sample := scatter{[]point{{0.1, 0}, {0.6, 1}}, pointRadius(2)}
	best := line{[]point{{0.1, 0.2}, {0.6, 0.8}}, modelStyle(0)}
	second := line{[]point{{0.1, 0.15}, {0.6, 0.7}}, modelStyle(1)}
	perfect := line{[]point{{0.1, 0.3}, {0.6, 0.9}}, boundStyle}
	diagonal := line{[]point{{0, 0}, {1, 1}}, referenceStyle}
	if got, want := f.panels[0][0].layers, []layer{perfect, diagonal, second, sample, best}; !reflect.DeepEqual(got, want) {
		t.Errorf("layers: got %v, want %v", got, want)
	}
	want := []legendEntry{
		{"sample", sample}, {"best", best}, {"fit 2", second}, {"perfect dependence", perfect}, {"independence", diagonal},
	}
	if !reflect.DeepEqual(f.legend, want) {
		t.Errorf("legend: got %v, want %v", f.legend, want)
	}
}

func TestKPlotRejectsBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*KPlotData){
		"sample: 0 points":             func(d *KPlotData) { d.Sample = Curve{} },
		"Y has 3 values, expected 30":  func(d *KPlotData) { d.Sample.Y = d.Sample.Y[:3] },
		"X[2] = 1.5 is not between":    func(d *KPlotData) { d.Sample.X[2] = 1.5 },
		"θ = 1.461: Y[1] = NaN":        func(d *KPlotData) { d.Fits[0].Y[1] = math.NaN() },
		"perfect dependence: 0 points": func(d *KPlotData) { d.Perfect.X = nil },
	} {
		data := kPlotFixture(30, 1)
		spoil(&data)
		if _, err := KPlot(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
