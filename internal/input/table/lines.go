package table

import (
	"fmt"
	"sort"
)

// A lineIndex gives the line of each row. It stores only the rows that do not
// follow the one before. In the zero value, the first row is on line 1.
type lineIndex []lineJump

type lineJump struct{ row, line int32 }

// add takes the rows in rising order.
func (x *lineIndex) add(row, line int) {
	last := lineJump{0, 1}
	if len(*x) > 0 {
		last = (*x)[len(*x)-1]
	}
	if line-row != int(last.line-last.row) {
		*x = append(*x, lineJump{int32(row), int32(line)})
	}
}

func (x lineIndex) at(row int) int {
	after := sort.Search(len(x), func(i int) bool { return int(x[i].row) > row })
	if after == 0 {
		return row + 1
	}
	return int(x[after-1].line-x[after-1].row) + row
}

// place names a row as a user finds it in the file.
func (x lineIndex) place(unit string, row int) string { return fmt.Sprintf("%s %d", unit, x.at(row)) }

// without returns the index that is left of so many rows once some, in rising order, are gone.
func (x lineIndex) without(gone []int, rows int) (left lineIndex) {
	removed := 0
	for row := range rows {
		if removed < len(gone) && gone[removed] == row {
			removed++
		} else {
			left.add(row-removed, x.at(row))
		}
	}
	return left
}
