package report

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// lineWidth is where running text wraps.
const lineWidth = 100

// steers reports whether r could steer a terminal or reorder a line.
func steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Printable escapes the characters that could steer a terminal.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range strings.ToValidUTF8(text, "\uFFFD") {
		if steers(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// align lays out rows in columns. alignment has an 'l' or an 'r' for each.
func align(alignment string, rows [][]string) string {
	widths := make([]int, len(alignment))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], uniseg.StringWidth(Printable(cell)))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			cell = Printable(cell)
			padding := strings.Repeat(" ", widths[j]-uniseg.StringWidth(cell))
			if cells[j] = cell + padding; alignment[j] == 'r' {
				cells[j] = padding + cell
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	return out.String()
}

// paragraph wraps text at spaces, and ends it with a newline.
func paragraph(text string) string {
	var out strings.Builder
	used := 0
	for word := range strings.FieldsSeq(Printable(text)) {
		width := uniseg.StringWidth(word)
		if used > 0 && used+1+width > lineWidth {
			out.WriteByte('\n')
			used = 0
		} else if used > 0 {
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += width
	}
	return out.String() + "\n"
}
