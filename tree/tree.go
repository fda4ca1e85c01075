// Package tree is the Kendall tree, Brechmann's hierarchical Kendall copula, as a
// distribution. Its pairs of columns may differ in strength, sign and tails.
//
// A leaf's value is its column's u. A node has an Archimedean copula C over the values v
// of its children, and its own value is
//
//	V = K(C(v)),
//
// where K is the Kendall function of C, so that V is uniform. A rotated node takes K(C(·))
// of the unrotated copula at the flipped v; under the rotation by 180 degrees V is 1 minus
// that, so that it still rises with the children. Any copula with a density may stand at
// any node: there is no nesting condition.
package tree

import (
	"errors"
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
)

// A Tree is immutable and safe for concurrent use.
type Tree kendalltree.Tree

var _ copula.Model = (*Tree)(nil)

var errNoTree = errors.New("there is no tree")

// New returns the tree under root. Each node needs a copula with a density and as many
// dimensions as it has children, and the leaves are the columns from 0 on, once each.
func New(root Node) (*Tree, error) {
	if err := root.Check(); err != nil {
		return nil, err
	}
	dim := len(root.Columns())
	var nodes []kendalltree.Node
	var add func(n Node) (vertex int, err error)
	add = func(n Node) (vertex int, err error) {
		if len(n.Children) == 0 {
			return n.Column, nil
		}
		if n.Copula == nil {
			return 0, fmt.Errorf("the node %s has no copula; give its family and parameters, as in gumbel(1.5; 1, 2)", n.Format(nil))
		}
		if !n.Copula.HasDensity() {
			return 0, fmt.Errorf("the node %s has %w, so its value would not be uniform", n.Format(nil), copula.ErrNoDensity)
		}
		index, children := len(nodes), make([]int, len(n.Children))
		nodes = append(nodes, kendalltree.NewNode(n.Copula, children))
		for j := 0; j < len(children) && err == nil; j++ {
			children[j], err = add(n.Children[j])
		}
		return dim + index, err
	}
	if _, err := add(root); err != nil {
		return nil, err
	}
	return (*Tree)(kendalltree.New(dim, nodes)), nil
}

// Check returns an error unless n is the root of a tree or of a bare structure.
func (n Node) Check() error {
	if len(n.Children) == 0 {
		return errors.New("a tree needs at least two columns")
	}
	seen := map[int]bool{}
	if err := n.check(0, seen); err != nil {
		return err
	}
	for column := range len(seen) {
		if !seen[column] {
			return fmt.Errorf("the tree has %d leaves, but column %d is not among them", len(seen), column+1)
		}
	}
	return nil
}

func (n Node) check(depth int, seen map[int]bool) error {
	switch k := len(n.Children); {
	case k == 0 && n.Copula != nil:
		return fmt.Errorf("the node with the copula %v has no children", n.Copula)
	case k == 0 && seen[n.Column]:
		return fmt.Errorf("column %d stands in the tree twice", n.Column+1)
	case k == 0:
		seen[n.Column] = true
	case depth == MaxDepth:
		return fmt.Errorf("a tree is at most %d nodes deep", MaxDepth)
	case k == 1:
		return errors.New("a node needs at least two children")
	case n.Copula != nil && n.Copula.Generator() == nil:
		return errors.New("a node's copula was made by no constructor")
	case n.Copula != nil && n.Copula.Dim() != k:
		return fmt.Errorf("a node has %d children, but its copula %v has dimension %d", k, n.Copula, n.Copula.Dim())
	}
	for _, child := range n.Children {
		if err := child.check(depth+1, seen); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tree) law() *kendalltree.Tree { return (*kendalltree.Tree)(t) }

// Dim returns the number of columns.
func (t *Tree) Dim() int {
	if t == nil {
		return 0
	}
	return t.law().Dim()
}

// Root returns a copy of the root, with all that is under it.
func (t *Tree) Root() Node {
	if t.Dim() == 0 {
		return Node{}
	}
	return t.Nodes()[0]
}

// Nodes returns copies of the nodes that are not leaves, in pre-order: the root is first.
func (t *Tree) Nodes() []Node {
	if t.Dim() == 0 {
		return nil
	}
	own := t.law().Nodes()
	nodes := make([]Node, len(own))
	for i := len(own) - 1; i >= 0; i-- {
		nodes[i].Copula = own[i].Copula
		for _, vertex := range own[i].Children {
			child := Node{Column: vertex}
			if vertex >= t.Dim() {
				child = nodes[vertex-t.Dim()]
			}
			nodes[i].Children = append(nodes[i].Children, child)
		}
	}
	return nodes
}

// String gives the notation with positions, and parameters to four significant digits.
func (t *Tree) String() string {
	const digits = 4
	if t.Dim() == 0 {
		return "<no tree>"
	}
	var text strings.Builder
	t.Root().write(&text, nil, digits)
	return text.String()
}

// Pair returns the dependence of two different columns, counted from 0. It is exact for
// children of one node, and for columns that an independence node separates. For others
// it comes from fixed quasi-random draws, made once: τ is within about 0.005, and a tail
// coefficient is the conditional probability at the level 10⁻¹², within about 0.03.
func (t *Tree) Pair(a, b int) (copula.Dependence, error) {
	if t.Dim() == 0 {
		return copula.Dependence{}, errNoTree
	}
	if a == b || min(a, b) < 0 || max(a, b) >= t.Dim() {
		return copula.Dependence{}, fmt.Errorf("a pair is two different columns from 0 to %d; got %d and %d", t.Dim()-1, a, b)
	}
	return t.law().Pair(a, b)
}
