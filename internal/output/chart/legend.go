package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend lies in centred rows under the panels, so that it can never cover data.
type legend struct {
	rows   []legendRow
	height vg.Length
}

type legendRow struct {
	entries []layer
	width   vg.Length
}

const legendRowHeight = 1.6 * legendSize

func entryWidth(l layer) vg.Length {
	return legendKeyWidth + legendKeyGap + textStyle(legendSize).Width(l.Name) + margin
}

func newLegend(panels []panel) legend {
	var rows []legendRow
	listed := map[string]bool{"": true}
	for _, p := range panels {
		for _, l := range p.layers {
			if listed[l.Name] {
				continue
			}
			listed[l.Name] = true
			l.Name = shorten(l.Name, textStyle(legendSize), contentWidth/2)
			if len(rows) == 0 || rows[len(rows)-1].width+entryWidth(l) > contentWidth {
				rows = append(rows, legendRow{})
			}
			row := &rows[len(rows)-1]
			row.entries, row.width = append(row.entries, l), row.width+entryWidth(l)
		}
	}
	return legend{rows, vg.Length(len(rows)) * legendRowHeight}
}

func (g legend) draw(c draw.Canvas, top vg.Length) {
	for i, row := range g.rows {
		at := vg.Point{X: (figureWidth - row.width + margin) / 2, Y: top - (vg.Length(i)+0.5)*legendRowHeight}
		for _, l := range row.entries {
			l.drawKey(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
				Min: at.Add(vg.Point{Y: -legendSize / 2}),
				Max: at.Add(vg.Point{X: legendKeyWidth, Y: legendSize / 2}),
			}})
			drawText(c, l.Name, legendSize, at.Add(vg.Point{X: legendKeyWidth + legendKeyGap}), draw.XLeft, draw.YCenter)
			at.X += entryWidth(l)
		}
	}
}
