package chart

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestDeepTreeWithLongNamesStaysOnThePageWithoutOverlap(t *testing.T) {
	leaf := Branch{Label: strings.Repeat("long name ", 20)}
	root := leaf
	for level := range 99 {
		root = Branch{Label: "node 99: clayton-180, τ = 0.50, p = 0.001", Children: []Branch{root, leaf}}
		if level%2 == 0 {
			slices.Reverse(root.Children)
		}
	}
	laid, err := root.layOut()
	if err != nil {
		t.Fatal(err)
	}
	d := laid.(*dendrogram)
	style, taken := textStyle(d.size), map[float64]bool{}
	for _, f := range d.nodes {
		if end := d.left + d.step*vg.Length(f.level) + style.Width(f.label); end > d.names || taken[f.row] || f.label != root.Label {
			t.Errorf("%q in row %v is cut short, or meets another text", f.label, f.row)
		}
		taken[f.row] = true
	}
	if right := d.names + style.Width(d.leaves[0]); d.step <= 0 || d.left < 0 || right > figureWidth {
		t.Errorf("the tree reaches from %v to %v, in steps of %v", d.left, right, d.step)
	}
}

func TestDiagramsAreCheckedAndWritten(t *testing.T) {
	m := Matrix{Values: []float64{math.NaN(), 0.5, -3, math.NaN()}, Limit: 1}
	for name, c := range map[string]struct {
		diagram Diagram
		valid   bool
	}{
		"tree":         {Branch{Key: "tested", Children: make([]Branch, 3)}, true},
		"leaf":         {Branch{}, false},
		"only child":   {Branch{Children: make([]Branch, 1)}, false},
		"matrices":     {Matrices{Names: []string{"a", "b"}, First: m, Second: m, Difference: m}, true},
		"no third one": {Matrices{Names: []string{"a", "b"}, First: m, Second: m}, false},
	} {
		f, err := New(Picture{Diagram: c.diagram})
		if (err == nil) != c.valid {
			t.Fatalf("%s: got the error %v", name, err)
		}
		for format, mark := range map[string]string{"png": "PNG", "svg": "<svg", "pdf": "%PDF"} {
			if out := new(bytes.Buffer); c.valid && (f.Write(out, format) != nil || !strings.Contains(out.String(), mark)) {
				t.Errorf("%s was not written as %s", name, format)
			}
		}
	}
}

func TestCellText(t *testing.T) {
	for v, want := range map[float64]string{0.456: ".46", -0.1: "−.10", -0.004: ".00", 1: "1.00"} {
		if got := cellText(v); got != want {
			t.Errorf("%v: got %q, want %q", v, got, want)
		}
	}
}

func TestEveryShadeIsInThePalette(t *testing.T) {
	for step := -shades; step <= shades; step++ {
		if step != 0 && (len(palette) > 256 || !slices.Contains(palette, shade(step))) {
			t.Errorf("shade %d is not among the 256 colours of a PNG file", step)
		}
	}
}
