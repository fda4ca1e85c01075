package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const pixelsPerInch = 144

// Lengths are in points.
const (
	figureWidth vg.Length = 500
	margin      vg.Length = 10

	titleSize    vg.Length = 13
	labelSize    vg.Length = 10
	labelPadding vg.Length = 5
	tickSize     vg.Length = 9
	tickLength   vg.Length = 4
	noteSize     vg.Length = 8.5

	legendSize     vg.Length = 9
	legendKeyWidth vg.Length = 22
	legendKeyGap   vg.Length = 5
)

// The palette of Okabe and Ito, without its yellow, which is faint on white.
var (
	vermilion = color.RGBA{R: 0xD5, G: 0x5E, B: 0x00, A: 0xFF}
	blue      = color.RGBA{R: 0x00, G: 0x72, B: 0xB2, A: 0xFF}
	green     = color.RGBA{R: 0x00, G: 0x9E, B: 0x73, A: 0xFF}
	purple    = color.RGBA{R: 0xCC, G: 0x79, B: 0xA7, A: 0xFF}
	orange    = color.RGBA{R: 0xE6, G: 0x9F, B: 0x00, A: 0xFF}
	skyBlue   = color.RGBA{R: 0x56, G: 0xB4, B: 0xE9, A: 0xFF}

	modelColors = []color.Color{vermilion, blue, green, purple, orange, skyBlue}
)

var (
	paper      = color.White
	ink        = color.Gray{Y: 0x1A}
	pointColor = color.Gray{Y: 0x38}
	faintColor = color.Gray{Y: 0xBE}
	barColors  = []color.Color{blue, vermilion, color.Gray{Y: 0xA0}}
	bandColor  = color.RGBA{R: 0xC9, G: 0xE6, B: 0xF8, A: 0xFF} // a tint of skyBlue

	frameStyle = draw.LineStyle{Color: color.Gray{Y: 0x60}, Width: 0.5}
	dataStyle  = draw.LineStyle{Color: ink, Width: 1.6}
	gridStyle  = draw.LineStyle{Color: color.Gray{Y: 0xEB}, Width: 0.5}

	// Reference lines are grey, so that colour always means a model.
	referenceStyle = draw.LineStyle{Color: color.Gray{Y: 0x78}, Width: 0.8, Dashes: []vg.Length{3, 3}}
	boundStyle     = draw.LineStyle{Color: color.Gray{Y: 0x90}, Width: 0.8}
)

// modelStyle returns the line of the model with the given rank, from 0. The
// two cycles have coprime lengths, so the first 30 styles all differ.
func modelStyle(rank int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 2.5}, {6, 2, 1.5, 2}, {1.5, 2}, {10, 3}}
	style := draw.LineStyle{Color: modelColors[rank%len(modelColors)], Dashes: dashes[rank%len(dashes)], Width: 1.1}
	if rank == 0 {
		style.Width = 1.2
	}
	return style
}

// pointRadius suits a scatter of n points in a panel of the given width.
func pointRadius(n int, width vg.Length) vg.Length {
	return min(max(width/vg.Length(6*math.Sqrt(float64(n))), 0.75), 2.2)
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: outlineText{text.Plain{Fonts: font.DefaultCache}},
	}
}
