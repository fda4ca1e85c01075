package plots

import (
	"context"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/output/diagnostics"
)

// A Kind names a picture.
type Kind string

// The pictures of an Archimedean copula. Those up to Tails apply to every model.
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

// The pictures of models whose pairs of columns differ.
const (
	Tree      Kind = "tree"       // a Kendall tree, with each node's family, τ and p-value
	TauMatrix Kind = "tau-matrix" // the data's τ beside the model's, for any model with d ≥ 3
	NodeK     Kind = "node-k"     // a K-plot for each node of a tree
	NodeQQ    Kind = "node-qq"    // a radial QQ-plot for each node of a tree
)

// Kinds returns the pictures of an Archimedean copula of any dimension, in the
// order in which a report shows them.
func Kinds() []Kind {
	return kindsWhere(func(r recipe) bool { return r.needs == draws || r.needs == split })
}

// KindsOf returns the pictures that Draw can make when the model is first, in the
// order in which a report shows them. For an Archimedean copula they are Kinds,
// although Draw takes TauMatrix for it too.
func KindsOf(model copula.Model) []Kind {
	if absent(model) {
		return nil
	}
	if split.check(model) == nil {
		return Kinds()
	}
	return kindsWhere(func(r recipe) bool { return r.needs.check(model) == nil })
}

func kindsWhere(keep func(recipe) bool) []Kind {
	return lists.Map(lists.Filter(recipes, keep), func(r recipe) Kind { return r.kind })
}

type recipe struct {
	kind           Kind
	needs          need
	compute        func(context.Context, diagnostics.Input) (chart.Picture, error)
	title, caption string
}

var recipes = []recipe{
	{
		Comparison, draws, diagnostics.Comparison, "The candidates compared",
		"A shorter bar is a better score. The colour shows the test of fit: a model can rank first and still be rejected.",
	},
	{
		Tree, nodes, diagnostics.Tree, "The Kendall tree",
		"Each node joins columns, or groups of them, by a copula of its own, and τ is that between its children. " +
			"If the nodes were tested, the colour shows the outcome.",
	},
	{
		TauMatrix, pairs, diagnostics.TauMatrix, "Kendall's τ of each pair",
		"If the model is right, the difference is pale and has no pattern. " +
			"A deep cell is a pair that the model gets wrong, and a deep block is a group.",
	},
	{
		Scatter, draws, diagnostics.Scatter, "The data beside a sample from the fit",
		"The dark points are the ranks of the data, and the coloured ones are drawn from the model. " +
			"If it fits, the clouds have the same shape, above all in the corners.",
	},
	{
		KPlot, draws, diagnostics.KPlot, "K-plot",
		"Independent data follows the dashed grey line, and positive dependence lifts it towards the solid grey one. " +
			"A model fits if its curve runs through the points.",
	},
	{
		Kendall, draws, diagnostics.Kendall, "Kendall distribution",
		"The dark line is the data's Kendall distribution, and the coloured lines are what the models expect of it. " +
			"Stronger positive dependence pulls the curve further below that of independence.",
	},
	{
		Lambda, draws, diagnostics.Lambda, "The λ function",
		"λ(w) = w − K(w) sets the families apart, and the lower panel magnifies their differences. " +
			"If the best model is right, the dark line stays mostly in the band.",
	},
	{
		Tails, draws, diagnostics.Tails, "Tail concentration",
		"The left half shows how often two columns are small together, and the right half how often they are large together. " +
			"A curve that stays high at an edge means tail dependence, which the model should share with the data.",
	},
	{
		RadialQQ, split, diagnostics.RadialQQ, "Radial QQ-plot",
		"If the model is right, the points follow the dashed line and stay mostly in the band. " +
			"Small radii are rows that are large in every column, unless the model is rotated.",
	},
	{
		SimplexQQ, split, diagnostics.SimplexQQ, "Simplex QQ-plots",
		"Each panel shows the quantiles of one column's V, less those that the model expects. " +
			"A line far outside the band means the wrong family, or a column that behaves unlike the others.",
	},
	{
		Independence, split, diagnostics.Independence, "Radius against direction",
		"Under the model V is independent of the radius R, so the points fill the square evenly and the quartiles follow the coloured lines. " +
			"A trend or a funnel means that the dependence changes with the size of the values.",
	},
	{
		Simplex, split, diagnostics.Simplex, "Directions on the simplex",
		"Under the model the direction S is spread evenly, apart from what ties do to it. " +
			"A crowd or a gap that the model does not show means asymmetry, unequal pairs or the wrong family.",
	},
	{
		NodeK, nodes, diagnostics.NodeK, "K-plots of the nodes",
		"Each panel shows the dependence among one node's children. " +
			"If the node is right, the dark line follows the coloured one and stays mostly in the band.",
	},
	{
		NodeQQ, nodes, diagnostics.NodeQQ, "Radial QQ-plots of the nodes",
		"If a node's family is right, its points follow the dashed line and stay mostly in the band. " +
			"Small radii are rows that are large in all of the node's children, unless it is rotated.",
	},
}
