package kinds

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/random"
)

// pieceCells keeps a piece at 8 MB.
const pieceCells = 1 << 20

// Stream hands n draws of any model to emit, piece by piece, in constant memory. With
// n = 0 it only checks the options.
func Stream(ctx context.Context, model copula.Model, n int, opts copula.SampleOptions, emit func(piece *mat.Dense) error) error {
	if s, ok := model.(streamer); ok {
		return s.Stream(ctx, n, opts, emit)
	}
	if n < 0 {
		return fmt.Errorf("the number of rows must be at least 0, not %d", n)
	}
	if n == 0 {
		_, err := model.Sample(ctx, 1, opts)
		return err
	}
	step := max(pieceCells/model.Dim(), 1)
	for seeds := random.New(opts.Seed, random.Sampling, 0); n > 0; n, opts.Seed = n-step, seeds.Seed() {
		piece, err := model.Sample(ctx, min(step, n), opts)
		if err == nil {
			err = emit(mat.DenseCopyOf(piece)) // whose rows lie side by side, as callers expect
		}
		if err != nil {
			return err
		}
	}
	return nil
}
