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

	// These need a year.
	AnnualExceedance Kind = "annual-exceedance" // the year's total by return period, gross and net
	Counts           Kind = "counts"            // each year's claims against the count, or without dates the count's law
)

// DrawRisk makes the picture Exceedance, Allocation, AnnualExceedance or Counts.
func DrawRisk(kind Kind, r *risk.Result) (Figure, error) {
	if r == nil {
		return Figure{}, errors.New("a picture needs risk figures")
	}
	if r.Annual == nil && (kind == AnnualExceedance || kind == Counts) {
		return Figure{}, fmt.Errorf("the picture %s needs the figures of a year: give risk.Options a Count or a History", kind)
	}
	var picture chart.Picture
	switch kind {
	case AnnualExceedance:
		picture = diagnostics.AnnualExceedance(r.Annual)
		picture.Title = "How often a year's total exceeds an amount"
		picture.Caption = "The line is the total that one year in so many exceeds; at 200 years it is the 99.5% VaR. With data, the band is its 95% interval. " +
			"Observed years should follow the line, though the worst of them scatter widely."
	case Counts:
		picture = diagnostics.Counts(r.Annual.Count, r.Annual.History)
		picture.Title = "The number of claims in a year"
		picture.Caption = "The count puts 95% of years in the band."
		if r.Annual.History != nil {
			picture.Caption += " Points that climb or fall across it mean that next year may not be like the average one."
		}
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
		return Figure{}, fmt.Errorf("%q is no picture of risk figures; use %s, %s, %s or %s", kind, Exceedance, Allocation, AnnualExceedance, Counts)
	}
	return newFigure(picture)
}
