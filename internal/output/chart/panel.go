package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// panel is a Panel with its ranges settled.
type panel struct {
	title      string
	x, y       axis
	categories int
	layers     []layer // in the order of the legend
}

// extent returns the positions that the axes must reach.
func (p Panel) extent() (x, y span) {
	x, y = spanOf(), spanOf()
	for _, s := range p.Series {
		if !s.Endless {
			x, y = x.union(spanOf(p.X.positions(s.X))), y.union(spanOf(p.Y.positions(s.Y), p.Y.positions(s.Upper)))
		}
	}
	if slices.ContainsFunc(p.Series, func(s Series) bool { return s.Role == Bars }) {
		x = span{0, 1.5 * cmp.Or(x.hi, 1)} // room for the labels
	}
	return x, y
}

func newPanel(given Panel, x, y span) panel {
	p := panel{title: legible(given.Title), x: given.X.covering(x), y: given.Y.covering(y), categories: len(given.Y.Names)}
	for _, s := range given.Series {
		s.Name, s.Labels = legible(s.Name), slices.Clone(s.Labels)
		s.X, s.Y, s.Upper = given.X.positions(s.X), given.Y.positions(s.Y), given.Y.positions(s.Upper)
		if s.Endless {
			s.X, s.Y = p.across(s.X, s.Y)
		}
		p.layers = append(p.layers, layer(s))
	}
	return p
}

// across returns the ends of the part inside the panel of the line through two points.
func (p panel) across(x, y []float64) (xs, ys []float64) {
	slope := (y[1] - y[0]) / (x[1] - x[0])
	intercept, from, to := y[0]-slope*x[0], p.x.lo, p.x.hi
	if slope != 0 {
		atBottom, atTop := (p.y.lo-intercept)/slope, (p.y.hi-intercept)/slope
		from, to = max(from, min(atBottom, atTop)), min(to, max(atBottom, atTop))
	}
	if from >= to || !p.y.contains(intercept+slope*(from+to)/2) {
		return nil, nil
	}
	return []float64{from, to}, []float64{intercept + slope*from, intercept + slope*to}
}

func (s span) fraction(v float64) float64 { return (v - s.lo) / (s.hi - s.lo) }

// place returns the points on the page, for a panel whose frame is c.
func (p panel) place(c draw.Canvas, x, y []float64) []vg.Point {
	points := make([]vg.Point, len(y))
	for i := range y {
		points[i] = vg.Point{X: c.X(p.x.fraction(x[i])), Y: c.Y(p.y.fraction(y[i]))}
	}
	return points
}

// draw takes c as the frame, and writes up to gutter to its left.
func (p panel) draw(c draw.Canvas, gutter vg.Length) {
	title := shorten(p.title, textStyle(labelSize), c.Size().X+2*overhang)
	drawText(c, title, labelSize, vg.Point{X: c.Center().X, Y: c.Max.Y + labelPadding}, draw.XCenter, draw.YBottom)
	if !p.x.hidden {
		p.drawHorizontalAxis(c)
		p.drawVerticalAxis(c, gutter)
		c.StrokeLines(frameStyle, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min})
	}
	// The best model is drawn last, over the others.
	backToFront := func(a, b layer) int { return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(b.Style, a.Style)) }
	for _, l := range slices.SortedStableFunc(slices.Values(p.layers), backToFront) {
		l.draw(c, p)
	}
}

func (p panel) drawHorizontalAxis(c draw.Canvas) {
	room := func(label string) vg.Length { return textStyle(tickSize).Width(label) + labelPadding }
	for _, tick := range p.x.spacedTicks(c.Size().X, room) {
		x, length := c.X(p.x.fraction(tick.Value)), tickLength/2
		if !tick.IsMinor() {
			length = tickLength
			c.StrokeLine2(gridStyle, x, c.Min.Y, x, c.Max.Y)
			drawText(c, tick.Label, tickSize, vg.Point{X: x, Y: c.Min.Y - tickLength - 3}, draw.XCenter, draw.YTop)
		}
		c.StrokeLine2(frameStyle, x, c.Min.Y, x, c.Min.Y-length)
	}
	label := shorten(p.x.label, textStyle(labelSize), c.Size().X+2*overhang)
	drawText(c, label, labelSize, vg.Point{X: c.Center().X, Y: c.Min.Y - tickLength - tickSize - 1.4*labelPadding}, draw.XCenter, draw.YTop)
}

func (p panel) drawVerticalAxis(c draw.Canvas, gutter vg.Length) {
	for _, tick := range p.y.spacedTicks(c.Size().Y, func(string) vg.Length { return 1.4 * tickSize }) {
		y, length := c.Y(p.y.fraction(tick.Value)), tickLength/2
		if !tick.IsMinor() {
			length = tickLength
			c.StrokeLine2(gridStyle, c.Min.X, y, c.Max.X, y)
			drawText(c, tick.Label, tickSize, vg.Point{X: c.Min.X - tickLength - 2, Y: y}, draw.XRight, draw.YCenter)
		}
		c.StrokeLine2(frameStyle, c.Min.X, y, c.Min.X-length, y)
	}
	style := textStyle(labelSize)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	c.FillText(style, vg.Point{X: c.Min.X - gutter + 3, Y: c.Center().Y}, shorten(p.y.label, style, c.Size().Y+overhang))
}

// spacedTicks takes the label off each tick that is too near the last labelled
// one, on an axis of the given length.
func (a axis) spacedTicks(length vg.Length, room func(label string) vg.Length) []plot.Tick {
	ticks := slices.Clone(a.ticks)
	var last plot.Tick
	for i, tick := range ticks {
		distance := length * vg.Length(math.Abs(tick.Value-last.Value)/(a.hi-a.lo))
		switch {
		case tick.IsMinor():
		case !last.IsMinor() && distance < (room(tick.Label)+room(last.Label))/2:
			ticks[i].Label = ""
		default:
			last = tick
		}
	}
	return ticks
}
