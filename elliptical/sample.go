package elliptical

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	maxCells    = 1<<31 - 1 // of a sample in memory: what an int holds on any platform
	streamCells = 1 << 17   // of one piece of a stream: a megabyte, which stays in cache
)

// Sample returns n independent draws as rows, strictly inside the unit cube.
func (c *Copula) Sample(ctx context.Context, n int, opts copula.SampleOptions) (*mat.Dense, error) {
	draw, err := c.blockSampler(opts.Given)
	if err != nil {
		return nil, err
	}
	if n < 1 || n > maxCells/c.Dim() {
		return nil, fmt.Errorf("a sample in memory has from 1 to %d rows, not %d", maxCells/c.Dim(), n)
	}
	sample := mat.NewDense(n, c.Dim(), nil)
	if err := c.fill(ctx, sample.RawMatrix().Data, 0, draw, opts); err != nil {
		return nil, err
	}
	return sample, nil
}

// Stream hands the rows that Sample would return to emit, piece by piece, in
// constant memory. emit may change a piece, but must not keep it.
func (c *Copula) Stream(ctx context.Context, n int, opts copula.SampleOptions, emit func(piece *mat.Dense) error) error {
	draw, err := c.blockSampler(opts.Given)
	switch {
	case err != nil:
		return err
	case n < 0:
		return fmt.Errorf("a sample cannot have %d rows", n)
	case emit == nil && n > 0: // with no rows, Stream only checks its options
		return errors.New("there is no function to hand the rows to")
	}
	d := c.Dim()
	step := scratch.Block * max(2, streamCells/(scratch.Block*d))
	cells := make([]float64, min(step, n)*d)
	for row := 0; row < n && err == nil; row += step {
		piece := cells[:min(step, n-row)*d]
		if err = c.fill(ctx, piece, row/scratch.Block, draw, opts); err == nil {
			err = emit(mat.NewDense(len(piece)/d, d, piece))
		}
	}
	return err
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
	order := slices.Sorted(maps.Keys(given))
	for _, j := range order {
		if j < 0 || j >= c.Dim() {
			return nil, fmt.Errorf("column %d is given, but the copula has dimension %d", j+1, c.Dim())
		}
		if u := given[j]; !(u > 0 && u < 1) {
			return nil, fmt.Errorf("column %d is given as %v, which is not strictly between 0 and 1", j+1, u)
		}
	}
	if len(given) == c.Dim() {
		return nil, fmt.Errorf("all %d columns are given, so none is left to draw", c.Dim())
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

// fill writes draws to the row-major cells, starting with block number first.
func (c *Copula) fill(ctx context.Context, cells []float64, first int, draw blockSampler, opts copula.SampleOptions) error {
	d := c.Dim()
	n := len(cells) / d
	return parallel.For(ctx, (n+scratch.Block-1)/scratch.Block, opts.Workers, func(_, b int) {
		arena := scratch.Get()
		defer arena.Release()
		z, row := arena.Rows(d, scratch.Block), b*scratch.Block
		draw(z, random.New(opts.Seed, random.Sampling, first+b), arena)
		for j, column := range z {
			u, fixed := opts.Given[j]
			for i, logit := range column[:min(scratch.Block, n-row)] {
				if !fixed {
					u = inside(logit)
				}
				cells[(row+i)*d+j] = u
			}
		}
	})
}
