package chart

import (
	"image"
	"image/png"
	"io"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// sheetHeight is enough for nearly every figure.
const sheetHeight vg.Length = 520

// spareSheets keeps a few canvases, as a new one costs more than drawing on it.
var spareSheets = make(chan *vgimg.Canvas, 4)

// blankSheet returns a canvas of at least the given height.
func blankSheet(height vg.Length) *vgimg.Canvas {
	if height <= sheetHeight {
		select {
		case sheet := <-spareSheets:
			pixels := pixelsOf(sheet)
			pixels.Pix[0] = paperLevel
			for filled := 1; filled < len(pixels.Pix); filled *= 2 {
				copy(pixels.Pix[filled:], pixels.Pix[:filled])
			}
			return sheet
		default:
		}
	}
	// Left to itself, vgimg would allocate the pixels twice and copy them.
	pixels := image.NewRGBA(image.Rect(0, 0, dots(figureWidth), dots(max(height, sheetHeight))))
	pen := gg.NewContextForRGBA(pixels)
	pen.SetLineCapButt()
	pen.InvertY()
	return vgimg.NewWith(vgimg.UseImageWithContext(pixels, pen), vgimg.UseDPI(pixelsPerInch))
}

// pixelsOf returns the image that blankSheet gave the canvas.
func pixelsOf(sheet *vgimg.Canvas) *image.RGBA { return sheet.Image().(*image.RGBA) }

func dots(length vg.Length) int { return int(length.Dots(pixelsPerInch) + 0.5) }

// paperLevel is every byte of an opaque white pixel.
const paperLevel = 0xFF

// writePNG draws at the foot of a sheet, and leaves out the rest.
func (f *Figure) writePNG(w io.Writer) error {
	height := f.height()
	sheet := blankSheet(height)
	f.draw(draw.NewCanvas(sheet, figureWidth, height))
	picture := indexed(pixelsOf(sheet), dots(height))
	if height <= sheetHeight {
		select {
		case spareSheets <- sheet:
		default:
		}
	}
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, picture)
}
