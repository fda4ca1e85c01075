package chart

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

// everyRole returns a row of panels with the same words in every place for text.
func everyRole(words string, panels int) Picture {
	panel := Panel{Title: words, X: Axis{Label: words}, Y: Axis{Label: words, Scale: ShiftedLog, Shift: 1e-6}}
	for role := Envelope; role <= Text; role++ {
		panel.Series = append(panel.Series, Series{
			Name: words + strings.Repeat("i", int(role)), Role: role,
			X: []float64{0.2, 1}, Y: []float64{0, 0.5}, Upper: []float64{0.1, 1}, Labels: []string{"a", "b"},
		})
	}
	picture := Picture{Title: words, Note: words, Columns: panels}
	for range panels {
		picture.Panels = append(picture.Panels, panel)
	}
	return picture
}

func build(t *testing.T, p Picture) *Figure {
	t.Helper()
	f, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func pixels(t *testing.T, f *Figure) image.Image {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, "png"); err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	return decoded
}

func TestWrite(t *testing.T) {
	onePoint := Picture{Panels: []Panel{{Series: []Series{{Role: DataPoints, X: []float64{0}, Y: []float64{7}}}}}}
	for format, signature := range map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF"} {
		for _, p := range []Picture{everyRole("θ", 2), onePoint} {
			var out strings.Builder
			if err := build(t, p).Write(&out, format); err != nil || !strings.HasPrefix(out.String(), signature) {
				t.Errorf("%s: got %.8q, %v", format, out.String(), err)
			}
			if format == "svg" && strings.Contains(out.String(), "NaN") {
				t.Errorf("%s holds a NaN", format)
			}
		}
	}
}

func TestNewRejectsBadSeries(t *testing.T) {
	for want, spoil := range map[string]func(*Picture){
		"no panel":    func(p *Picture) { p.Panels = nil },
		"is empty":    func(p *Picture) { p.Panels[0].Series = nil },
		"incomplete":  func(p *Picture) { p.Panels[0].Series[0].Upper = nil },
		"NaN cannot":  func(p *Picture) { p.Panels[0].Series[1].Y[0] = math.NaN() },
		"-Inf cannot": func(p *Picture) { p.Panels[0].Series[1].X[0] = math.Inf(-1) },
	} {
		p := everyRole("x", 1)
		spoil(&p)
		if _, err := New(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAPointIsInkedWhereItsAxesSay(t *testing.T) {
	x := []float64{0.25}
	f := build(t, Picture{Panels: []Panel{{
		X: Axis{Scale: Unit}, Y: Axis{Scale: Unit}, Series: []Series{{Role: ModelPoints, X: x, Y: []float64{0.9}}},
	}}})
	x[0] = 0.5 // must not reach the figure
	frame := draw.Canvas{Rectangle: f.grid.frame(0, f.height()-margin-f.titleHeight())}
	// The axes are padded by 0.025 at each end.
	column, row := frame.X(0.275/1.05).Dots(pixelsPerInch), (f.height() - frame.Y(0.925/1.05)).Dots(pixelsPerInch)
	if got := pixels(t, f).At(int(column), int(row)); got != vermilion {
		t.Errorf("got %v, want %v", got, vermilion)
	}
}

func TestEndlessLinesStopAtTheFrame(t *testing.T) {
	p := panel{x: axis{span: span{-10, 10}}, y: axis{span: span{-3, 5}}}
	x, y := p.across([]float64{0, 1}, []float64{1, 3})
	if got, want := [][]float64{x, y}, [][]float64{{-2, 2}, {-3, 5}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if x, _ := p.across([]float64{0, 1}, []float64{9, 9}); x != nil {
		t.Errorf("a line above the panel runs over %v", x)
	}
}

func TestLongTextStaysOnThePage(t *testing.T) {
	picture := pixels(t, build(t, everyRole(strings.Repeat("unbroken", 20)+" and more", 3)))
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

func TestAReusedSheetShowsNothingOfTheLastFigure(t *testing.T) {
	for len(spareSheets) > 0 {
		<-spareSheets
	}
	f := build(t, everyRole("first", 2))
	fresh := pixels(t, f)
	pixels(t, build(t, everyRole("second", 1)))
	if !reflect.DeepEqual(pixels(t, f), fresh) {
		t.Error("the pixels differ")
	}
}

func TestLegible(t *testing.T) {
	if got, want := legible("de\u0301gâts\n\x01\u202e損 Vⱼ"), `dégâts\n\x01\u202e\u640d Vⱼ`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWriteErrors(t *testing.T) {
	f := build(t, everyRole("x", 1))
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
