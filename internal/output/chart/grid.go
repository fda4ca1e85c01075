package chart

import "gonum.org/v1/plot/vg"

// grid gives all panels frames of one size, with room around each for its text.
type grid struct {
	rows, columns      int
	size               vg.Point
	left, above, below vg.Length
}

// overhang is the room on a frame's right for half of its last tick label.
const overhang vg.Length = 12

func newGrid(panels []panel, columns int, square bool) grid {
	g := grid{rows: (len(panels) + columns - 1) / columns, columns: columns, above: labelPadding, below: labelPadding}
	for _, p := range panels {
		if p.title != "" {
			g.above = labelSize + 2*labelPadding
		}
		if p.x.hidden {
			continue
		}
		g.below = tickLength + tickSize + labelSize + 3*labelPadding
		for _, tick := range p.y.ticks {
			g.left = max(g.left, textStyle(tickSize).Width(tick.Label)+tickLength+labelSize+2.4*labelPadding)
		}
	}
	g.size.X = contentWidth/vg.Length(columns) - g.left - overhang
	g.size.Y = max(280/vg.Length(g.rows), 100)
	switch categories := panels[0].categories; {
	case square:
		g.size.X = min(g.size.X, 300)
		g.size.Y = g.size.X
	case categories > 0:
		g.size.Y = 19 * vg.Length(categories+1)
	case columns > 1:
		g.size.Y = min(g.size.Y, 1.1*g.size.X)
	}
	return g
}

func (g grid) height() vg.Length { return vg.Length(g.rows) * (g.above + g.size.Y + g.below) }

// frame returns the place of panel i in a centred grid that starts at top.
func (g grid) frame(i int, top vg.Length) vg.Rectangle {
	width := g.left + g.size.X + overhang
	corner := vg.Point{
		X: figureWidth/2 + width*(vg.Length(i%g.columns)-vg.Length(g.columns)/2) + g.left,
		Y: top - vg.Length(i/g.columns+1)*(g.above+g.size.Y+g.below) + g.below,
	}
	return vg.Rectangle{Min: corner, Max: corner.Add(g.size)}
}
