package copula

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// SampleOptions steer Sample and Stream. The draws depend on Seed, not on
// Workers, and a longer sample starts with the rows of a shorter one.
type SampleOptions struct {
	Seed uint64
	// Given fixes columns, counted from 0, at values strictly between 0 and 1.
	// The others are drawn from their conditional law.
	Given   map[int]float64
	Workers int // 0 means all cores
}

const (
	maxCells    = 1<<31 - 1 // of a sample in memory: what an int holds on any platform
	streamCells = 1 << 17   // of one piece of a stream: a megabyte, which stays in cache
)

// Sample returns n independent draws as rows, strictly inside the unit cube.
// It draws as ψ(R·S) (section 5.2), or by frailty or conditional inversion where
// that is quicker.
func (c *Copula) Sample(ctx context.Context, n int, opts SampleOptions) (*mat.Dense, error) {
	if n < 1 || n > maxCells/c.Dim() {
		return nil, fmt.Errorf("a sample in memory has from 1 to %d rows, not %d", maxCells/c.Dim(), n)
	}
	draw, err := c.blockSampler(opts.Given)
	if err != nil {
		return nil, err
	}
	sample := mat.NewDense(n, c.Dim(), nil)
	if err := c.fill(ctx, sample.RawMatrix().Data, 0, draw, opts); err != nil {
		return nil, err
	}
	return sample, nil
}

// Stream hands the rows that Sample would return to emit, piece by piece, in
// constant memory. emit may change a piece, but must not keep it.
func (c *Copula) Stream(ctx context.Context, n int, opts SampleOptions, emit func(piece *mat.Dense) error) error {
	if n < 0 {
		return fmt.Errorf("a sample cannot have %d rows", n)
	}
	if emit == nil && n > 0 { // with no rows, Stream only checks its options
		return errors.New("there is no function to hand the rows to")
	}
	draw, err := c.blockSampler(opts.Given)
	if err != nil {
		return err
	}
	step := scratch.Block * max(2, streamCells/(scratch.Block*c.Dim()))
	cells := make([]float64, min(step, n)*c.Dim())
	for row := 0; row < n; row += step {
		piece := cells[:min(step, n-row)*c.Dim()]
		if err := c.fill(ctx, piece, row/scratch.Block, draw, opts); err != nil {
			return err
		}
		if err := emit(mat.NewDense(len(piece)/c.Dim(), c.Dim(), piece)); err != nil {
			return err
		}
	}
	return nil
}

// A blockSampler fills a block's columns with log X, for X = ψ⁻¹(U) before the rotation.
type blockSampler func(logX [][]float64, rng *random.Stream)

func (c *Copula) blockSampler(given map[int]float64) (blockSampler, error) {
	if len(given) == 0 {
		return radius.NewSampler(c.g).Draw, nil
	}
	logGiven, err := c.logGivenSum(given)
	if err != nil {
		return nil, err
	}
	return func(logX [][]float64, rng *random.Stream) {
		arena := scratch.Get()
		defer arena.Release()
		logS, logP := arena.Floats(len(logX[0])), arena.Floats(len(logX[0]))
		vmath.Fill(logS, logGiven)
		known := len(given)
		for j, column := range logX {
			if _, fixed := given[j]; !fixed {
				rng.Uniforms(logP)
				vmath.Log(logP, logP)
				radius.InvertConditional(c.g, column, logP, logS, known)
				vmath.LogAddExp(logS, logS, column)
				known++
			}
		}
	}, nil
}

// logGivenSum checks the given coordinates, and returns log Σ ψ⁻¹(u) over them.
func (c *Copula) logGivenSum(given map[int]float64) (float64, error) {
	logS := math.Inf(-1)
	for _, j := range slices.Sorted(maps.Keys(given)) {
		u := []float64{given[j]}
		if j < 0 || j >= c.Dim() {
			return 0, fmt.Errorf("column %d is given, but the copula has dimension %d", j+1, c.Dim())
		}
		if !(u[0] > 0 && u[0] < 1) {
			return 0, fmt.Errorf("column %d is given as %v, which is not strictly between 0 and 1", j+1, u[0])
		}
		c.toLogU(u, j)
		logS = numeric.LogAddExp(logS, radius.One(c.g.LogInverse, u[0]))
	}
	if len(given) == c.Dim() {
		return 0, fmt.Errorf("all %d columns are given, so none is left to draw", c.Dim())
	}
	if logS >= radius.LogEnd(c.g) {
		return 0, fmt.Errorf("the given values lie where %s has no mass", c.family.Name())
	}
	return logS, nil
}

// fill writes draws to the row-major cells, starting with block number first.
func (c *Copula) fill(ctx context.Context, cells []float64, first int, draw blockSampler, opts SampleOptions) error {
	d := c.Dim()
	n := len(cells) / d
	return parallel.For(ctx, (n+scratch.Block-1)/scratch.Block, opts.Workers, func(_, b int) {
		arena := scratch.Get()
		defer arena.Release()
		u, rng := arena.Rows(d, scratch.Block), random.New(opts.Seed, random.Sampling, first+b)
		if len(opts.Given) > 0 || !c.drawPairs(u, rng) {
			draw(u, rng)
			c.toUniforms(u, opts.Given, arena.Floats(scratch.Block))
		}
		row := b * scratch.Block
		for j, column := range u {
			out := cells[row*d+j:]
			for i, v := range column[:min(scratch.Block, n-row)] {
				out[i*d] = v
			}
		}
	})
}

// toUniforms replaces log X by U.
func (c *Copula) toUniforms(columns [][]float64, given map[int]float64, spare []float64) {
	for j, column := range columns {
		if value, fixed := given[j]; fixed {
			vmath.Fill(column, value)
			continue
		}
		c.g.LogPsi(spare, column)
		c.fromLogU(spare, j)
		columns[j], spare = spare, column
	}
}

// drawPairs draws U directly, if d = 2 and the family has a closed form for that.
func (c *Copula) drawPairs(u [][]float64, rng *random.Stream) bool {
	direct, ok := c.g.(ability.PairSampler)
	if !ok || len(u) != 2 || !direct.DrawPairs(u[0], u[1], rng) {
		return false
	}
	for j, column := range u {
		if c.family.Rotation.Flips(j) {
			vmath.Affine(column, column, -1, 1)
		}
		roundInwards(column)
	}
	return true
}
