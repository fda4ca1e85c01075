package report

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A grid is a table of text, header first, whose first column names the rows.
type grid [][]string

func isBlank(cell string) bool { return cell == "" || cell == "-" }

// columns returns the first column and the chosen ones, without the rows that are empty in those.
func (g grid) columns(chosen []int) (part grid) {
	for _, row := range g {
		cells := []string{row[0]}
		for _, j := range chosen {
			cells = append(cells, row[j])
		}
		if strings.Join(cells[1:], "") != "" {
			part = append(part, cells)
		}
	}
	return part
}

// pruned leaves out the columns that are blank. It is nil if there are no rows.
func (g grid) pruned() grid {
	if len(g) < 2 {
		return nil
	}
	var filled []int
	for j := 1; j < len(g[0]); j++ {
		if slices.ContainsFunc(g[1:], func(row []string) bool { return !isBlank(row[j]) }) {
			filled = append(filled, j)
		}
	}
	return g.columns(filled)
}

// text aligns the figures to the right, and ends in an empty line. A table that is too wide is cut in halves.
func (g grid) text() string {
	if g == nil {
		return ""
	}
	figures := lists.Indices[int](len(g[0]))[1:]
	whole := align("l"+strings.Repeat("r", len(figures)), g)
	if header, _, _ := strings.Cut(whole, "\n"); uniseg.StringWidth(header) <= lineWidth || len(figures) < 4 {
		return whole + "\n"
	}
	return g.columns(figures[:len(figures)/2]).text() + g.columns(figures[len(figures)/2:]).text()
}
