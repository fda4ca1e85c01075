package table

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"
)

// A file looks long if two of its columns lay its lines out in a grid, with about one line to a cell.
const (
	linesToJudge    = 1 << 16 // enough to reach the second name in most files sorted by name
	mostLongColumns = 24      // a wider file is not judged
	mostLongNames   = 100
	ownCell         = 0.9 // the share of the lines that have a cell to themselves
	filledCells     = 0.6 // the share of the cells that have a line; chance would then put a third of the lines in a taken cell
)

// rememberWord keeps a hash of each cell of a column, for as long as all are words.
func (c *column) rememberWord(cell []byte) {
	if c.index < mostLongColumns && len(c.wordHashes) < linesToJudge && c.rows == 0 && !c.mixed {
		c.wordHashes = append(c.wordHashes, uint32(maphash.Bytes(hashSeed, cell)))
	}
}

// codes returns the first cells of a column of words or of whole numbers, numbered from 0.
func (c *column) codes() (codes []int32, count int) {
	cells := c.wordHashes
	if values := c.values[:min(len(c.values), linesToJudge)]; cells == nil && all(values, isWhole) {
		for _, v := range values {
			cells = append(cells, uint32(maphash.Comparable(hashSeed, math.Float64bits(v))))
		}
	}
	seen := map[uint32]int32{}
	for _, cell := range cells {
		code, known := seen[cell]
		if !known {
			code = int32(len(seen))
			seen[cell] = code
		}
		codes = append(codes, code)
	}
	return codes, len(seen)
}

// longHint returns advice for a file that looks long, or "". If it has too few
// variables as it stands, a grid with any number of lines to a cell will do.
func (c *collector) longHint(candidates, variables []*column) string {
	if len(candidates) > mostLongColumns || len(variables) == 0 {
		return ""
	}
	var best [3]*column
	bestScore := 0.0
	for _, name := range candidates {
		if len(name.wordHashes) == 0 || datePattern().Match(name.firstWord) {
			continue
		}
		names, nameCount := name.codes()
		if nameCount < 2 || nameCount > mostLongNames {
			continue
		}
		for _, row := range candidates {
			values := slices.DeleteFunc(slices.Clone(variables), func(v *column) bool { return v == row })
			if row == name || len(values) == 0 || row.wordHashes == nil && slices.Contains(variables, row) && len(variables) > 2 {
				continue
			}
			rows, _ := row.codes()
			own, filled, rowCount := gridShares(rows, names)
			looksLong := own >= ownCell && filled >= filledCells || len(variables) < c.opts.fewestColumns() && filled*float64(nameCount) > 1
			if looksLong && rowCount >= max(fewestToJudge, nameCount) && own*filled > bestScore {
				best, bestScore = [3]*column{row, name, values[len(values)-1]}, own*filled
			}
		}
	}
	if bestScore == 0 {
		return ""
	}
	row, name, value := printable(best[0].name), printable(best[1].name), printable(best[2].name)
	return fmt.Sprintf("the file looks like the long layout, with lines for each %s and %s: to make a column of %s for each %s, give the option Long [%s,%s,%s]",
		row, name, value, name, row, name, value)
}

// gridShares returns the cells in use as a share of the lines and of all cells, and the number of rows.
func gridShares(rows, names []int32) (own, filled float64, rowCount int) {
	n := min(len(rows), len(names))
	if n == 0 {
		return 0, 0, 0
	}
	cells := make([]int64, n)
	for i := range cells {
		cells[i] = int64(rows[i])*mostLongNames + int64(names[i])
	}
	slices.Sort(cells)
	used := float64(len(slices.Compact(cells)))
	rowCount = int(slices.Max(rows[:n])) + 1
	return used / float64(n), used / float64(rowCount*(int(slices.Max(names[:n]))+1)), rowCount
}
