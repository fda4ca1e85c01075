// Package kendalltree computes with hierarchical Kendall copulas. It works on blocks of
// logarithms and trusts its arguments; package tree checks them, and is its public face.
package kendalltree

import (
	"context"
	"sync"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// A Node joins vertices by a copula. Of a tree with d columns, the vertices below d are
// the leaves, and vertex d + i is node i.
type Node struct {
	Link
	Copula   *copula.Copula
	Children []int
	radii    func() (*radius.QuantileTable, error)
	pair     func() (copula.Dependence, error)
}

// NewNode returns a node, which trees may share.
func NewNode(c *copula.Copula, children []int) Node {
	g := radius.Preferred(c.Generator())
	return Node{
		Link: Link{g, rotation.Rotation(c.Family().Rotation)}, Copula: c, Children: children,
		radii: sync.OnceValues(func() (*radius.QuantileTable, error) { return radius.NewQuantileTable(context.Background(), g) }),
		pair:  sync.OnceValues(func() (copula.Dependence, error) { return c.Pair(0, 1) }),
	}
}

// A Tree is immutable and safe for concurrent use.
type Tree struct {
	dim     int
	nodes   []Node
	parents []parent // by vertex
	pairs   *pairCache
}

// A parent is the node above a vertex, and which of its children the vertex is.
type parent struct{ node, child int }

// New returns the tree of the nodes, which are in pre-order.
func New(dim int, nodes []Node) *Tree {
	t := &Tree{dim, nodes, make([]parent, dim+len(nodes)), new(pairCache)}
	for i, node := range nodes {
		for j, vertex := range node.Children {
			t.parents[vertex] = parent{i, j}
		}
	}
	return t
}

// Dim returns the number of columns, which is also the vertex of the root.
func (t *Tree) Dim() int { return t.dim }

// Nodes returns the nodes in pre-order. The caller must not change them.
func (t *Tree) Nodes() []Node { return t.nodes }

// Vertices returns the number of leaves and nodes.
func (t *Tree) Vertices() int { return len(t.parents) }

// Path returns the vertices from the given one up to a child of the root.
func (t *Tree) Path(vertex int) (path []int) {
	for ; vertex != t.dim; vertex = t.dim + t.parents[vertex].node {
		path = append(path, vertex)
	}
	return path
}

// Climb takes log v by vertex with the leaves set. It sets the nodes below the root, and
// logDensity to the sum of all nodes' log-densities.
func (t *Tree) Climb(logV [][]float64, logDensity []float64) error {
	clear(logDensity)
	for i := len(t.nodes) - 1; i >= 0; i-- {
		node, arena := t.nodes[i], scratch.Get()
		logU, logR, own := arena.Rows(len(node.Children), len(logDensity)), arena.Floats(len(logDensity)), arena.Floats(len(logDensity))
		for j, vertex := range node.Children {
			copy(logU[j], node.Unrotated(logU[j], logV[vertex], j))
		}
		node.Evaluate(logR, own, logU)
		vmath.AddScaled(logDensity, logDensity, 1, own)
		var err error
		if i > 0 {
			err = node.Value(logV[t.dim+i], logR, radius.LeastComplement)
		}
		if arena.Release(); err != nil {
			return err
		}
	}
	return nil
}

// Descend replaces independent uniform variates, one for each vertex, by log v of a draw.
// The smaller a vertex's variate, the larger its value.
func (t *Tree) Descend(values [][]float64) error {
	root := values[t.dim]
	vmath.Affine(root, root, -1, 0)
	vmath.Log1p(root, root)
	for i := range t.nodes {
		if err := t.nodes[i].drawChildren(values, values[t.dim+i]); err != nil {
			return err
		}
	}
	return nil
}

// drawChildren replaces the children's variates by ψ(R·S), where the node's value gives R, and
// S is exponentials over their sum.
func (n *Node) drawChildren(values [][]float64, logV []float64) error {
	radii, err := n.radii()
	if err != nil {
		return err
	}
	arena := scratch.Get()
	defer arena.Release()
	logR, total, logX := arena.Floats(len(logV)), arena.Floats(len(logV)), arena.Floats(len(logV))
	vmath.Log1mExp(logR, logV)
	vmath.AddScaled(logR, logR, -1, logV)
	if n.isSurvival() {
		vmath.Affine(logR, logR, -1, 0)
	}
	radii.Fill(logR, logR)
	clear(total)
	for j, vertex := range n.Children {
		e := values[vertex]
		if n.Rotation.Flips(j) {
			vmath.Log(e, e)
		} else {
			vmath.Affine(e, e, -1, 0)
			vmath.Log1p(e, e)
		}
		vmath.Affine(e, e, -1, 0)
		vmath.AddScaled(total, total, 1, e)
	}
	for j, vertex := range n.Children {
		vmath.Div(logX, values[vertex], total)
		vmath.Log(logX, logX)
		vmath.AddScaled(logX, logX, 1, logR)
		n.Child(values[vertex], logX, j)
	}
	return nil
}

// Draw fills the columns with log u of independent draws.
func (t *Tree) Draw(columns [][]float64, rng *random.Stream) error {
	for lo, n := 0, len(columns[0]); lo < n; lo += scratch.Block {
		arena := scratch.Get()
		values := arena.Rows(t.Vertices(), min(scratch.Block, n-lo))
		for _, variates := range values {
			rng.Uniforms(variates)
		}
		err := t.Descend(values)
		for j, column := range columns {
			copy(column[lo:], values[j])
		}
		if arena.Release(); err != nil {
			return err
		}
	}
	return nil
}
