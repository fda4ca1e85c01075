// Package chart draws the diagnostic pictures of a copula fit. It takes
// coordinates and computes no statistic of its own.
//
// Text may be Latin, Greek or Cyrillic. It is drawn as outlines, so a figure
// looks the same in every format and needs no installed font.
package chart

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a finished picture. It shares no memory with the data it was made
// from, and several goroutines may write it at once.
type Figure struct {
	title, note string // wrapped
	panels      []panel
	grid        grid
	diagram     drawing // nil if there are panels
	legend      legend
}

// New checks a picture and lays it out.
func New(p Picture) (*Figure, error) {
	f := &Figure{
		title: wrap(legible(p.Title), textStyle(titleSize), contentWidth),
		note:  wrap(legible(p.Note), textStyle(noteSize), contentWidth),
	}
	if p.Diagram != nil {
		diagram, err := p.Diagram.layOut()
		if err != nil {
			return nil, fmt.Errorf("drawing %q: %w", p.Title, err)
		}
		f.diagram, f.legend = diagram, newLegend([]panel{{layers: diagram.keys()}})
		return f, nil
	}
	if len(p.Panels) == 0 {
		return nil, errors.New("the picture has no panel")
	}
	xs, ys, allY := make([]span, len(p.Panels)), make([]span, len(p.Panels)), spanOf()
	for i, given := range p.Panels {
		if err := given.check(); err != nil {
			return nil, fmt.Errorf("drawing %q: %w", p.Title, err)
		}
		xs[i], ys[i] = given.extent()
		allY = allY.union(ys[i])
	}
	for i, given := range p.Panels {
		if p.SharedY {
			ys[i] = allY
		}
		f.panels = append(f.panels, newPanel(given, xs[i], ys[i]))
	}
	f.grid, f.legend = newGrid(f.panels, max(p.Columns, 1), p.Square), newLegend(f.panels)
	return f, nil
}

const contentWidth = figureWidth - 2*margin

func (f *Figure) titleHeight() vg.Length { return textStyle(titleSize).Height(f.title) + labelPadding }

func (f *Figure) bodyHeight() vg.Length {
	if f.diagram != nil {
		return f.diagram.height()
	}
	return f.grid.height()
}

func (f *Figure) height() vg.Length {
	height := 2*margin + f.titleHeight() + f.bodyHeight() + f.legend.height
	if f.note != "" {
		height += textStyle(noteSize).Height(f.note) + labelPadding
	}
	return vg.Length(math.Ceil(float64(height)))
}

// Write encodes the figure as "png" (1000 pixels wide), "svg" or "pdf".
func (f *Figure) Write(w io.Writer, format string) error {
	if f == nil || len(f.panels) == 0 && f.diagram == nil {
		return errors.New("the figure is empty")
	}
	switch format {
	case "png":
		return f.writePNG(w)
	case "svg":
		return f.writeVector(w, vgsvg.New(figureWidth, f.height()))
	case "pdf":
		return f.writeVector(w, vgpdf.New(figureWidth, f.height()))
	}
	return fmt.Errorf("unknown image format %q: choose png, svg or pdf", format)
}

func (f *Figure) writeVector(w io.Writer, target vg.CanvasWriterTo) error {
	c := draw.New(target)
	c.SetColor(paper)
	c.Fill(c.Path())
	f.draw(c)
	// The encoders do not all pass on a failed write.
	var encoded bytes.Buffer
	if _, err := target.WriteTo(&encoded); err != nil {
		return err
	}
	_, err := encoded.WriteTo(w)
	return err
}

func (f *Figure) draw(c draw.Canvas) {
	top := c.Max.Y - margin
	drawText(c, f.title, titleSize, vg.Point{X: figureWidth / 2, Y: top}, draw.XCenter, draw.YTop)
	top -= f.titleHeight()
	for i, p := range f.panels {
		p.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: f.grid.frame(i, top)}, f.grid.left)
	}
	if f.diagram != nil {
		f.diagram.draw(c, top)
	}
	f.legend.draw(c, top-f.bodyHeight())
	drawText(c, f.note, noteSize, vg.Point{X: figureWidth / 2, Y: margin}, draw.XCenter, draw.YBottom)
}

func drawText(c draw.Canvas, s string, size vg.Length, at vg.Point, x draw.XAlignment, y draw.YAlignment) {
	style := textStyle(size)
	style.XAlign, style.YAlign = x, y
	c.FillText(style, at, s)
}
