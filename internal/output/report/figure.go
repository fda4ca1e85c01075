package report

import (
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

func (f Figure) precision() float64 {
	return digits.Uncertainty(float64(f.Value), float64(f.Error), float64(f.Lower), float64(f.Upper), f.Least.exists())
}

func (f Figure) text() string { return digits.Format(float64(f.Value), f.precision()) }

// between is a dash where there is no range.
func (f Figure) between(lower, upper Number) string {
	if !lower.exists() || lower == upper {
		return "-"
	}
	return digits.Between(float64(lower), float64(upper), f.precision())
}

// cells returns the value and its errors; without data there is only the numerical one.
func (f Figure) cells(withData bool) []string {
	numerical := "±" + f.Error.format('g', 1)
	if f.Error >= 1 {
		numerical = "±" + digits.Format(float64(f.Error), float64(f.Error))
	} else if f.Error == 0 {
		numerical = "exact"
	}
	if !withData {
		return []string{f.text(), numerical}
	}
	return []string{f.text(), f.between(f.Lower, f.Upper), f.between(f.Least, f.Most), numerical}
}

func figureHeadings(withData bool) []string {
	if !withData {
		return []string{"value", "numerical error"}
	}
	return []string{"value", "95% interval", "other models", "numerical error"}
}

func (f Figure) record() []string {
	return []string{f.Value.exact(), f.Error.exact(), f.Lower.exact(), f.Upper.exact(), f.Least.exact(), f.Most.exact()}
}
