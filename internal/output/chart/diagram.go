package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Diagram is a drawing without axes, which takes the place of a picture's panels.
type Diagram interface {
	// layOut checks the diagram, and returns it in memory of its own.
	layOut() (drawing, error)
}

// A drawing is a Diagram with its lengths settled.
type drawing interface {
	height() vg.Length
	draw(c draw.Canvas, top vg.Length)
	keys() []layer // for the legend
}

var (
	_ Diagram = Branch{}
	_ Diagram = Matrices{}
)

// shortenAll returns the names legible and no wider than room, and the width of the widest.
func shortenAll(names []string, size, room vg.Length) (short []string, width vg.Length) {
	style := textStyle(size)
	for _, name := range names {
		name = shorten(legible(name), style, room)
		short, width = append(short, name), max(width, style.Width(name))
	}
	return short, width
}
