package xlsx

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// mostLetters name a column: Excel's last is XFD.
const mostLetters = 3

// An Area is a rectangle of cells. Rows and columns count from 1, and include their ends.
type Area struct{ Top, Left, Bottom, Right int }

// ParseArea reads B5:F200. A side that is left out is open, as in B:F, 5:200 and B5:F.
func ParseArea(text string) (a Area, ok bool) {
	from, to, found := strings.Cut(strings.ReplaceAll(text, "$", ""), ":")
	left, top, okFrom := parseAddress(strings.TrimSpace(from))
	right, bottom, okTo := parseAddress(strings.TrimSpace(to))
	a = Area{Top: max(top, 1), Left: max(left, 1), Bottom: cmp.Or(bottom, math.MaxInt32), Right: cmp.Or(right, math.MaxInt32)}
	return a, found && okFrom && okTo && a.Top <= a.Bottom && a.Left <= a.Right
}

// parseAddress reads B5, B or 5, with 0 for the part that is not there.
func parseAddress(text string) (column, row int, ok bool) {
	letters := 0
	for ; letters < min(len(text), mostLetters) && text[letters]|0x20-'a' < 26; letters++ {
		column = 26*column + int(text[letters]|0x20-'a') + 1
	}
	if letters == len(text) {
		return column, 0, letters > 0
	}
	number, err := strconv.ParseUint(text[letters:], 10, 31)
	return column, int(number), err == nil && number > 0
}
