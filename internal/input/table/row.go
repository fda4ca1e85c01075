package table

import (
	"bytes"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// A row is the trimmed cells of a record, valid until the next is read.
type row struct {
	cells  [][]byte
	marks  []cellMarks // only in a sheet
	line   int
	hashed bool // it starts with #, and so may be a comment
	apart  bool // a blank row lies above it
	span   int  // if all its numbers are formulas, the most rows of its own column that one ranges over
}

// cellMarks are what a sheet knows of a cell beside its text.
type cellMarks struct {
	stored    bool // as a number, so that its point is a decimal point
	fromAbove bool // merged with the cell above, whose value it repeats
	underLeft bool // merged with the cell to its left
}

func (r *row) clone() *row {
	c := *r
	c.cells, c.marks = lists.Map(r.cells, bytes.Clone), slices.Clone(r.marks)
	return &c
}

func (r *row) filled() (count int) {
	for _, cell := range r.cells {
		if len(cell) > 0 {
			count++
		}
	}
	return count
}

func (r *row) firstFilled() []byte {
	for _, cell := range r.cells {
		if len(cell) > 0 {
			return cell
		}
	}
	return nil
}

// cell returns nothing for a column that the row does not reach.
func (r *row) cell(j int) []byte {
	if j >= len(r.cells) {
		return nil
	}
	return r.cells[j]
}

func (r *row) mark(j int) cellMarks {
	if j >= len(r.marks) {
		return cellMarks{}
	}
	return r.marks[j]
}

// rowText returns the start of a row, for a message.
func rowText(r *row) string {
	const shown = 60 // characters
	text := []rune(cellText(bytes.Join(r.cells, []byte(" "))))
	if len(text) > shown {
		return string(text[:shown]) + "…"
	}
	return string(text)
}

// A rowSource returns rows, and then nil.
type rowSource interface{ next() (*row, error) }

// cropped returns the cells of a source that lie in an area, which may be nil.
func cropped(source rowSource, area *xlsx.Area) rowSource {
	if area == nil {
		return source
	}
	return &crop{source: source, area: *area}
}

type crop struct {
	source rowSource
	area   xlsx.Area
	row    row
}

func (c *crop) next() (*row, error) {
	for c.row.line < c.area.Bottom {
		r, err := c.source.next()
		if r == nil || r.line > c.area.Bottom {
			return nil, err
		}
		if r.line >= c.area.Top {
			c.row = *r
			c.row.cells, c.row.marks = within(r.cells, c.area), within(r.marks, c.area)
			c.row.hashed = r.hashed && bytes.HasPrefix(c.row.firstFilled(), []byte("#"))
			return &c.row, nil
		}
	}
	return nil, nil
}

func within[T []byte | cellMarks](cells []T, area xlsx.Area) []T {
	end := min(area.Right, len(cells))
	return cells[min(area.Left-1, end):end:end]
}
