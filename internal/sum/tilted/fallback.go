package tilted

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Transformer is a model that can be drawn from quasi-random, tilted points.
type Transformer interface {
	// InverseRosenblatt maps independent uniform rows to draws. Any such map is valid. It
	// serves well if column j rises with input j, and the first input drives them all.
	InverseRosenblatt(points mat.Matrix) (*mat.Dense, error)
}

var _ Transformer = (*copula.Copula)(nil)

// cube tilts one input of a Transformer towards 1: in half of the draws the first, and in the
// others one picked by emphasis.
type cube struct {
	model  Transformer
	inputs picker
}

func newCube(model Transformer, emphasis []float64) cube { return cube{model, newPicker(emphasis)} }

func (cube) Strata() []int { return []int{Parts / 2, Parts / 2} }

func (c cube) Run(stratum int, seed uint64, index int) Run {
	points := sobol.New(1+len(c.inputs.chances), seed, index)
	return func(_ context.Context, z [][]float64, weight []float64, first int) error {
		// z holds 1 − input at first.
		for j, column := range z {
			points.Fill(column, 1+j, first)
		}
		points.Fill(weight, 0, first)
		for i, v := range weight {
			j, tail := 0, tilt(v)
			if stratum == 1 {
				j, tail = c.inputs.pick(v)
			}
			z[j][i] = tail
		}
		arena := scratch.Get()
		defer arena.Release()
		inputs, spare := mat.NewDense(len(weight), len(z), arena.Floats(len(weight)*len(z))), arena.Floats(len(weight))
		clear(weight)
		for j, column := range z {
			vmath.Affine(spare, column, -1, 1)
			vmath.Clamp(spare, spare, 0x1p-53, 1-0x1p-53)
			inputs.SetCol(j, spare)
			chance := c.inputs.chances[j] / 2
			if j == 0 {
				chance += 0.5
			}
			vmath.Log(spare, column)
			addTiltDensity(weight, chance, spare)
		}
		vmath.Fill(spare, 1)
		vmath.Div(weight, spare, weight)
		u, err := c.model.InverseRosenblatt(inputs)
		if err == nil {
			readLogits(z, u, spare)
		}
		return err
	}
}

// plain takes a model's own draws, with equal weights.
type plain struct{ model copula.Model }

func (plain) Strata() []int { return []int{Parts} }

func (p plain) Run(_ int, seed uint64, index int) Run {
	own := random.New(seed, random.PlainDraws, index).Seed()
	return func(ctx context.Context, z [][]float64, weight []float64, first int) error {
		u, err := p.model.Sample(ctx, len(weight), copula.SampleOptions{Seed: random.New(own, random.PlainDraws, first).Seed(), Workers: 1})
		if err != nil {
			return err
		}
		readLogits(z, u, weight)
		vmath.Fill(weight, 1)
		return nil
	}
}

func readLogits(z [][]float64, u *mat.Dense, spare []float64) {
	for j, column := range z {
		vmath.Log(column, mat.Col(column, j, u))
		toLogits(column, spare, false)
	}
}
