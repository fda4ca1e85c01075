package elliptical

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Sample returns n independent draws as rows, strictly inside the unit cube.
func (c *Copula) Sample(ctx context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	sampler, err := c.sampler(opts)
	if err != nil {
		return nil, err
	}
	return sampler.Sample(ctx, n)
}

// Stream hands the rows that Sample would return to emit, piece by piece, in
// constant memory. emit may change a piece, but must not keep it.
func (c *Copula) Stream(ctx context.Context, n int, opts copula.SampleOptions, emit func(piece *mat.Dense) error) error {
	sampler, err := c.sampler(opts)
	if err != nil {
		return err
	}
	return sampler.Stream(ctx, n, emit)
}

func (c *Copula) sampler(opts copula.SampleOptions) (draws.Sampler, error) {
	draw, err := c.blockSampler(opts.Given)
	block := func(z [][]float64, rows int, rng *random.Stream, arena *scratch.Arena) {
		draw(z, rng, arena)
		for j, column := range z {
			if u, fixed := opts.Given[j]; fixed {
				vmath.Fill(column, u)
				continue
			}
			for i, logit := range column[:rows] {
				column[i] = inside(logit)
			}
		}
	}
	return draws.Sampler{Dim: c.Dim(), Workers: opts.Workers, Seed: opts.Seed, Block: block}, err
}

// A blockSampler fills a block's columns with the logits of draws, but for the given ones.
type blockSampler func(z [][]float64, rng *random.Stream, arena *scratch.Arena)

func (c *Copula) blockSampler(given map[int]float64) (blockSampler, error) {
	if c.joint == nil {
		return nil, errNoCopula
	}
	if len(given) > 0 {
		return c.conditionalSampler(given)
	}
	return func(z [][]float64, rng *random.Stream, _ *scratch.Arena) {
		c.joint.DrawAngles(z, rng)
		for _, column := range z {
			c.joint.Margin().Logits(column)
		}
	}, nil
}

// conditionalSampler puts the given columns first, and draws the others one by one.
func (c *Copula) conditionalSampler(given map[int]float64) (blockSampler, error) {
	order, err := draws.CheckGiven(given, c.Dim())
	if err != nil {
		return nil, err
	}
	for j := range c.Dim() {
		if _, fixed := given[j]; !fixed {
			order = append(order, j)
		}
	}
	joint, _ := student.NewJoint(c.correlation, order, c.df)
	if joint == nil {
		return nil, errors.New("the correlation matrix is too nearly singular to draw with these columns given")
	}
	return func(z [][]float64, rng *random.Stream, arena *scratch.Arena) {
		chain := joint.NewChain(len(z[0]), arena)
		for _, j := range order {
			if u, fixed := given[j]; fixed {
				vmath.Fill(z[j], student.Logit(u, 1-u))
				chain.Condition(z[j])
				continue
			}
			rng.Uniforms(z[j])
			toLogits(z[j])
			chain.Invert(z[j])
		}
	}, nil
}
