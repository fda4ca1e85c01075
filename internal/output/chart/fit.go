package chart

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// legible escapes control characters and those that the font lacks, as Go would.
func legible(s string) string {
	face := font.DefaultCache.Lookup(textStyle(labelSize).Font, labelSize).Face
	var out strings.Builder
	for _, r := range norm.NFC.String(s) {
		base, _, _ := script(r)
		if glyph, _ := face.GlyphIndex(nil, base); glyph != 0 && unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// shorten cuts the middle out of a line that is too wide: long names tend to
// differ at their ends.
func shorten(s string, style text.Style, width vg.Length) string {
	const mostThatFit = 200
	runes := []rune(s)
	for kept := min(len(runes)-1, mostThatFit); kept > 0 && style.Width(s) > width; kept -= 1 + kept/20 {
		s = string(runes[:kept-kept/2]) + "…" + string(runes[len(runes)-kept/2:])
	}
	return s
}

// wrap breaks s into lines no wider than width: at a space if it can, else
// inside a word.
func wrap(s string, style text.Style, width vg.Length) string {
	var lines []string
	for paragraph := range strings.Lines(s) {
		rest := []rune(strings.Join(strings.Fields(paragraph), " "))
		for len(rest) > 0 {
			end := lineEnd(rest, style, width)
			lines = append(lines, strings.TrimSpace(string(rest[:end])))
			rest = rest[end:]
		}
	}
	return strings.Join(lines, "\n")
}

func lineEnd(s []rune, style text.Style, width vg.Length) int {
	var used vg.Length
	var afterSpace int
	for i, r := range s {
		if r == ' ' && i > 0 {
			afterSpace = i + 1
		}
		if used += style.Width(string(r)); used <= width {
			continue
		}
		if afterSpace > 0 {
			return afterSpace
		}
		return max(i, 1)
	}
	return len(s)
}
