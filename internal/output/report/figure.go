package report

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/risk"
)

// Figure is a risk figure with its three errors.
type Figure struct {
	Value Number `json:"value"`
	Error Number `json:"error"`
	Lower Number `json:"lower"`
	Upper Number `json:"upper"`
	Least Number `json:"least"`
	Most  Number `json:"most"`
}

func newFigure(f risk.Figure) Figure {
	ends := func(r *risk.Range) (lower, upper Number) {
		if r == nil {
			return absent, absent
		}
		return Number(r.Lower), Number(r.Upper)
	}
	out := Figure{Value: Number(f.Value), Error: Number(f.Error)}
	out.Lower, out.Upper = ends(f.Interval)
	out.Least, out.Most = ends(f.Span)
	return out
}

func newFigures(all []risk.Figure) []Figure {
	figures := make([]Figure, len(all))
	for k, f := range all {
		figures[k] = newFigure(f)
	}
	return figures
}

// plain returns a figure of whose errors nothing is known.
func plain(value Number) Figure { return Figure{value, absent, absent, absent, absent, absent} }

// like returns a figure without an interval that has f's numerical error, and rests on data if f does.
func (f Figure) like(value Number) Figure {
	f.Value, f.Lower, f.Upper = value, absent, absent
	return f
}

// times scales a figure and its errors by a positive factor.
func (f Figure) times(c Number) Figure {
	return Figure{c * f.Value, c * f.Error, c * f.Lower, c * f.Upper, c * f.Least, c * f.Most}
}

func orAbsent[T ~float64](value *T) Number {
	if value == nil {
		return absent
	}
	return Number(*value)
}

func (f Figure) precision() float64 {
	return digits.Uncertainty(float64(f.Value), float64(f.Error), float64(f.Lower), float64(f.Upper), f.Least.exists())
}

// rounded is a dash for what does not exist.
func rounded(value Number, precision float64) string {
	if !value.exists() {
		return "-"
	}
	return digits.Format(float64(value), precision)
}

func (f Figure) text() string { return rounded(f.Value, f.precision()) }

// beside rounds an amount where the figure is rounded, and to three digits if that is infinite.
func (f Figure) beside(amount Number) string {
	if math.IsInf(float64(f.Value), 0) {
		return rounded(amount, float64(amount)/10)
	}
	return rounded(amount, f.precision())
}

// compared is as beside, for an amount under another copula. That is computed to four digits.
func (f Figure) compared(amount Number) string {
	precision := max(f.precision(), math.Abs(float64(f.Value))/100)
	if math.Abs(float64(amount)) <= float64(f.Error) { // what is left of a difference of equals
		return "0"
	}
	return rounded(amount, precision)
}

// between is a dash where there is no range.
func (f Figure) between(lower, upper Number) string {
	switch {
	case !lower.exists() || lower == upper:
		return "-"
	case math.IsInf(float64(upper), 1):
		return f.beside(lower) + " or more"
	}
	return digits.Between(float64(lower), float64(upper), f.precision())
}

func (f Figure) interval() string { return f.between(f.Lower, f.Upper) }

// errorShows says whether the numerical error may reach the last printed digit, which is the second of the precision.
func (f Figure) errorShows() bool { return f.Error > 0 && float64(f.Error) >= f.precision()/100 }

func (f Figure) errorText() string {
	switch {
	case f.Error >= 1:
		return "±" + digits.Format(float64(f.Error), float64(f.Error))
	case f.Error == 0:
		return "exact"
	}
	return "±" + f.Error.format('g', 1)
}
