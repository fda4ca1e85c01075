package tilted

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// branches draws a Kendall tree from one variate for each leaf and node. A column is near 1
// through the root, through a node above it, or through its own share of the simplex. So half of
// the draws tilt the root, and in the others a column's emphasis is spread over its branch.
type branches struct {
	tree     *kendalltree.Tree
	others   picker
	vertices []int // of the picker's choices
}

func newBranches(t *kendalltree.Tree, emphasis []float64) branches {
	byVertex := make([]float64, t.Vertices())
	for column, chance := range emphasis {
		path := t.Path(column)
		for _, vertex := range path {
			byVertex[vertex] += chance / float64(len(path))
		}
	}
	b, chances := branches{tree: t}, []float64{}
	for vertex, chance := range byVertex {
		if chance > 0 {
			b.vertices, chances = append(b.vertices, vertex), append(chances, chance)
		}
	}
	b.others = newPicker(chances)
	return b
}

func (branches) Strata() []int { return []int{Parts / 2, Parts / 2} }

func (b branches) Run(stratum int, seed uint64, index int) Run {
	count, root := b.tree.Vertices(), b.tree.Dim()
	points := sobol.New(1+count, seed, index)
	return func(_ context.Context, z [][]float64, weight []float64, first int) error {
		arena := scratch.Get()
		defer arena.Release()
		values, spare := arena.Rows(count, len(weight)), arena.Floats(len(weight))
		for k := range values { // the nodes matter most, and get the evenest coordinates
			points.Fill(values[(root+k)%count], 1+k, first)
		}
		points.Fill(weight, 0, first)
		for i, v := range weight {
			if stratum == 0 {
				values[root][i] = tilt(v)
			} else {
				choice, tail := b.others.pick(v)
				values[b.vertices[choice]][i] = tail
			}
		}
		clear(weight)
		vmath.Log(spare, values[root])
		addTiltDensity(weight, 0.5, spare)
		for choice, vertex := range b.vertices {
			vmath.Log(spare, values[vertex])
			addTiltDensity(weight, b.others.chances[choice]/2, spare)
		}
		vmath.Fill(spare, 1)
		vmath.Div(weight, spare, weight)
		if err := b.tree.Descend(values); err != nil {
			return err
		}
		for j, column := range z {
			copy(column, values[j])
			toLogits(column, spare, false)
		}
		return nil
	}
}
