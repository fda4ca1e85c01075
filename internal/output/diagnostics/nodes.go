package diagnostics

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

const (
	maxNodePanels = 12 // four rows of three fill a page
	// The note names so many children of each node, if that takes no more than about five lines.
	maxNamedChildren, maxMembersText = 4, 600
)

// NodeK returns a K-plot of each node's children.
func NodeK(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	n := in.Sample.Len()
	return in.byNode(ctx, func(testedNode) curveOf { return sortedLevels(n) }, func(node testedNode, data []float64, expected band) chart.Panel {
		panel, x := kPanel(n, len(node.Children))
		panel.X.Label = "W₍ᵢ₎ if independent"
		panel.Series = append([]chart.Series{
			{Name: "data", Role: chart.DataLine, X: x, Y: data},
			{Name: "model", Role: chart.ModelLine, X: x, Y: expected.mean},
			expected.series(envelopeName, x),
		}, panel.Series...)
		return panel
	})
}

// NodeQQ returns the sorted log R_i of each node against what the tree expects of them.
func NodeQQ(ctx context.Context, in Input) (chart.Picture, error) {
	in = in.affordable()
	radii := func(node testedNode) curveOf { return sortedRadii(node.Copula, in.Sample.Len()) }
	return in.byNode(ctx, radii, func(_ testedNode, data []float64, expected band) chart.Panel {
		x := expected.mean
		ends := []float64{x[0], x[0] + 1}
		return chart.Panel{
			X: chart.Axis{Label: "Model quantile of R", Scale: chart.Log},
			Y: chart.Axis{Label: "Sample quantile of R", Scale: chart.Log},
			Series: []chart.Series{
				{Name: "data", Role: chart.DataPoints, X: x, Y: data},
				{Name: "data = model", Role: chart.Reference, X: ends, Y: ends, Endless: true},
				expected.series(envelopeName, x),
			},
		}
	})
}

// byNode lays out a panel for each telling node, from a curve of its children's values
// at the positions of the rows. The envelopes come from samples of the whole tree,
// because ties in the leaves reach every node above them.
func (in Input) byNode(ctx context.Context, curve func(testedNode) curveOf,
	panel func(node testedNode, data []float64, expected band) chart.Panel,
) (chart.Picture, error) {
	t, all, err := in.testedNodes()
	if err != nil {
		return chart.Picture{}, err
	}
	nodes, choice := tellingNodes(all)
	points := len(positions(in.Sample.Len()))
	var failure atomic.Pointer[error]
	joined := func(s *ranked.Sample, rng *random.Stream) []float64 {
		curves := make([]float64, len(nodes)*points)
		values, err := t.Values(mat.NewDense(s.Dim(), s.Len(), uniforms(s, rng)).T())
		if err != nil {
			failure.Store(&err)
			return curves
		}
		for k, node := range nodes {
			copy(curves[k*points:], curve(node)(rankColumns(values[node.index]), rng))
		}
		return curves
	}
	expected, err := in.band(ctx, t, joined)
	if err != nil {
		return chart.Picture{}, err
	}
	data := in.observe(joined)
	if err := failure.Load(); err != nil {
		return chart.Picture{}, fmt.Errorf("computing the nodes' values: %w", *err)
	}
	picture, members := chart.Picture{Columns: min(len(nodes), 3), Square: true}, []string{}
	if len(nodes) == 4 {
		picture.Columns = 2
	}
	for k, node := range nodes {
		lo, hi := k*points, (k+1)*points
		p := panel(node, data[lo:hi], band{expected.mean[lo:hi], expected.lower[lo:hi], expected.upper[lo:hi]})
		p.Title = nodeName(node.index) + ": " + node.Copula.Family().Name()
		if node.status == verdict.Rejected {
			p.Title += ", " + string(node.status)
		}
		picture.Panels, members = append(picture.Panels, p), append(members, in.members(node))
	}
	joins := strings.Join(members, " ")
	if utf8.RuneCountInString(joins) > maxMembersText {
		joins = "The picture of the tree shows what each node joins."
	}
	picture.Note = in.note(choice, joins)
	return picture, nil
}

// rankColumns ranks a node's values anew, so that a child's misfit, which makes its V
// less than uniform, is not laid to the node.
func rankColumns(values *mat.Dense) *ranked.Sample {
	n, d := values.Dims()
	return ranked.New(ranked.Input{
		Rows: n, Names: make([]string, d), Censored: make([][]bool, d), Rule: ranked.Adjust, Workers: 1,
		Values: func(j int, _ *[]float64) []float64 { return mat.Col(nil, j, values) },
	})
}

// tellingNodes returns all nodes if they are few. Of more, it returns those with the
// lowest p-values, and among equals the largest, with a remark that says so.
func tellingNodes(all []testedNode) (nodes []testedNode, remark string) {
	if len(all) <= maxNodePanels {
		return all, ""
	}
	nodes = slices.SortedStableFunc(slices.Values(all), func(a, b testedNode) int {
		return cmp.Or(cmp.Compare(cmp.Or(a.p, 1), cmp.Or(b.p, 1)), cmp.Compare(len(b.Columns()), len(a.Columns())))
	})[:maxNodePanels]
	choice := "the most columns"
	if nodes[0].p > 0 {
		choice = "the lowest p-values"
	}
	slices.SortFunc(nodes, func(a, b testedNode) int { return cmp.Compare(a.index, b.index) })
	return nodes, fmt.Sprintf("The %d of %d nodes with %s.", maxNodePanels, len(all), choice)
}

// members says what the node joins.
func (in Input) members(node testedNode) string {
	var names []string
	next := node.index + 1
	for _, child := range node.Children {
		if len(child.Children) == 0 {
			names = append(names, abridged(in.Sample.Name(child.Column)))
		} else {
			names = append(names, nodeName(next))
		}
		next += countNodes(child)
	}
	if len(names) > maxNamedChildren {
		names = append(names[:maxNamedChildren-1], fmt.Sprintf("%d more", len(names)-maxNamedChildren+1))
	}
	last := len(names) - 1
	return fmt.Sprintf("Node %d joins %s and %s.", node.index+1, strings.Join(names[:last], ", "), names[last])
}

// countNodes returns how many nodes that are not leaves there are from n down.
func countNodes(n tree.Node) int { return min(len(n.Children), 1) + lists.Sum(n.Children, countNodes) }
