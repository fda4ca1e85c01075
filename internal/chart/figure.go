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
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a finished picture. It shares no memory with the data it was made
// from, and several goroutines may write it at once.
type Figure struct {
	title  string
	panels [][]panel // rows from the top, all of one length
	legend []legendEntry
}

// Write encodes the figure as "png" (1000 × 800 pixels), "svg" or "pdf".
func (f *Figure) Write(w io.Writer, format string) error {
	if f == nil || len(f.panels) == 0 {
		return errors.New("the figure is empty")
	}
	switch format {
	case "png":
		c := vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(pixelsPerInch), vgimg.UseBackgroundColor(paper))
		f.draw(draw.New(c))
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		return encoder.Encode(w, c.Image())
	case "svg":
		return f.writeVector(w, vgsvg.New(figureWidth, figureHeight))
	case "pdf":
		return f.writeVector(w, vgpdf.New(figureWidth, figureHeight))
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
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c = drawTitle(c, f.title)
	c = drawLegend(c, f.legend)
	grid := draw.Tiles{Rows: len(f.panels), Cols: len(f.panels[0]), PadX: margin, PadY: margin}
	for i, row := range f.panels {
		for j, p := range row {
			p.draw(grid.At(c, j, i))
		}
	}
}

// drawTitle returns the part of c below the title.
func drawTitle(c draw.Canvas, title string) draw.Canvas {
	style := textStyle(titleSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YTop
	wrapped := wrap(title, style, c.Size().X)
	for style.Height(wrapped) > maxTitleHeight {
		style.Font.Size *= shrinkFactor
		wrapped = wrap(title, style, c.Size().X)
	}
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, wrapped)
	return draw.Crop(c, 0, 0, 0, -style.Height(wrapped)-margin)
}
