package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// layer is one element of a panel, which can also draw its key in the legend.
type layer interface {
	plot.Plotter
	drawKey(c draw.Canvas)
}

// point is in the units of the axes.
type point struct{ x, y float64 }

func toCanvas(points []point, c draw.Canvas, chart *plot.Plot) []vg.Point {
	toX, toY := chart.Transforms(&c)
	placed := make([]vg.Point, len(points))
	for i, p := range points {
		placed[i] = vg.Point{X: toX(p.x), Y: toY(p.y)}
	}
	return placed
}

type line struct {
	points []point
	style  draw.LineStyle
}

func (p panel) newLine(c Curve, style draw.LineStyle) line {
	return line{p.thinPath(c.X, c.Y), style}
}

// newStraightLine returns the part of y = intercept + slope·x inside the panel.
func (p panel) newStraightLine(intercept, slope float64, style draw.LineStyle) line {
	from, to := p.x.lo, p.x.hi
	if slope != 0 {
		atBottom, atTop := (p.y.lo-intercept)/slope, (p.y.hi-intercept)/slope
		from, to = max(from, min(atBottom, atTop)), min(to, max(atBottom, atTop))
	}
	if from >= to || !p.y.contains(intercept+slope*(from+to)/2) {
		return line{style: style}
	}
	return line{[]point{{from, intercept + slope*from}, {to, intercept + slope*to}}, style}
}

func (l line) Plot(c draw.Canvas, chart *plot.Plot) {
	c.StrokeLines(l.style, toCanvas(l.points, c, chart))
}

func (l line) drawKey(c draw.Canvas) {
	c.StrokeLine2(l.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

type scatter struct {
	points []point
	radius vg.Length
}

func (p panel) newScatter(x, y []float64) scatter {
	return scatter{p.thinScatter(x, y), pointRadius(len(x))}
}

func (s scatter) Plot(c draw.Canvas, chart *plot.Plot) {
	s.drawDiscs(c, toCanvas(s.points, c, chart))
}

func (s scatter) drawKey(c draw.Canvas) {
	s.drawDiscs(c, []vg.Point{c.Center()})
}

// drawDiscs uses four Bézier curves a disc, as gonum's arcs are slower to
// rasterise and leave stray segments in a PDF path.
func (s scatter) drawDiscs(c draw.Canvas, centres []vg.Point) {
	const handle = 0.5523 // of the cubic closest to a quarter circle
	c.SetColor(pointColor)
	var path vg.Path
	for _, centre := range centres {
		path = path[:0]
		from := vg.Point{X: s.radius}
		path.Move(centre.Add(from))
		for range 4 {
			to := vg.Point{X: -from.Y, Y: from.X}
			path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
			from = to
		}
		c.Fill(path)
	}
}

// band is the shaded region between two curves.
type band struct{ outline []point }

// newBand needs x in order.
func (p panel) newBand(x, lower, upper []float64) band {
	back := p.thinPath(x, upper)
	slices.Reverse(back)
	return band{append(p.thinPath(x, lower), back...)}
}

func (b band) Plot(c draw.Canvas, chart *plot.Plot) {
	c.FillPolygon(bandColor, toCanvas(b.outline, c, chart))
}

func (band) drawKey(c draw.Canvas) {
	c.SetColor(bandColor)
	c.Fill(c.Path())
}
