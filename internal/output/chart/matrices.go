package chart

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Matrices is a Diagram of two square matrices and their difference, as shaded cells.
type Matrices struct {
	Names                     []string // of the rows, and of the columns
	First, Second, Difference Matrix
	Blocks                    [][2]int // squares on the diagonal to outline, as half-open ranges of rows
}

// A Matrix has a value for each cell, row by row. NaN leaves a cell blank.
type Matrix struct {
	Title  string
	Values []float64
	Limit  float64 // the size of value that gets the deepest shade
}

const (
	cellTextSize vg.Length = 7.5
	// A cell holds "−.45" from numberedCell on, and gains nothing beyond largestCell.
	numberedCell, largestCell vg.Length = 17, 32
	// Rows that are lower than the smallest legible text are not all named.
	leastNameSize  vg.Length = 6
	matrixNameRoom           = contentWidth / 5
	matrixGap      vg.Length = 12
	// The key to the shades, under each matrix.
	scaleWidth, scaleHeight vg.Length = 62, 6
)

// A heatmap is one matrix in its place.
type heatmap struct {
	Matrix
	left, down, cell vg.Length // down is from the top of the drawing
	namesRows        bool
}

type heatmaps struct {
	names  []string
	gutter vg.Length // the room for the names, on the left and below
	blocks [][2]int
	maps   []heatmap
}

// layOut sets all three in a row if their numbers then fit. Otherwise the
// difference, which says most, gets a row of its own.
func (m Matrices) layOut() (drawing, error) {
	d := len(m.Names)
	h := &heatmaps{blocks: slices.Clone(m.Blocks)}
	h.names, h.gutter = shortenAll(m.Names, cellTextSize, matrixNameRoom)
	h.gutter += labelPadding
	for _, matrix := range []Matrix{m.First, m.Second, m.Difference} {
		if d == 0 || len(matrix.Values) != d*d || !(matrix.Limit > 0) {
			return nil, errors.New("a matrix needs a value for each pair of names, and a positive limit")
		}
		h.maps = append(h.maps, heatmap{Matrix: Matrix{legible(matrix.Title), slices.Clone(matrix.Values), matrix.Limit}})
	}
	h.setRow(h.maps, 0)
	if h.maps[0].cell < numberedCell {
		h.setRow(h.maps[:2], 0)
		h.setRow(h.maps[2:], h.foot(h.maps[0]))
	}
	return h, nil
}

func (h *heatmaps) setRow(row []heatmap, down vg.Length) {
	count, d := vg.Length(len(row)), vg.Length(len(h.names))
	spare := contentWidth - h.gutter - (count-1)*matrixGap
	side := min(spare/count, d*largestCell)
	left := margin + h.gutter + (spare-count*side)/2
	for i := range row {
		row[i].left, row[i].down = left+vg.Length(i)*(side+matrixGap), down+labelSize+2*labelPadding
		row[i].cell, row[i].namesRows = side/d, i == 0
	}
}

func (h *heatmaps) foot(m heatmap) vg.Length {
	return m.down + m.cell*vg.Length(len(h.names)) + h.gutter + scaleHeight + 3*labelPadding
}

func (h *heatmaps) height() vg.Length { return h.foot(h.maps[len(h.maps)-1]) }

func (h *heatmaps) keys() []layer { return nil }

func (h *heatmaps) draw(c draw.Canvas, top vg.Length) {
	d := len(h.names)
	for _, m := range h.maps {
		// at returns the point so many rows down and columns across.
		at := func(row, column float64) vg.Point {
			return vg.Point{X: m.left + m.cell*vg.Length(column), Y: top - m.down - m.cell*vg.Length(row)}
		}
		drawText(c, m.Title, labelSize, at(0, float64(d)/2).Add(vg.Point{Y: labelPadding}), draw.XCenter, draw.YBottom)
		m.drawCells(c, d, at)
		for _, block := range append([][2]int{{0, d}}, h.blocks...) {
			from, to := float64(block[0]), float64(block[1])
			c.StrokeLines(frameStyle, []vg.Point{at(from, from), at(from, to), at(to, to), at(to, from), at(from, from)})
		}
		h.drawNames(c, m, at)
		m.drawScale(c, at(float64(d), float64(d)/2).Sub(vg.Point{Y: h.gutter + labelPadding + scaleHeight/2}))
	}
}

func (m heatmap) drawCells(c draw.Canvas, d int, at func(row, column float64) vg.Point) {
	var byShade [2*shades + 1]vg.Path // one path for each is quick, and leaves no seams
	for k, v := range m.Values {
		if row, column := float64(k/d), float64(k%d); !math.IsNaN(v) {
			step := shades + int(math.Round(shades*min(max(v/m.Limit, -1), 1)))
			byShade[step] = append(byShade[step], vg.Rectangle{Min: at(row+1, column), Max: at(row, column+1)}.Path()...)
		}
	}
	for step, path := range byShade {
		if len(path) > 0 {
			c.SetColor(shade(step - shades))
			c.Fill(path)
		}
	}
	for k, v := range m.Values {
		if row, column := float64(k/d), float64(k%d); m.cell >= numberedCell && !math.IsNaN(v) {
			drawText(c, cellText(v), cellTextSize, at(row+0.5, column+0.5), draw.XCenter, draw.YCenter)
		}
	}
}

func (h *heatmaps) drawNames(c draw.Canvas, m heatmap, at func(row, column float64) vg.Point) {
	every := int(math.Ceil(float64(leastNameSize / m.cell)))
	style := textStyle(min(cellTextSize, m.cell*vg.Length(every)))
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	upright := style
	upright.Rotation = math.Pi / 2
	for i := 0; i < len(h.names); i += every {
		middle := float64(i) + 0.5
		if m.namesRows {
			c.FillText(style, at(middle, 0).Sub(vg.Point{X: labelPadding / 2}), h.names[i])
		}
		c.FillText(upright, at(float64(len(h.names)), middle).Sub(vg.Point{Y: labelPadding / 2}), h.names[i])
	}
}

func (m heatmap) drawScale(c draw.Canvas, centre vg.Point) {
	half := vg.Point{X: scaleWidth / 2, Y: scaleHeight / 2}
	bar := vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
	limit := fmt.Sprintf("%.2g", m.Limit)
	drawText(c, "−"+limit, cellTextSize, centre.Sub(vg.Point{X: half.X + labelPadding/2}), draw.XRight, draw.YCenter)
	drawText(c, limit, cellTextSize, centre.Add(vg.Point{X: half.X + labelPadding/2}), draw.XLeft, draw.YCenter)
	for step := -shades; step <= shades; step++ {
		c.SetColor(shade(step))
		c.Fill(bar.Path())
		bar.Min.X += scaleWidth / (2*shades + 1)
	}
}

// cellText writes two decimals without the leading zero, and no sign on a zero.
func cellText(v float64) string {
	text := strings.TrimPrefix(fmt.Sprintf("%.2f", math.Abs(v)), "0")
	if v < 0 && text != ".00" {
		return "−" + text
	}
	return text
}

// There are so many shades of each sign. They stop short of the full colour, which
// would be fullShade, so that a number is legible on the deepest.
const shades, fullShade = 20, 28

// shade returns a tint of blue for a negative step, and of vermilion for a positive one.
func shade(step int) color.Color {
	if step < 0 {
		return mixed(paper, blue, uint32(-step), fullShade)
	}
	return mixed(paper, vermilion, uint32(step), fullShade)
}
