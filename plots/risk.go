package plots

import (
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/output/diagnostics"
	"github.com/fitcop/fitcop/risk"
)

// The pictures of risk figures.
const (
	Exceedance Kind = "exceedance" // the chance that the sum exceeds an amount; it needs risk.Options.Curve
	Allocation Kind = "allocation" // each line's share of the TVaR
)

// DrawRisk makes the picture Exceedance or Allocation.
func DrawRisk(kind Kind, r *risk.Result) (Figure, error) {
	if r == nil {
		return Figure{}, errors.New("a picture needs risk figures")
	}
	var picture chart.Picture
	switch kind {
	case Exceedance:
		picture = diagnostics.Exceedance(r)
		picture.Title = "How often the sum exceeds an amount"
		picture.Caption = "The line is the model, and the band is its 95% interval, which allows for the choice of model too. The data's own sums should follow it; " +
			"the last few scatter widely, and censored ones lie too far left unless a cover ends at their limit. Beyond the last point there is only the model."
	case Allocation:
		picture = diagnostics.Allocation(r)
		picture.Title = "Each line's share of the tail"
		picture.Caption = "A bar is the line's mean in the worst outcomes of the sum. The bars add up to the TVaR."
	default:
		return Figure{}, fmt.Errorf("%q is no picture of risk figures; use %s or %s", kind, Exceedance, Allocation)
	}
	return newFigure(picture)
}
