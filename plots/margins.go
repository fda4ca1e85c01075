package plots

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/output/diagnostics"
	"github.com/fitcop/fitcop/margin"
)

// The pictures of margins, which DrawMargins makes.
const (
	MarginQQ   Kind = "margin-qq"   // the data's quantiles against the fits'
	Survival   Kind = "survival"    // P(X > x) on logarithmic axes
	MeanExcess Kind = "mean-excess" // E(X − u | X > u) against u
	Thresholds Kind = "thresholds"  // a Pareto tail's estimates against its threshold
)

// MarginKinds returns the kinds that DrawMargins takes, in the order in which a report shows them.
func MarginKinds() []Kind {
	kinds := make([]Kind, len(marginRecipes))
	for i, r := range marginRecipes {
		kinds[i] = r.kind
	}
	return kinds
}

type marginRecipe struct {
	kind           Kind
	panels         func(*diagnostics.Amounts, context.Context) []chart.Panel
	title, caption string
}

func againstFits(draw func(*diagnostics.Amounts) chart.Panel) func(*diagnostics.Amounts, context.Context) []chart.Panel {
	return func(a *diagnostics.Amounts, _ context.Context) []chart.Panel { return a.AgainstFits(draw) }
}

var marginRecipes = []marginRecipe{
	{
		MarginQQ, againstFits((*diagnostics.Amounts).QQ), "QQ-plot",
		"Each value is set against the amount that a fit expects at its rank, so a good fit follows the dashed diagonal. " +
			"Points above it at the right mean that the fit's tail is too light, and points below that it is too heavy. The last few always scatter.",
	},
	{
		Survival, againstFits((*diagnostics.Amounts).Survival), "Survival function",
		"The points are the share of the data above each amount, and the lines are the fits. On logarithmic axes a Pareto tail is a straight line, " +
			"and a lighter one bends down. Fits that agree on the body but part at the right give different capital.",
	},
	{
		MeanExcess, againstFits((*diagnostics.Amounts).MeanExcess), "Mean excess",
		"The points are the mean amount by which the values above a threshold exceed it. They rise for a heavy tail, stay level for an exponential one, " +
			"and fall for a light one. A generalised Pareto tail can start where they become a straight line. Those at the right rest on few values.",
	},
	{
		Thresholds, (*diagnostics.Amounts).Thresholds, "The tail against its threshold",
		"A generalised Pareto tail is fitted above each threshold. Where its shape and its quantile stay level within the band, the choice of threshold " +
			"does not matter; a steady drift means that the tail is not yet Pareto. The coloured points are the tails behind the averaged margin.",
	},
}

// A Column is the data of one variable with its fits, best first. The first three are drawn,
// and an averaged margin wherever it stands.
type Column struct {
	Sample margin.Sample
	Fits   []*margin.Margin
}

// DrawMargins makes one picture, with a panel for each column and two panels in a
// row. Censored or truncated data is shown by its Kaplan–Meier estimate, and the fits
// to truncated data from the lowest entry upwards. A column without fits shows its
// data alone, and one with nothing to show says why in its panel. Thresholds has two
// panels for each column, and makes its own fits.
func DrawMargins(ctx context.Context, kind Kind, columns []Column) (Figure, error) {
	at := slices.IndexFunc(marginRecipes, func(r marginRecipe) bool { return r.kind == kind })
	if at < 0 {
		return Figure{}, fmt.Errorf("%q is not a picture of margins: choose from %v", kind, MarginKinds())
	}
	if len(columns) == 0 {
		return Figure{}, errors.New("a picture needs at least one column")
	}
	r := marginRecipes[at]
	var all []*diagnostics.Amounts
	for _, column := range columns {
		if err := ctx.Err(); err != nil {
			return Figure{}, err
		}
		amounts, err := diagnostics.NewAmounts(column.Sample, column.Fits)
		if err != nil {
			return Figure{}, err
		}
		all = append(all, amounts)
	}
	picture := diagnostics.AmountsPicture(all, func(a *diagnostics.Amounts) []chart.Panel { return r.panels(a, ctx) })
	if err := ctx.Err(); err != nil {
		return Figure{}, err
	}
	picture.Title, picture.Caption = r.title, r.caption
	return newFigure(picture)
}
