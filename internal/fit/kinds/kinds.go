// Package kinds is the one place that tells the built-in kinds of copula apart: Archimedean,
// tree and elliptical. It gives them what copula.Model leaves out, such as names and parameters.
package kinds

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/tree"
)

// Tree is the name that all trees have as a family.
const Tree = modelfile.Tree

// Others returns the names of the families that are not Archimedean.
func Others() []string { return []string{Tree, elliptical.Gaussian, elliptical.T} }

// IsOther reports whether the name is one of Others.
func IsOther(name string) bool { return slices.Contains(Others(), name) }

// Name returns the name of the model's family.
func Name(model copula.Model) string {
	switch m := model.(type) {
	case *copula.Copula:
		return m.Family().Name()
	case *tree.Tree:
		return Tree
	case *elliptical.Copula:
		return m.Name()
	}
	return fmt.Sprintf("%T", model)
}

// Params returns the model's parameters. Those of a tree are its nodes', in their order.
func Params(model copula.Model) (params []float64) {
	switch m := model.(type) {
	case *copula.Copula:
		return m.Params()
	case *elliptical.Copula:
		return m.Params()
	case *tree.Tree:
		for _, node := range m.Nodes() {
			params = append(params, node.Copula.Params()...)
		}
	}
	return params
}

// ParamNames returns the names of Params, and never nil. A tree's are like node2.theta.
func ParamNames(model copula.Model) []string {
	names := []string{}
	switch m := model.(type) {
	case *copula.Copula:
		ranges, _ := m.Family().Ranges(m.Dim()) // the copula exists, so they do
		for _, p := range ranges {
			names = append(names, p.Name)
		}
	case *elliptical.Copula:
		return m.ParamNames()
	case *tree.Tree:
		for k, node := range m.Nodes() {
			for _, name := range ParamNames(node.Copula) {
				names = append(names, fmt.Sprintf("node%d.%s", k+1, name))
			}
		}
	}
	return names
}

// Ranges returns those of Params. Correlations within theirs need not be positive definite together.
func Ranges(model copula.Model) (ranges []search.Range, err error) {
	switch m := model.(type) {
	case *copula.Copula:
		return archfit.Ranges(m.Family().Base, m.Dim())
	case *elliptical.Copula:
		ranges = slices.Repeat([]search.Range{{Min: -1, Max: 1, OpenMin: true, OpenMax: true}}, m.Dim()*(m.Dim()-1)/2)
		if m.Name() == elliptical.T {
			ranges = append(ranges, search.Range{Max: math.Inf(1), OpenMin: true})
		}
	case *tree.Tree:
		for _, node := range m.Nodes() {
			own, err := Ranges(node.Copula)
			if err != nil {
				return nil, err
			}
			ranges = append(ranges, own...)
		}
	}
	return ranges, nil
}

// WithParams returns the model with as many other parameters in place of its own.
func WithParams(model copula.Model, params []float64) (copula.Model, error) {
	switch m := model.(type) {
	case *copula.Copula:
		return m.Family().New(params, m.Dim())
	case *elliptical.Copula:
		return elliptical.New(m.Name(), params, m.Dim())
	case *tree.Tree:
		root := m.Root()
		if _, err := setParams(&root, params); err != nil {
			return nil, err
		}
		return tree.New(root)
	}
	return model, nil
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

// Taus returns the matrix of Kendall's τ.
func Taus(model copula.Model) [][]float64 {
	taus := scratch.Grid[float64](model.Dim(), model.Dim())
	for a := range taus {
		taus[a][a] = 1
		for b := range a {
			pair, _ := model.Pair(a, b) // they are two of its columns
			taus[a][b], taus[b][a] = pair.Tau, pair.Tau
		}
	}
	return taus
}

// MeanDependence returns the mean over the pairs of columns.
func MeanDependence(model copula.Model) (mean copula.Dependence) {
	d := model.Dim()
	if _, exchangeable := model.(*copula.Copula); exchangeable {
		d = 2
	}
	pairs := float64(d * (d - 1) / 2)
	for a := range d {
		for b := range a {
			pair, _ := model.Pair(a, b) // they are two of its columns
			mean.Tau += pair.Tau / pairs
			mean.TailLower += pair.TailLower / pairs
			mean.TailUpper += pair.TailUpper / pairs
		}
	}
	return mean
}
