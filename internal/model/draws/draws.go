// Package draws turns a model's blocks of draws into a sample or a stream, and checks
// what a caller asks of them.
package draws

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
)

const (
	maxCells    = 1<<31 - 1 // of a sample in memory: what an int holds on any platform
	streamCells = 1 << 17   // of one piece of a stream: a megabyte, which stays in cache
)

// ErrNoEmit is the error of a stream that has rows, and nowhere to put them.
var ErrNoEmit = errors.New("there is no function to hand the rows to")

// CheckSize returns an error unless n rows of d columns can be held in memory.
func CheckSize(n, d int) error {
	if n < 1 || n > maxCells/d {
		return fmt.Errorf("a sample in memory has from 1 to %d rows, not %d", maxCells/d, n)
	}
	return nil
}

// A Sampler makes draws that depend on Seed, not on Workers.
type Sampler struct {
	Dim, Workers int
	Seed         uint64
	// Block sets so many rows of the columns to draws of U. The columns are a whole block
	// long, so that a longer sample can start with the rows of a shorter one.
	Block func(u [][]float64, rows int, rng *random.Stream, arena *scratch.Arena)
}

// Sample returns n draws as rows.
func (s Sampler) Sample(ctx context.Context, n int) (*mat.Dense, error) {
	if err := CheckSize(n, s.Dim); err != nil {
		return nil, err
	}
	sample := mat.NewDense(n, s.Dim, nil)
	if err := s.fill(ctx, sample.RawMatrix().Data, 0); err != nil {
		return nil, err
	}
	return sample, nil
}

// Stream hands the rows of Sample to emit, piece by piece. With no rows, emit may be nil.
func (s Sampler) Stream(ctx context.Context, n int, emit func(piece *mat.Dense) error) (err error) {
	if n < 0 {
		return fmt.Errorf("a sample cannot have %d rows", n)
	}
	if emit == nil && n > 0 {
		return ErrNoEmit
	}
	step := scratch.Block * max(2, streamCells/(scratch.Block*s.Dim))
	cells := make([]float64, min(step, n)*s.Dim)
	for row := 0; row < n && err == nil; row += step {
		piece := cells[:min(step, n-row)*s.Dim]
		if err = s.fill(ctx, piece, row/scratch.Block); err == nil {
			err = emit(mat.NewDense(len(piece)/s.Dim, s.Dim, piece))
		}
	}
	return err
}

// fill writes draws to the row-major cells, starting with block number first.
func (s Sampler) fill(ctx context.Context, cells []float64, first int) error {
	n := len(cells) / s.Dim
	return parallel.For(ctx, (n+scratch.Block-1)/scratch.Block, s.Workers, func(_, b int) {
		arena := scratch.Get()
		defer arena.Release()
		d, row := s.Dim, b*scratch.Block
		u, rows := arena.Rows(d, scratch.Block), min(scratch.Block, n-row)
		s.Block(u, rows, random.New(s.Seed, random.Sampling, first+b), arena)
		for j, column := range u {
			out := cells[row*d+j:]
			for i, v := range column[:rows] {
				out[i*d] = v
			}
		}
	})
}

// EachBlock shares n rows among the workers, and returns the error of the first block with one.
func EachBlock(ctx context.Context, n, workers int, work func(row, rows int, arena *scratch.Arena) error) error {
	errs := make([]error, (n+scratch.Block-1)/scratch.Block)
	err := parallel.For(ctx, len(errs), workers, func(_, b int) {
		arena := scratch.Get()
		defer arena.Release()
		errs[b] = work(b*scratch.Block, min(scratch.Block, n-b*scratch.Block), arena)
	})
	return cmp.Or(err, cmp.Or(errs...))
}
