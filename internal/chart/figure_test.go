package chart

import (
	"bytes"
	"errors"
	"image/png"
	"io"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func TestWrite(t *testing.T) {
	grid := build(t, KPlot, kPlotFixture(30, 0))
	p := grid.panels[0][0]
	grid.panels = [][]panel{{p, p}, {p, p}}
	figures := map[string]*Figure{
		"K-plot":    build(t, KPlot, kPlotFixture(30, 3)),
		"QQ-plot":   build(t, RadialQQ, qqFixture(30, 1000)),
		"one point": build(t, RadialQQ, QQData{Title: " ", Model: []float64{0}, Sample: []float64{7}}),
		"grid":      grid,
	}
	for format, signature := range map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF"} {
		for name, f := range figures {
			var out strings.Builder
			if err := f.Write(&out, format); err != nil || !strings.HasPrefix(out.String(), signature) {
				t.Errorf("%s as %s: got %.8q, %v", name, format, out.String(), err)
			}
			if format != "png" && strings.Contains(out.String(), "NaN") {
				t.Errorf("%s as %s holds a NaN", name, format)
			}
		}
	}
}

func TestWriteErrors(t *testing.T) {
	f := build(t, KPlot, kPlotFixture(30, 1))
	if err := f.Write(io.Discard, "gif"); err == nil {
		t.Error("an unknown format was accepted")
	}
	for _, empty := range []*Figure{nil, {}} {
		if err := empty.Write(io.Discard, "png"); err == nil {
			t.Error("an empty figure was written")
		}
	}
	reader, writer := io.Pipe()
	reader.Close()
	for _, format := range []string{"png", "svg", "pdf"} {
		if err := f.Write(writer, format); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v, want the writer's error", format, err)
		}
	}
}

func TestLongTitlesAndLegendsStayOnThePage(t *testing.T) {
	data := kPlotFixture(30, 60)
	data.Title = strings.Repeat("a long list of columns, ", 30)
	data.Fits[0].Name = strings.Repeat("unbroken", 20)
	var out bytes.Buffer
	if err := build(t, KPlot, data).Write(&out, "png"); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	page := picture.Bounds()
	for y := range page.Dy() {
		for x := range page.Dx() {
			if min(x, y, page.Dx()-x, page.Dy()-y) > 10 {
				continue
			}
			if r, g, b, _ := picture.At(x, y).RGBA(); r&g&b != 0xFFFF {
				t.Fatalf("ink in the margin at (%d, %d)", x, y)
			}
		}
	}
}

func TestLegendStaysClearOfThePanels(t *testing.T) {
	var record recorder.Canvas
	rest := drawLegend(draw.NewCanvas(&record, figureWidth, figureHeight), build(t, KPlot, kPlotFixture(30, 3)).legend)
	keys := 0
	for _, action := range record.Actions {
		if stroke, ok := action.(*recorder.Stroke); ok {
			keys++
			if left := stroke.Path[0].Pos.X; left <= rest.Max.X {
				t.Errorf("a key starts at %v, but the panels reach %v", left, rest.Max.X)
			}
		}
	}
	if keys != 5 {
		t.Errorf("got %d line keys, want 5", keys)
	}
}

func TestGreekAndAccentsHaveOutlines(t *testing.T) {
	style := textStyle(labelSize)
	outline := func(r rune) vg.Path {
		var record recorder.Canvas
		style.Handler.Draw(&record, string(r), style, vg.Point{})
		for _, action := range record.Actions {
			if fill, ok := action.(*recorder.Fill); ok {
				return fill.Path
			}
		}
		t.Fatalf("%q has no outline", r)
		return nil
	}
	missing := outline('\U0010FFFF')
	for _, r := range "θδτψκéøüłőЖ×−" + string(superscripts) + string(subscripts) {
		if reflect.DeepEqual(outline(r), missing) {
			t.Errorf("%q is drawn as an empty box", r)
		}
	}
}

func BenchmarkRadialQQMillionPoints(b *testing.B) {
	data := qqFixture(1_000_000, 1)
	for b.Loop() {
		if err := build(b, RadialQQ, data).Write(io.Discard, "png"); err != nil {
			b.Fatal(err)
		}
	}
}
