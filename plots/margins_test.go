package plots_test

import (
	"bytes"
	"image/png"
	"math"
	"testing"

	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/plots"
)

func TestAwkwardColumnsAreDrawn(t *testing.T) {
	heavy, err := margin.New("lomax", 0.5, 1)
	if err != nil {
		t.Fatal(err)
	}
	var signed, tied, wild []float64
	for i := range 200 {
		x := float64(i)
		signed, tied, wild = append(signed, 200/(x+1)-150), append(tied, math.Floor(x/70)), append(wild, math.Pow(10, x-100))
	}
	var columns []plots.Column
	for _, s := range []margin.Sample{
		{Values: signed}, {Values: tied}, {Values: wild}, {Values: wild, Entry: wild},
		{},
		{Values: []float64{0, 0, math.NaN()}},
		{Values: []float64{7, 7, 7}},
		{Values: []float64{1, 2}, Censored: []bool{true, true}},
		{Values: []float64{-3e12, -2, 0, 1, 2, 3, 4, 5e12}},
		{Values: []float64{1e-300, 1e-9, 1, 2, 3, 4, 1e12, 1e300}},
		{Values: []float64{1e12, 1e12 + 1, 1e12 + 2, 1e12 + 3, 1e12 + 4, 1e12 + 5, 1e12 + 6}},
	} {
		columns = append(columns, plots.Column{Sample: s, Fits: []*margin.Margin{heavy}}, plots.Column{Sample: s})
	}
	for _, kind := range plots.MarginKinds() {
		figure, err := plots.DrawMargins(t.Context(), kind, columns)
		if err != nil {
			t.Fatal(kind, err)
		}
		var image bytes.Buffer
		if err := figure.Write(&image, "png"); err != nil {
			t.Fatal(kind, err)
		}
		if _, err := png.Decode(&image); err != nil || figure.Title() == "" || figure.Caption() == "" {
			t.Errorf("%s: %v, title %q, caption %q", kind, err, figure.Title(), figure.Caption())
		}
	}
}

func TestBadColumnsAreRefused(t *testing.T) {
	values := []float64{1, 2, 3}
	for name, columns := range map[string][]plots.Column{
		"none":        nil,
		"a nil fit":   {{Sample: margin.Sample{Values: values}, Fits: []*margin.Margin{nil}}},
		"a zero fit":  {{Sample: margin.Sample{Values: values}, Fits: []*margin.Margin{{}}}},
		"short flags": {{Sample: margin.Sample{Values: values, Censored: []bool{true}}}},
		"low values":  {{Sample: margin.Sample{Values: values, Entry: []float64{2, 2, 2}}}},
		"infinity":    {{Sample: margin.Sample{Values: []float64{math.Inf(1)}}}},
	} {
		if _, err := plots.DrawMargins(t.Context(), plots.Survival, columns); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if _, err := plots.DrawMargins(t.Context(), plots.Scatter, []plots.Column{{}}); err == nil {
		t.Error("a copula's picture was drawn of margins")
	}
}
