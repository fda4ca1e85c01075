package chart

// thinningCells is the number of cells along each axis. A cell is about a pixel
// wide, so a second point in it would add nothing to the picture.
const thinningCells = 640

// cell needs v inside the span.
func (s span) cell(v float64) int {
	return int((v - s.lo) / (s.hi - s.lo) * thinningCells)
}

func (p panel) cell(x, y float64) int {
	return p.x.cell(x)*(thinningCells+1) + p.y.cell(y)
}

// thinScatter keeps one point in each occupied cell, and so every outlier, as
// well as the first point that reaches each extreme of x and of y.
func (p panel) thinScatter(x, y []float64) []point {
	occupied := make([]bool, (thinningCells+1)*(thinningCells+1))
	var left, right, bottom, top int
	for i := range x {
		if x[i] < x[left] {
			left = i
		}
		if x[i] > x[right] {
			right = i
		}
		if y[i] < y[bottom] {
			bottom = i
		}
		if y[i] > y[top] {
			top = i
		}
	}
	var kept []point
	for i := range x {
		cell := p.cell(x[i], y[i])
		if !occupied[cell] || i == left || i == right || i == bottom || i == top {
			occupied[cell] = true
			kept = append(kept, point{x[i], y[i]})
		}
	}
	return kept
}

// thinPath keeps both ends of a path, and each vertex that enters a new cell.
func (p panel) thinPath(x, y []float64) []point {
	var kept []point
	previous := -1
	for i := range x {
		if cell := p.cell(x[i], y[i]); cell != previous || i == len(x)-1 {
			previous = cell
			kept = append(kept, point{x[i], y[i]})
		}
	}
	return kept
}
