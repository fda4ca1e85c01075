package diagnostics

import (
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/tree"
)

// A testedNode is a node of the best model, with the outcome of its tests.
type testedNode struct {
	tree.Node
	index  int     // among the tree's Nodes
	p      float64 // 0 if it was not tested
	status verdict.Status
}

// nodeName counts from 1, as the names of a tree's parameters do.
func nodeName(index int) string { return fmt.Sprintf("node %d", index+1) }

// testedNodes returns the best model as a tree, and its nodes in pre-order.
func (in Input) testedNodes() (kinds.Nested, []testedNode, error) {
	t, ok := in.best().(kinds.Nested)
	if !ok {
		return nil, nil, errors.New("the first model is not a Kendall tree")
	}
	var nodes []testedNode
	for i, node := range t.Nodes() {
		nodes = append(nodes, testedNode{Node: node, index: i, status: verdict.Untested})
	}
	tests := in.Models[0].Tests
	if tests == nil || tests.Tree == nil {
		return t, nodes, nil
	}
	if len(tests.Tree.Nodes) != len(nodes) {
		return nil, nil, fmt.Errorf("the tree has %d nodes, but its tests are of %d", len(nodes), len(tests.Tree.Nodes))
	}
	for i, test := range tests.Tree.Nodes {
		if p := test.Combined.P; p > 0 { // no test that ran gives 0
			nodes[i].p, nodes[i].status = p, verdict.Judge(p, max(test.Replicates, tests.Replicates))
		}
	}
	return t, nodes, nil
}

// Tree returns the best model's tree, with each node's family, τ and p-value.
func Tree(ctx context.Context, in Input) (chart.Picture, error) {
	_, nodes, err := in.testedNodes()
	if err != nil {
		return chart.Picture{}, err
	}
	next := 0
	var branch func(n tree.Node) chart.Branch
	branch = func(n tree.Node) chart.Branch {
		if len(n.Children) == 0 {
			return chart.Branch{Label: in.Sample.Name(n.Column)}
		}
		b := nodes[next].branch()
		next++
		b.Children = lists.Map(n.Children, branch)
		return b
	}
	picture := chart.Picture{Diagram: branch(nodes[0].Node)}
	if tests := in.Models[0].Tests; tests != nil {
		picture.Note = fmt.Sprintf("The tree as a whole: %s (combined p = %.2g).", verdict.Of(tests), tests.Combined.P)
	}
	return picture, ctx.Err()
}

// branch returns the node without its children, in the colours of the comparison's bars.
func (n testedNode) branch() chart.Branch {
	b := chart.Branch{
		Label: fmt.Sprintf("%s: %s, τ = %s", nodeName(n.index), n.Copula.Family().Name(), trueMinus(fmt.Sprintf("%.2f", n.Copula.Tau()))),
		Key:   string(n.status), Style: noVerdictStyle,
	}
	if n.p > 0 {
		b.Label += fmt.Sprintf(", p = %.2g", n.p)
	}
	switch n.status {
	case verdict.NotRejected:
		b.Key, b.Style = notRejectedKey, notRejectedStyle
	case verdict.Rejected:
		b.Key, b.Style, b.Marked = rejectedKey, rejectedStyle, true
	case verdict.Untested, verdict.Undecided:
	}
	return b
}
