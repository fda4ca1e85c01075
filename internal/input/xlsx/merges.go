package xlsx

import "bytes"

// merges spreads merged cells over the rows of a sheet, from the top down.
type merges struct {
	waiting []Area  // by their top row
	begun   []merge // by their left column, from 0
}

type merge struct {
	Area
	cell Cell
}

// apply gives a merged cell's value to its left column in every row, and marks the
// cells to the right. A row with no value of its own stays empty, as it only makes
// the row above it taller.
func (m *merges) apply(row *Row) {
	for ; len(m.waiting) > 0 && m.waiting[0].Top <= row.Number; m.waiting = m.waiting[1:] {
		area := m.waiting[0]
		if area.Top < row.Number || area.Left > len(row.Cells) || len(row.Cells[area.Left-1].Text) == 0 {
			continue
		}
		cell := row.Cells[area.Left-1]
		cell.Text, cell.FromAbove = bytes.Clone(cell.Text), true
		m.begun = append(m.begun, make([]merge, max(area.Left-len(m.begun), 0))...)
		m.begun[area.Left-1] = merge{area, cell}
	}
	for len(m.begun) > 0 && m.begun[len(m.begun)-1].Bottom < row.Number {
		m.begun = m.begun[:len(m.begun)-1]
	}
	if len(row.Cells) == 0 {
		return
	}
	covered := 0
	for j, merged := range m.begun {
		if merged.Bottom < row.Number || j < covered {
			continue
		}
		covered = min(merged.Right, lastColumn)
		row.Cells = append(row.Cells, make([]Cell, max(covered-len(row.Cells), 0))...)
		if len(row.Cells[j].Text) == 0 {
			row.Cells[j] = merged.cell
		}
		for k := j + 1; k < covered; k++ {
			row.Cells[k].UnderLeft = true
		}
	}
}
