package copula

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
)

// SampleOptions steer Sample. The draws depend on Seed alone, not on Workers,
// and a longer sample starts with the rows of a shorter one.
type SampleOptions struct {
	Seed    uint64
	Workers int // 0 means all cores
}

// Sample returns n independent draws as rows, strictly inside the unit cube.
// It draws by frailty where the family has one, else as ψ(R·S) (section 5.2).
func (c *Copula) Sample(ctx context.Context, n int, opts SampleOptions) (*mat.Dense, error) {
	if n < 1 || n > maxCells/c.Dim() {
		return nil, fmt.Errorf("a sample in memory has from 1 to %d rows, not %d", maxCells/c.Dim(), n)
	}
	sample := mat.NewDense(n, c.Dim(), nil)
	if err := c.fill(ctx, sample.RawMatrix().Data, 0, c.drawer(), opts); err != nil {
		return nil, err
	}
	return sample, nil
}

const maxCells = 1<<31 - 1

// A drawer fills columns with log X, for X = ψ⁻¹(U) before the rotation.
type drawer func(logX [][]float64, rng *random.Stream)

func (c *Copula) drawer() drawer { return radius.NewSampler(c.g).Draw }

// fill writes draws to the row-major cells, starting with block number first.
func (c *Copula) fill(ctx context.Context, cells []float64, first int, draw drawer, opts SampleOptions) error {
	d := c.Dim()
	n := len(cells) / d
	return parallel.For(ctx, (n+scratch.Block-1)/scratch.Block, opts.Workers, func(_, b int) {
		arena := scratch.Get()
		defer arena.Release()
		logX, u := arena.Rows(d, scratch.Block), arena.Floats(scratch.Block)
		draw(logX, random.New(opts.Seed, random.Sampling, first+b))
		row := b * scratch.Block
		for j, column := range logX {
			c.g.LogPsi(u, column)
			c.fromLogU(u, j)
			out := cells[row*d+j:]
			for i, v := range u[:min(scratch.Block, n-row)] {
				out[i*d] = v
			}
		}
	})
}
