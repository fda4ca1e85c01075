package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// panel is a pair of axes and what is drawn between them.
type panel struct {
	x, y   axis
	layers []layer // from back to front
}

type axis struct {
	label string
	span
	ticks []plot.Tick
}

func (p panel) draw(c draw.Canvas) {
	chart := plot.New()
	chart.BackgroundColor = nil
	chart.Add(backdrop{})
	for _, l := range p.layers {
		chart.Add(l)
	}
	p.x.configure(&chart.X)
	p.y.configure(&chart.Y)
	// Lower the tick labels, to clear exponents of the ticks and centre digits on them.
	chart.X.Tick.Label.YAlign -= 0.3
	chart.Y.Tick.Label.YAlign -= 0.18
	chart.Draw(c)
}

func (a axis) configure(target *plot.Axis) {
	target.Min, target.Max = a.lo, a.hi
	target.Padding = 0
	target.LineStyle = draw.LineStyle{Color: color.Transparent} // the backdrop draws the frame
	target.Label.Text = a.label
	target.Label.Padding = labelPadding
	target.Tick.Marker = plot.ConstantTicks(a.ticks)
	target.Tick.LineStyle = frameStyle
	target.Tick.Length = tickLength

	// gonum has already aligned each text for its side of the panel.
	label, tick := textStyle(labelSize), textStyle(tickSize)
	label.XAlign, label.YAlign = target.Label.TextStyle.XAlign, target.Label.TextStyle.YAlign
	tick.XAlign, tick.YAlign = target.Tick.Label.XAlign, target.Tick.Label.YAlign
	target.Label.TextStyle, target.Tick.Label = label, tick
}

// backdrop is the grid at the labelled ticks, and the frame.
type backdrop struct{}

func (backdrop) Plot(c draw.Canvas, chart *plot.Plot) {
	toX, toY := chart.Transforms(&c)
	for _, tick := range chart.X.Tick.Marker.Ticks(chart.X.Min, chart.X.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(gridStyle, toX(tick.Value), c.Min.Y, toX(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range chart.Y.Tick.Marker.Ticks(chart.Y.Min, chart.Y.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(gridStyle, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
		}
	}
	c.StrokeLines(frameStyle, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min})
}
