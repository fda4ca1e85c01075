package chart

import (
	"slices"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// outlineText draws glyphs as filled paths, because gonum's PDF text is limited
// to Windows-1252, which has no Greek, and its SVG text depends on the reader's fonts.
type outlineText struct{ text.Plain }

// Box implements text.Handler.
func (h outlineText) Box(line string, f font.Font) (width, height, depth vg.Length) {
	extents := h.Extents(f)
	return h.typeset(line, f, vg.Point{}, nil), extents.Ascent, extents.Descent
}

// Draw implements text.Handler.
func (h outlineText) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	extents := h.Extents(style.Font)
	baseline := style.Height(s)*vg.Length(1+style.YAlign) - extents.Ascent
	var path vg.Path
	for _, line := range h.Lines(s) {
		start := vg.Point{X: vg.Length(style.XAlign) * style.Width(line), Y: baseline}
		h.typeset(line, style.Font, start, &path)
		baseline -= extents.Height
	}
	if len(path) == 0 {
		return
	}
	c.Push()
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.SetColor(style.Color)
	c.Fill(path)
	c.Pop()
}

// typeset returns the width of a line and, unless path is nil, adds its outline to path.
func (h outlineText) typeset(line string, f font.Font, start vg.Point, path *vg.Path) vg.Length {
	face := h.Fonts.Lookup(f, f.Size).Face
	em := fixed.Int26_6(face.UnitsPerEm())
	var buffer sfnt.Buffer
	var width vg.Length
	for _, r := range line {
		r, size, rise := script(r)
		scale := size * f.Size / vg.Length(em)
		// The font is embedded, so these lookups can fail only for a character
		// that it lacks, and that maps to glyph 0, an empty box.
		glyph, _ := face.GlyphIndex(&buffer, r)
		advance, _ := face.GlyphAdvance(&buffer, glyph, em, 0)
		if path != nil {
			segments, _ := face.LoadGlyph(&buffer, glyph, em, nil)
			addGlyph(path, segments, start.Add(vg.Point{X: width, Y: rise * f.Size}), scale)
		}
		width += vg.Length(advance) * scale
	}
	return width
}

var (
	scriptBases  = []rune("0123456789−()ijn")
	superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ⁱʲⁿ")
	subscripts   = []rune("₀₁₂₃₄₅₆₇₈₉₋₍₎ᵢⱼₙ")
)

// script builds superscripts and subscripts from ordinary glyphs, as the font
// has only some of them. Size and rise are fractions of the font size.
func script(r rune) (base rune, size, rise vg.Length) {
	if i := slices.Index(superscripts, r); i >= 0 {
		return scriptBases[i], 0.75, 0.38
	}
	if i := slices.Index(subscripts, r); i >= 0 {
		return scriptBases[i], 0.75, -0.18
	}
	return r, 1, 0
}

func addGlyph(path *vg.Path, segments sfnt.Segments, origin vg.Point, scale vg.Length) {
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: origin.X + vg.Length(arg.X)*scale, Y: origin.Y - vg.Length(arg.Y)*scale}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			// PDF has no quadratic curves, and gonum only approximates them there.
			pull := p[0].Scale(2)
			path.CubeTo(pen.Add(pull).Scale(1.0/3), p[1].Add(pull).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
		pen = (*path)[len(*path)-1].Pos
	}
}
