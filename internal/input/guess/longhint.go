package guess

import (
	"hash/maphash"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// A file looks long if two of its columns lay its lines out in a grid, with about one line to a cell.
const (
	LinesToJudge    = 1 << 16 // enough to reach the second name in most files sorted by name
	MostLongColumns = 24      // a wider file is not judged
	mostLongNames   = 100
	ownCell         = 0.9 // the share of the lines that have a cell to themselves
	filledCells     = 0.6 // the share of the cells that have a line; chance would then put a third of the lines in a taken cell
)

var codeSeed = maphash.MakeSeed()

// codes returns the first cells of a column of words or of whole numbers, numbered from 0.
func (c *Column) codes() (codes []int32, count int) {
	cells := c.WordHashes
	if values := c.Values[:min(len(c.Values), LinesToJudge)]; cells == nil && all(values, isWhole) {
		cells = lists.Map(values, func(v float64) uint32 { return uint32(maphash.Comparable(codeSeed, math.Float64bits(v))) })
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

// LongHint returns advice for a file that looks long, or the zero Message. If it has too few
// variables as it stands, a grid with any number of lines to a cell will do.
func (c Candidates) LongHint(variables []*Column) message.Message {
	candidates := c.Columns
	if c.Raw || len(candidates) > MostLongColumns || len(variables) == 0 {
		return message.Message{}
	}
	codes, counts := make([][]int32, len(candidates)), make([]int, len(candidates))
	for j, column := range candidates {
		codes[j], counts[j] = column.codes()
	}
	var best []string
	bestScore, tooFew := 0.0, len(variables) < c.Fewest
	for j, name := range candidates {
		if counts[j] < 2 || counts[j] > mostLongNames || IsDate(name.FirstWord) || name.WordHashes == nil && !tooFew && !slices.Contains(variables, name) {
			continue
		}
		for i, row := range candidates {
			values := slices.DeleteFunc(slices.Clone(variables), func(v *Column) bool { return v == row || v == name })
			lines, cells := float64(min(len(codes[i]), len(codes[j]))), float64(counts[i]*counts[j])
			if i == j || len(values) == 0 || counts[i] < max(fewestToJudge, counts[j]) || !tooFew && (cells < ownCell*lines || filledCells*cells > lines) {
				continue
			}
			own, filled := gridShares(codes[i], codes[j])
			if (own >= ownCell && filled >= filledCells || tooFew && filled*float64(counts[j]) > 1) && own*filled > bestScore {
				best, bestScore = []string{message.Printable(row.Name), message.Printable(name.Name), message.Printable(values[len(values)-1].Name)}, own*filled
			}
		}
	}
	if best == nil {
		return message.Message{}
	}
	return message.New("the file looks like the long layout, with lines for each %s and %s: to make a column of %s for each %[2]s, give %[4]v",
		best[0], best[1], best[2], message.Long.Lists(best...))
}

// gridShares returns the cells in use as a share of the lines and of all cells.
func gridShares(rows, names []int32) (own, filled float64) {
	n := min(len(rows), len(names))
	if n == 0 {
		return 0, 0
	}
	cells := make([]int64, n)
	for i := range cells {
		cells[i] = int64(rows[i])*mostLongNames + int64(names[i])
	}
	slices.Sort(cells)
	used := float64(len(slices.Compact(cells)))
	rowCount := int(slices.Max(rows[:n])) + 1
	return used / float64(n), used / float64(rowCount*(int(slices.Max(names[:n]))+1))
}
