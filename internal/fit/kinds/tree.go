package kinds

import (
	"context"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/fit/treefit"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// Tree is the name that all trees have as a family.
const Tree = "tree"

var treeKind = Kind{
	Name: Tree,
	Member: func(model copula.Model) (Member, bool) {
		t, _ := model.(*tree.Tree)
		return kendallTree{t}, t != nil
	},
	Zero: func() Stored { return new(tree.Tree) },
	Estimator: func(job Job, f Family) modelfit.Estimator {
		return treefit.Estimator(job.Sample, treefit.Options{Structure: f.Structure, Families: f.Bases, Method: job.Method, Rival: f.rival()})
	},
	Methods:  []modelfit.Method{modelfit.Kendall, modelfit.PseudoLikelihood},
	HasBases: true,
	Default:  func(s *ranked.Sample) bool { return s.Dim() > 2 },
	Costly:   true,
}

// A kendallTree has its nodes' parameters, in their order, with names like node2.theta.
type kendallTree struct{ *tree.Tree }

var _ interface {
	Nested
	Abridged
	sourcer
} = kendallTree{}

func (kendallTree) Name() string { return Tree }

func (t kendallTree) Params() (params []float64) {
	for _, node := range t.Nodes() {
		params = append(params, node.Copula.Params()...)
	}
	return params
}

func (t kendallTree) ParamNames() (names []string) {
	for k, node := range t.Nodes() {
		for _, name := range (archimedean{node.Copula}).ParamNames() {
			names = append(names, fmt.Sprintf("node%d.%s", k+1, name))
		}
	}
	return names
}

func (t kendallTree) Ranges() (ranges []search.Range, err error) {
	for _, node := range t.Nodes() {
		own, err := archimedean{node.Copula}.Ranges()
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, own...)
	}
	return ranges, nil
}

func (t kendallTree) WithParams(params []float64) (copula.Model, error) {
	root := t.Root()
	if _, err := setParams(&root, params); err != nil {
		return nil, err
	}
	return tree.New(root)
}

// setParams hands params out in pre-order, and returns those that are left.
func setParams(node *tree.Node, params []float64) (left []float64, err error) {
	if node.Copula == nil {
		return params, nil
	}
	count := len(node.Copula.Params())
	node.Copula, err = node.Copula.Family().New(params[:count], len(node.Children))
	left = params[count:]
	for k := 0; k < len(node.Children) && err == nil; k++ {
		left, err = setParams(&node.Children[k], left)
	}
	return left, err
}

func (t kendallTree) Evaluate(ctx context.Context, s *ranked.Sample, workers int) (modelfit.Fit, error) {
	return treefit.Evaluate(ctx, s, t.Tree, workers)
}

func (t kendallTree) Source() resample.Source { return (*kendalltree.Tree)(t.Tree) }

func (t kendallTree) Abridge() []string {
	if count := len(t.Nodes()); count > 1 {
		return []string{fmt.Sprintf("%d nodes", count)}
	}
	return []string{"1 node"}
}
