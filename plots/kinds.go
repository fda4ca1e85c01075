package plots

import (
	"context"

	"github.com/fitcop/fitcop/internal/chart"
	"github.com/fitcop/fitcop/internal/diagnostics"
)

// A Kind names a picture. Every kind applies in every dimension.
type Kind string

// The pictures.
const (
	Comparison   Kind = "comparison"   // the candidates' scores and tests
	Scatter      Kind = "scatter"      // the data beside a sample from the best model
	KPlot        Kind = "k"            // the Kendall plot of Genest and Boies
	Kendall      Kind = "kendall"      // K_n against the models' K
	Lambda       Kind = "lambda"       // λ(w) = w − K(w), with an envelope
	Tails        Kind = "tails"        // the tail concentration function
	RadialQQ     Kind = "qq"           // the radii against the best model's
	SimplexQQ    Kind = "simplex-qq"   // each V_j against the best model's
	Independence Kind = "independence" // each V_j against the radius
	Simplex      Kind = "simplex"      // a ternary plot of S, or its histogram in two dimensions
)

// Kinds returns every kind, in the order in which a report shows them.
func Kinds() []Kind {
	kinds := make([]Kind, len(recipes))
	for i, r := range recipes {
		kinds[i] = r.kind
	}
	return kinds
}

type recipe struct {
	kind           Kind
	compute        func(context.Context, diagnostics.Input) (chart.Picture, error)
	title, caption string
}

var recipes = []recipe{
	{
		Comparison, diagnostics.Comparison, "The candidates compared",
		"A shorter bar is a better score. The colour shows the test of fit: a model can rank first and still be rejected.",
	},
	{
		Scatter, diagnostics.Scatter, "The data beside a sample from the fit",
		"The dark points are the ranks of the data, and the coloured ones are drawn from the model. " +
			"If it fits, the clouds have the same shape, above all in the corners.",
	},
	{
		KPlot, diagnostics.KPlot, "K-plot",
		"Independent data follows the dashed grey line, and positive dependence lifts it towards the solid grey one. " +
			"A model fits if its curve runs through the points.",
	},
	{
		Kendall, diagnostics.Kendall, "Kendall distribution",
		"The dark line is the data's Kendall distribution, and the coloured lines are what the models expect of it. " +
			"Stronger positive dependence pulls the curve further below that of independence.",
	},
	{
		Lambda, diagnostics.Lambda, "The λ function",
		"λ(w) = w − K(w) sets the families apart, and the lower panel magnifies their differences. " +
			"If the best model is right, the dark line stays mostly in the band.",
	},
	{
		Tails, diagnostics.Tails, "Tail concentration",
		"The left half shows how often two columns are small together, and the right half how often they are large together. " +
			"A curve that stays high at an edge means tail dependence, which the model should share with the data.",
	},
	{
		RadialQQ, diagnostics.RadialQQ, "Radial QQ-plot",
		"If the model is right, the points follow the dashed line and stay mostly in the band. " +
			"Small radii are rows that are large in every column, unless the model is rotated.",
	},
	{
		SimplexQQ, diagnostics.SimplexQQ, "Simplex QQ-plots",
		"Each panel shows the quantiles of one column's V, less those that the model expects. " +
			"A line far outside the band means the wrong family, or a column that behaves unlike the others.",
	},
	{
		Independence, diagnostics.Independence, "Radius against direction",
		"Under the model V is independent of the radius R, so the points fill the square evenly and the quartiles follow the coloured lines. " +
			"A trend or a funnel means that the dependence changes with the size of the values.",
	},
	{
		Simplex, diagnostics.Simplex, "Directions on the simplex",
		"Under the model the direction S is spread evenly, apart from what ties do to it. " +
			"A crowd or a gap that the model does not show means asymmetry, unequal pairs or the wrong family.",
	},
}
