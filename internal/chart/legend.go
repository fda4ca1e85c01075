package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type legendEntry struct {
	name  string
	layer layer
}

// drawLegend takes a strip on the right of c, so that the legend can never
// cover data, and returns the rest.
func drawLegend(c draw.Canvas, entries []legendEntry) draw.Canvas {
	if len(entries) == 0 {
		return c
	}
	style := textStyle(legendSize)
	style.YAlign = draw.YCenter
	names, size := layOutLegend(entries, style)
	for size.Y > c.Size().Y {
		style.Font.Size *= shrinkFactor
		names, size = layOutLegend(entries, style)
	}

	left, top := c.Max.X-size.X, c.Max.Y
	for i, entry := range entries {
		height := legendRowHeight(names[i], style)
		middle, halfKey := top-height/2, style.Font.Size/2
		entry.layer.drawKey(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: left, Y: middle - halfKey},
			Max: vg.Point{X: left + legendKeyWidth, Y: middle + halfKey},
		}})
		c.FillText(style, vg.Point{X: left + legendKeyWidth + legendKeyGap, Y: middle}, names[i])
		top -= height
	}
	return draw.Crop(c, 0, -size.X-margin, 0, 0)
}

// layOutLegend returns the wrapped names and the size of the whole legend.
func layOutLegend(entries []legendEntry, style text.Style) (names []string, size vg.Point) {
	for _, entry := range entries {
		name := wrap(entry.name, style, legendTextWidth)
		names = append(names, name)
		size.X = max(size.X, legendKeyWidth+legendKeyGap+style.Width(name))
		size.Y += legendRowHeight(name, style)
	}
	return names, size
}

func legendRowHeight(name string, style text.Style) vg.Length {
	return style.Height(name) + 0.7*style.Font.Size
}
