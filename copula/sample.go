package copula

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/draws"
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

// Sample returns n independent draws as rows, strictly inside the unit cube.
// It draws as ψ(R·S) (section 5.2), or by frailty or conditional inversion where
// that is quicker.
func (c *Copula) Sample(ctx context.Context, n int, opts SampleOptions) (*mat.Dense, error) {
	sampler, err := c.sampler(opts)
	if err != nil {
		return nil, err
	}
	return sampler.Sample(ctx, n)
}

// Stream hands the rows that Sample would return to emit, piece by piece, in
// constant memory. emit may change a piece, but must not keep it.
func (c *Copula) Stream(ctx context.Context, n int, opts SampleOptions, emit func(piece *mat.Dense) error) error {
	sampler, err := c.sampler(opts)
	if err != nil {
		return err
	}
	return sampler.Stream(ctx, n, emit)
}

func (c *Copula) sampler(opts SampleOptions) (draws.Sampler, error) {
	draw, err := c.blockSampler(opts.Given)
	block := func(u [][]float64, _ int, rng *random.Stream, arena *scratch.Arena) {
		if len(opts.Given) > 0 || !c.drawPairs(u, rng) {
			draw(u, rng)
			c.toUniforms(u, opts.Given, arena.Floats(scratch.Block))
		}
	}
	return draws.Sampler{Dim: c.Dim(), Workers: opts.Workers, Seed: opts.Seed, Block: block}, err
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
	columns, err := draws.CheckGiven(given, c.Dim())
	if err != nil {
		return 0, err
	}
	logS := math.Inf(-1)
	for _, j := range columns {
		u := []float64{given[j]}
		c.toLogU(u, j)
		logS = numeric.LogAddExp(logS, radius.One(c.g.LogInverse, u[0]))
	}
	if logS >= radius.LogEnd(c.g) {
		return 0, fmt.Errorf("the given values lie where %s has no mass", c.family.Name())
	}
	return logS, nil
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
