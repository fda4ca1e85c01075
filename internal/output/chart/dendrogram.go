package chart

import (
	"errors"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A Branch is a leaf, or a node with at least two children. As a Diagram it is a tree
// with its root on the left, and its leaves in one column on the right.
type Branch struct {
	Label    string
	Children []Branch
	Key      string // a node's entry in the legend
	Style    int    // a node's colour, as for Bars
	Marked   bool   // whether the node is to catch the eye
}

const (
	// From leaf to leaf there is leafRoom shared out, but at least the height of a node's label.
	leafRoom, leastLeafPitch, mostLeafPitch vg.Length = 400, 14, 30
	// Names and labels give way before the levels run together.
	leafNameWidth, leastLevelsWidth = contentWidth / 3, contentWidth / 8
	// Longer steps from level to level would only spread a shallow tree thin.
	mostLevelStep vg.Length = 70
	nodeRadius    vg.Length = 3
	// A marked node differs in weight too, for readers who cannot tell the colours apart.
	branchWidth, markedBranchWidth vg.Length = 1, 2.4
)

// A dendrogram puts each node level with a gap between two of its children. No other
// node has that gap and no line crosses it on the right, so labels never collide.
type dendrogram struct {
	leaves      []string
	nodes       []fork
	pitch, step vg.Length // between leaves, and between levels
	size        vg.Length // of the text
	left, names vg.Length // where the root and the names start
}

// A spot is counted in levels from the root, and in leaves from the top.
type spot struct {
	level int
	row   float64
	leaf  bool
}

type fork struct {
	spot
	label    string
	key      layer
	marked   bool
	children []spot
}

func (b Branch) layOut() (drawing, error) {
	d := &dendrogram{}
	d.add(b, 0)
	if len(d.nodes) == 0 || slices.ContainsFunc(d.nodes, func(f fork) bool { return len(f.children) < 2 }) {
		return nil, errors.New("a tree needs a node, and each node two children")
	}
	d.pitch = min(max(leafRoom/vg.Length(len(d.leaves)), leastLeafPitch), mostLeafPitch)
	d.size = labelSize
	if d.pitch < 2*labelSize {
		d.size = noteSize
	}
	var nameWidth, reach vg.Length
	d.leaves, nameWidth = shortenAll(d.leaves, d.size, leafNameWidth)
	style, widths := textStyle(d.size), make([]vg.Length, len(d.nodes))
	d.step = mostLevelStep
	for i := range d.nodes {
		f := &d.nodes[i]
		f.label = shorten(legible(f.label), style, contentWidth-nameWidth-leastLevelsWidth)
		widths[i] = style.Width(f.label) + nodeRadius + 3*labelPadding
		if f.level > 0 {
			d.step = min(d.step, (contentWidth-nameWidth-widths[i])/vg.Length(f.level))
		}
	}
	for i, f := range d.nodes {
		reach = max(reach, d.step*vg.Length(f.level)+widths[i])
	}
	d.left = (figureWidth - reach - nameWidth) / 2
	d.names = d.left + reach
	return d, nil
}

// add places b and all that is under it.
func (d *dendrogram) add(b Branch, level int) spot {
	if len(b.Children) == 0 {
		d.leaves = append(d.leaves, b.Label)
		return spot{row: float64(len(d.leaves) - 1), leaf: true}
	}
	f := fork{spot: spot{level: level}, label: b.Label, marked: b.Marked, key: layer{Name: legible(b.Key), Role: Bars, Style: b.Style}}
	for i, child := range b.Children {
		if i == len(b.Children)/2 {
			f.row = float64(len(d.leaves)) - 0.5
		}
		f.children = append(f.children, d.add(child, level+1))
	}
	d.nodes = append(d.nodes, f)
	return f.spot
}

func (d *dendrogram) height() vg.Length { return d.pitch*vg.Length(len(d.leaves)) + labelPadding }

func (d *dendrogram) keys() (keys []layer) {
	keys = lists.Map(d.nodes, func(f fork) layer { return f.key })
	slices.SortStableFunc(keys, func(a, b layer) int { return a.Style - b.Style })
	return keys
}

func (d *dendrogram) draw(c draw.Canvas, top vg.Length) {
	place := func(s spot) vg.Point {
		at := vg.Point{X: d.left + d.step*vg.Length(s.level), Y: top - d.pitch*vg.Length(s.row+0.5)}
		if s.leaf {
			at.X = d.names - labelPadding
		}
		return at
	}
	for i, name := range d.leaves {
		drawText(c, name, d.size, vg.Point{X: d.names, Y: place(spot{row: float64(i)}).Y}, draw.XLeft, draw.YCenter)
	}
	for _, f := range d.nodes {
		at, line := place(f.spot), draw.LineStyle{Color: f.key.color(), Width: branchWidth}
		if f.marked {
			line.Width = markedBranchWidth
		}
		first, last := place(f.children[0]), place(f.children[len(f.children)-1])
		c.StrokeLines(line, []vg.Point{first, {X: at.X, Y: first.Y}, {X: at.X, Y: last.Y}, last})
		for _, child := range f.children[1 : len(f.children)-1] {
			end := place(child)
			c.StrokeLine2(line, at.X, end.Y, end.X, end.Y)
		}
	}
	for _, f := range d.nodes { // over the lines that lead to them
		at := place(f.spot)
		drawDiscs(c, []vg.Point{at}, nodeRadius, f.key.color())
		drawText(c, f.label, d.size, at.Add(vg.Point{X: nodeRadius + labelPadding}), draw.XLeft, draw.YCenter)
	}
}
