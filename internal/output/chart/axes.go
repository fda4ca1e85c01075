package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// span is a closed interval.
type span struct{ lo, hi float64 }

func (s span) contains(v float64) bool { return s.lo <= v && v <= s.hi }

func spanOf(series ...[]float64) span {
	s := span{math.Inf(1), math.Inf(-1)}
	for _, values := range series {
		for _, v := range values {
			s = s.union(span{v, v})
		}
	}
	return s
}

func (s span) union(t span) span { return span{min(s.lo, t.lo), max(s.hi, t.hi)} }

// padded keeps points off the frame, and gives constant data some room.
func (s span) padded() span {
	pad := max(0.025*(s.hi-s.lo), 1e-3)
	return span{s.lo - pad, s.hi + pad}
}

// axis is an Axis with its range, as positions, and its ticks.
type axis struct {
	label string
	span
	ticks  []plot.Tick
	hidden bool
}

// positions returns where the values lie along the axis.
func (a Axis) positions(values []float64) []float64 {
	placed := make([]float64, len(values))
	for i, v := range values {
		switch a.Scale {
		case ShiftedLog:
			v = math.Log1p(max(v, 0) / a.Shift)
		case Categories:
			v = -v
		}
		placed[i] = v
	}
	return placed
}

// covering returns the axis that reaches the given positions.
func (a Axis) covering(s span) axis {
	label := legible(a.Label)
	switch a.Scale {
	case Unit:
		return linearAxis(label, span{0, 1})
	case Log:
		return logAxis(label, s)
	case ShiftedLog:
		return shiftedLogAxis(label, s.hi, a.Shift)
	case Categories:
		named := axis{label: label, span: span{0.4 - float64(len(a.Names)), 0.6}}
		for i, name := range a.Names {
			named.ticks = append(named.ticks, plot.Tick{Value: -float64(i), Label: shorten(legible(name), textStyle(tickSize), figureWidth/3)})
		}
		return named
	case Hidden:
		return axis{span: span{(s.lo+s.hi)/2 - 0.55, (s.lo+s.hi)/2 + 0.55}, hidden: true}
	}
	return linearAxis(label, s)
}

func linearAxis(label string, values span) axis {
	const maxIntervals = 7
	a := axis{label: label, span: values.padded()}
	step := roundStep((a.hi - a.lo) / maxIntervals)
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := int(math.Ceil(a.lo / step)); float64(i)*step <= a.hi; i++ {
		text := strconv.FormatFloat(float64(i)*step, 'f', decimals, 64)
		a.ticks = append(a.ticks, plot.Tick{Value: float64(i) * step, Label: strings.Replace(text, "-", "−", 1)})
	}
	return a
}

// shiftedLogAxis marks 0, and the powers of ten from about shift on.
func shiftedLogAxis(label string, top, shift float64) axis {
	a := axis{label: label, span: span{0, max(top, 1)}.padded(), ticks: []plot.Tick{{Value: 0, Label: "0"}}}
	for exponent := int(math.Ceil(math.Log10(shift / 2))); ; exponent++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: math.Log1p(float64(digit) * math.Pow10(exponent) / shift)}
			if !a.contains(tick.Value) {
				return a
			}
			if digit == 1 {
				tick.Label = strings.TrimPrefix(formatScaled(1, 0, exponent), "1×")
			}
			a.ticks = append(a.ticks, tick)
		}
	}
}

// logAxis is linear in natural logarithms and labelled with the numbers they
// stand for. Those numbers may overflow, so they are never computed.
func logAxis(label string, logs span) axis {
	a := axis{label: label, span: logs.padded()}
	decades := span{a.lo / math.Ln10, a.hi / math.Ln10}
	var candidates []plot.Tick
	switch width := decades.hi - decades.lo; {
	case width >= 3:
		candidates = powerTicks(decades)
	case width >= 1.1:
		candidates = digitTicks(decades, []int{1, 2, 5}, func(digit, exponent int) string { return formatScaled(float64(digit), 0, exponent) })
	default:
		candidates = evenTicks(decades)
	}
	a.ticks = slices.DeleteFunc(candidates, func(tick plot.Tick) bool { return !a.contains(tick.Value) })
	return a
}

func powerTicks(decades span) []plot.Tick {
	const maxIntervals = 9
	step := max(1, roundStep((decades.hi-decades.lo)/maxIntervals))
	if step == 1 {
		return digitTicks(decades, []int{1}, func(_, exponent int) string { return formatPower(exponent) })
	}
	var ticks []plot.Tick
	for exponent := math.Ceil(decades.lo/step) * step; exponent <= decades.hi; exponent += step {
		ticks = append(ticks, plot.Tick{Value: exponent * math.Ln10, Label: formatPower(int(exponent))})
	}
	return ticks
}

// digitTicks marks 1 to 9 times each power of ten, and labels some of those digits.
func digitTicks(decades span, labelled []int, label func(digit, exponent int) string) []plot.Tick {
	var ticks []plot.Tick
	for exponent := int(math.Floor(decades.lo)); float64(exponent) <= decades.hi; exponent++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: logOf(float64(digit), exponent)}
			if slices.Contains(labelled, digit) {
				tick.Label = label(digit, exponent)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// evenTicks marks equally spaced numbers, where 1, 2 and 5 would be too few.
func evenTicks(decades span) []plot.Tick {
	const maxIntervals = 6
	exponent := math.Floor(decades.hi)
	lo, hi := math.Pow(10, decades.lo-exponent), math.Pow(10, decades.hi-exponent)
	step := roundStep((hi - lo) / maxIntervals)
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	var ticks []plot.Tick
	for i := math.Ceil(lo / step); i*step <= hi; i++ {
		ticks = append(ticks, plot.Tick{Value: logOf(i*step, int(exponent)), Label: formatScaled(i*step, decimals, int(exponent))})
	}
	return ticks
}

// roundStep returns the first of 1, 2 and 5 times a power of ten that reaches least.
func roundStep(least float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*unit >= least {
			return multiple * unit
		}
	}
	return 10 * unit
}

func logOf(mantissa float64, exponent int) float64 {
	return math.Log(mantissa) + float64(exponent)*math.Ln10
}

// formatScaled writes mantissa × 10^exponent, as a plain decimal if that is short.
func formatScaled(mantissa float64, decimals, exponent int) string {
	if -4 <= exponent && exponent <= 4 {
		return strconv.FormatFloat(mantissa*math.Pow10(exponent), 'f', max(0, decimals-exponent), 64)
	}
	return strconv.FormatFloat(mantissa, 'f', decimals, 64) + "×" + formatPower(exponent)
}

func formatPower(exponent int) string {
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return superscripts[r-'0']
	}, strconv.Itoa(exponent))
}
