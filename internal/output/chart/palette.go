package chart

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// palette holds the style's colours, and their blends along smoothed edges.
var palette = func() color.Palette {
	colors := color.Palette{paper, pointColor, faintColor, gridStyle.Color}
	blend := func(from, to color.Color, steps uint32) {
		for step := uint32(1); step <= steps; step++ {
			colors = append(colors, mixed(from, to, step, steps))
		}
	}
	blend(paper, ink, 32)
	blend(paper, bandColor, 4)
	blend(bandColor, ink, 12)
	for _, model := range modelColors {
		blend(paper, model, 14)
		blend(bandColor, model, 8)
		blend(ink, model, 8)
	}
	for step := 1; step <= shades; step += 2 { // the even ones are among the blends
		colors = append(colors, shade(step), shade(-step))
	}
	return colors
}()

// mixed returns the colour that is step of steps along the way from one to another.
func mixed(from, to color.Color, step, steps uint32) color.Color {
	r0, g0, b0, _ := from.RGBA()
	r1, g1, b1, _ := to.RGBA()
	mix := func(a, b uint32) uint8 { return uint8((a*(steps-step) + b*step) / steps >> 8) }
	return color.RGBA{R: mix(r0, r1), G: mix(g0, g1), B: mix(b0, b1), A: 0xFF}
}

// indexed returns the last rows of the picture in the palette's colours, which
// makes a PNG file far smaller and quicker to encode.
func indexed(pixels *image.RGBA, rows int) image.Image {
	out := image.NewPaletted(image.Rect(0, 0, pixels.Rect.Dx(), rows), palette)
	foot := pixels.Pix[len(pixels.Pix)-4*len(out.Pix):]
	nearest := map[uint32]uint8{}
	var previous uint32 // transparent, as no pixel is
	var index uint8
	for i := 0; i < len(out.Pix); i++ {
		// Most of a picture is paper, whose index is the 0 that is already there.
		for i+paperRun < len(out.Pix) && [4 * paperRun]byte(foot[4*i:]) == blankRun {
			i += paperRun
		}
		if key := binary.LittleEndian.Uint32(foot[4*i:]); key != previous {
			previous = key
			var known bool
			if index, known = nearest[key]; !known {
				index = nearestColor(foot[4*i:])
				nearest[key] = index
			}
		}
		out.Pix[i] = index
	}
	return out
}

// paperRun is how many pixels are compared with paper at once.
const paperRun = 4

var blankRun = [4 * paperRun]byte(bytes.Repeat([]byte{paperLevel}, 4*paperRun))

// levels holds the red, green and blue of the palette's colours.
var levels = lists.Map(palette, func(c color.Color) [3]int {
	r, g, b, _ := c.RGBA()
	return [3]int{int(r >> 8), int(g >> 8), int(b >> 8)}
})

// nearestColor is palette.Index for an opaque pixel, without converting each colour anew.
func nearestColor(pixel []byte) (index uint8) {
	least := math.MaxInt
	for i, c := range levels {
		r, g, b := c[0]-int(pixel[0]), c[1]-int(pixel[1]), c[2]-int(pixel[2])
		if distance := r*r + g*g + b*b; distance < least {
			least, index = distance, uint8(i)
		}
	}
	return index
}
