package chart

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestRadialQQDrawsItsCoordinates(t *testing.T) {
	f := build(t, RadialQQ, QQData{
		Model: []float64{-5000, 5000}, Sample: []float64{-4000, 4500},
		Lower: []float64{-6000, 4000}, Upper: []float64{-3000, 6000},
		Intercept: 100, Slope: 2,
	})
	layers := f.panels[0][0].layers
	// With padding, the axes reach ±5250 and ±6300.
	for name, c := range map[string]struct{ got, want []point }{
		"envelope":   {layers[0].(band).outline, []point{{-5000, -6000}, {5000, 4000}, {5000, 6000}, {-5000, -3000}}},
		"equality":   {layers[1].(line).points, []point{{-5250, -5250}, {5250, 5250}}},
		"sample":     {layers[2].(scatter).points, []point{{-5000, -4000}, {5000, 4500}}},
		"regression": {layers[3].(line).points, []point{{-3200, -6300}, {3100, 6300}}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestRadialQQRejectsBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*QQData){
		"no points":            func(d *QQData) { *d = QQData{} },
		"Sample[0] = -Inf":     func(d *QQData) { d.Sample[0] = math.Inf(-1) },
		"Model[29] = 1e+300":   func(d *QQData) { d.Model[29] = 1e300 },
		"Upper has 0 values":   func(d *QQData) { d.Upper = nil },
		"slope NaN":            func(d *QQData) { d.Slope = math.NaN() },
		"envelope is inverted": func(d *QQData) { d.Lower, d.Upper = d.Upper, d.Lower },
		"increasing order":     func(d *QQData) { slices.Reverse(d.Model) },
	} {
		data := qqFixture(30, 1)
		spoil(&data)
		if _, err := RadialQQ(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
