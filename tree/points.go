package tree

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Sample returns n independent draws as rows, strictly inside the unit cube. It goes down
// from the root: a node's V gives its radius R, S is uniform on the simplex, and the children
// get ψ(R·S). The radii come from tables whose tail probabilities have a relative error of
// 10⁻⁶. The option Given does not apply to a tree.
func (t *Tree) Sample(ctx context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	if t.Dim() == 0 {
		return nil, errNoTree
	}
	if len(opts.Given) > 0 {
		return nil, message.New("a tree cannot be drawn with %v", message.Given)
	}
	if err := draws.CheckSize(n, t.Dim()); err != nil {
		return nil, err
	}
	sample := mat.NewDense(n, t.Dim(), nil)
	err := draws.EachBlock(ctx, n, opts.Workers, func(row, rows int, arena *scratch.Arena) error {
		logU := arena.Rows(t.Dim(), scratch.Block) // whole, so that a longer sample starts alike
		if err := t.law().Draw(logU, random.New(opts.Seed, random.Sampling, row/scratch.Block)); err != nil {
			return err
		}
		for j, column := range logU {
			store(sample, row, j, column[:rows])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return sample, nil
}

// LogDensity returns, for each row strictly inside the unit cube, the sum of the nodes'
// log-densities at their children's values. It is −Inf outside the support. A node's value
// keeps its digits to within 10⁻³⁰⁰ of either end.
func (t *Tree) LogDensity(points mat.Matrix) ([]float64, error) {
	n, err := t.countPoints(points)
	if err != nil {
		return nil, err
	}
	values := make([]float64, n)
	if err := t.climb(points, func(row int, _ [][]float64, logDensity []float64) { copy(values[row:], logDensity) }); err != nil {
		return nil, err
	}
	return values, nil
}

// Values returns, for each of Nodes, its children's values at the points, strictly between 0
// and 1. If the points are draws from the tree, these are draws from the node's copula.
func (t *Tree) Values(points mat.Matrix) ([]*mat.Dense, error) {
	n, err := t.countPoints(points)
	if err != nil {
		return nil, err
	}
	values := lists.Map(t.law().Nodes(), func(node kendalltree.Node) *mat.Dense { return mat.NewDense(n, len(node.Children), nil) })
	err = t.climb(points, func(row int, logV [][]float64, _ []float64) {
		for i, node := range t.law().Nodes() {
			for j, vertex := range node.Children {
				store(values[i], row, j, logV[vertex])
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

func (t *Tree) countPoints(points mat.Matrix) (int, error) {
	if t.Dim() == 0 {
		return 0, errNoTree
	}
	return matrix.CountPoints(points, t.Dim())
}

// climb checks the points, and shows use the values by vertex and the density of each block.
func (t *Tree) climb(points mat.Matrix, use func(row int, logV [][]float64, logDensity []float64)) error {
	n, _ := points.Dims()
	return draws.EachBlock(context.Background(), n, 0, func(row, rows int, arena *scratch.Arena) error {
		logV, logDensity := arena.Rows(t.law().Vertices(), rows), arena.Floats(rows)
		for j, column := range logV[:t.Dim()] {
			if err := matrix.ReadUnit(column, points, row, j, true); err != nil {
				return err
			}
			vmath.Log(column, column)
		}
		err := t.law().Climb(logV, logDensity)
		if err == nil {
			use(row, logV, logDensity)
		}
		return err
	})
}

// store overwrites logV, and writes v to column j from the row on, rounded towards the inside.
func store(m *mat.Dense, row, j int, logV []float64) {
	vmath.Exp(logV, logV)
	vmath.Clamp(logV, logV, 0x1p-1074, 1-0x1p-53)
	raw := m.RawMatrix()
	for i, v := range logV {
		raw.Data[(row+i)*raw.Stride+j] = v
	}
}
