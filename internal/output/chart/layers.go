package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// layer is a Series whose values have become positions along the axes.
type layer Series

// fewPoints is the most points of the data's line that are marked with dots.
const fewPoints = 50

func (l layer) draw(c draw.Canvas, p panel) {
	points := p.place(c, l.X, l.Y)
	switch l.Role {
	case Envelope:
		back := p.place(c, l.X, l.Upper)
		slices.Reverse(back)
		c.FillPolygon(l.color(), append(points, back...))
	case Backdrop, DataPoints, ModelPoints:
		drawDiscs(c, points, pointRadius(len(points), c.Size().X), l.color())
	case Bars:
		for i, end := range points {
			start := c.X(p.x.fraction(0))
			end.X = max(end.X, start+2) // a bar of no length still shows its colour
			c.SetColor(l.color())
			c.Fill(vg.Rectangle{Min: vg.Point{X: start, Y: end.Y - 6}, Max: vg.Point{X: end.X, Y: end.Y + 6}}.Path())
			drawText(c, l.Labels[i], tickSize, end.Add(vg.Point{X: labelPadding}), draw.XLeft, draw.YCenter)
		}
	case Text:
		for i, at := range points {
			drawText(c, l.Labels[i], labelSize, at, draw.XCenter, draw.YCenter)
		}
	default:
		c.StrokeLines(l.lineStyle(), points)
		if l.Role == DataLine && len(points) <= fewPoints {
			drawDiscs(c, points, 2, ink)
		}
	}
}

func (l layer) drawKey(c draw.Canvas) {
	switch l.Role {
	case Envelope, Bars:
		c.SetColor(l.color())
		c.Fill(c.Path())
	case Backdrop, DataPoints, ModelPoints:
		drawDiscs(c, []vg.Point{c.Center()}, 2.2, l.color())
	default:
		c.StrokeLine2(l.lineStyle(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
}

func (l layer) color() color.Color {
	switch l.Role {
	case Envelope:
		return bandColor
	case Backdrop:
		return faintColor
	case Bars:
		return barColors[l.Style%len(barColors)]
	case ModelPoints:
		return modelStyle(l.Style).Color
	}
	return pointColor
}

func (l layer) lineStyle() draw.LineStyle {
	switch l.Role {
	case Bound:
		return boundStyle
	case Reference:
		return referenceStyle
	case ModelLine:
		return modelStyle(l.Style)
	}
	return dataStyle
}
