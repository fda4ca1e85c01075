package chart

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// drawDiscs uses four Bézier curves a disc, as gonum's arcs leave stray segments
// in a PDF path.
func drawDiscs(c draw.Canvas, centres []vg.Point, radius vg.Length, fill color.Color) {
	if raster, ok := c.Canvas.(*vgimg.Canvas); ok {
		stampDiscs(pixelsOf(raster), centres, radius, fill)
		return
	}
	const handle = 0.5523 // of the cubic closest to a quarter circle
	c.SetColor(fill)
	var path vg.Path
	for _, centre := range centres {
		from := vg.Point{X: radius}
		path.Move(centre.Add(from))
		for range 4 {
			to := vg.Point{X: -from.Y, Y: from.X}
			path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
			from = to
		}
		c.Fill(path)
		path = path[:0]
	}
}

// stampDiscs blends discs straight into opaque pixels, which is far quicker
// than filling paths.
func stampDiscs(pixels *image.RGBA, centres []vg.Point, radius vg.Length, fill color.Color) {
	red, green, blue, _ := fill.RGBA()
	reach := radius.Dots(pixelsPerInch) + 0.5
	for _, centre := range centres {
		cx, cy := centre.X.Dots(pixelsPerInch), float64(pixels.Rect.Dy())-centre.Y.Dots(pixelsPerInch)
		box := image.Rect(int(cx-reach), int(cy-reach), int(cx+reach)+1, int(cy+reach)+1).Intersect(pixels.Rect)
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				dx, dy := float64(x)+0.5-cx, float64(y)+0.5-cy
				cover := min(reach-math.Sqrt(dx*dx+dy*dy), 1)
				if cover <= 0 {
					continue
				}
				pixel := pixels.Pix[pixels.PixOffset(x, y):]
				for i, level := range [...]uint32{red, green, blue} {
					pixel[i] = uint8(cover*float64(level>>8) + (1-cover)*float64(pixel[i]) + 0.5)
				}
			}
		}
	}
}
