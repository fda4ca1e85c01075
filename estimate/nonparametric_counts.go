package estimate

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// An averaged K_n rests on about pooledRows rows, which holds its noise in τ to 0.005.
// Tiny samples stop at maxPooled samples.
const pooledRows, maxPooled = 20000, 200

func poolSize(rows int) int { return min((pooledRows+rows-1)/rows, maxPooled) }

// A countPool averages K_n over samples of one size. It belongs to one goroutine.
type countPool struct {
	view      ranked.View
	counter   dominance.Counter
	work      ranked.Workspace
	ranks     [][]int32
	counts    []int32
	histogram []int
}

func newCountPool(rows, d int, r rotation.Rotation) *countPool {
	return &countPool{
		view: ranked.View{Rotation: r}, ranks: scratch.Grid[int32](d, rows), counts: make([]int32, rows), histogram: make([]int, rows),
	}
}

func (p *countPool) addSample(s *ranked.Sample, rng *random.Stream, workers int) {
	distinct := p.view.Of(s).Ranks(p.ranks, rng, &p.work)
	p.counter.CountEither(p.counts, p.ranks, distinct, workers)
	for _, count := range p.counts {
		p.histogram[count]++
	}
}

// drain returns the ascending counts of one sample that stands for all that
// were added, and forgets them. The count at index i is at most i.
func (p *countPool) drain(samples int) []float64 {
	sorted, position := make([]float64, len(p.counts)), 0
	for count, rows := range p.histogram {
		for range rows {
			sorted[position/samples] += float64(count)
			position++
		}
	}
	for i := range sorted {
		sorted[i] /= float64(samples)
	}
	clear(p.histogram)
	return sorted
}

// observedCounts returns the ascending counts of the rows below each row,
// averaged over random completions if the sample is incomplete.
func observedCounts(ctx context.Context, s *ranked.Sample, r rotation.Rotation, workers int) ([]float64, error) {
	completions, pool := 1, newCountPool(s.Len(), s.Dim(), r)
	if s.Incomplete() {
		completions = poolSize(s.Len())
	}
	err := parallel.For(ctx, completions, 1, func(_, index int) {
		pool.addSample(s, random.New(s.Seed(), random.TieBreaking, index), workers)
	})
	if err != nil {
		return nil, err
	}
	return pool.drain(completions), nil
}
