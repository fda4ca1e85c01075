package resample

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Simulator turns a model's draws into samples like the data. It keeps its memory
// from one run to the next, so runs must not overlap.
type Simulator struct {
	design  *ranked.Design
	seed    uint64
	workers []*workspace
}

type workspace struct {
	rng     *random.Stream
	draws   [][]float64
	replica *ranked.Replica
}

// NewSimulator returns a simulator whose samples depend on the seed, not on workers.
func NewSimulator(design *ranked.Design, seed uint64, workers int) *Simulator {
	return &Simulator{design, seed, make([]*workspace, parallel.Workers(workers))}
}

// Workers returns the number of goroutines that may visit samples.
func (s *Simulator) Workers() int { return len(s.workers) }

// Run draws count samples, observes them under the design, and shows each to visit
// with the rest of its random stream. Sample number i of a purpose always has the
// same random numbers, so results vary smoothly with the source.
func (s *Simulator) Run(ctx context.Context, source Source, purpose random.Purpose, count int,
	visit func(worker, i int, sample *ranked.Replica, rng *random.Stream),
) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if parallel.For(ctx, count, len(s.workers), func(worker, i int) {
		if s.workers[worker] == nil {
			s.workers[worker] = &workspace{random.New(0, 0, 0), scratch.Grid[float64](s.design.Dim(), s.design.Len()), s.design.NewReplica()}
		}
		w := s.workers[worker]
		w.rng.Reset(s.seed, purpose, i)
		if err := source.Draw(w.draws, w.rng); err != nil {
			stop(err)
			return
		}
		w.replica.Fill(w.draws, w.rng)
		visit(worker, i, w.replica, w.rng)
	}) != nil {
		return context.Cause(ctx)
	}
	return nil
}

// Mean returns the mean of vectors of one length. There is at least one.
func Mean(vectors [][]float64) []float64 {
	mean := make([]float64, len(vectors[0]))
	for _, v := range vectors {
		vmath.AddScaled(mean, mean, 1, v)
	}
	for i := range mean {
		mean[i] /= float64(len(vectors))
	}
	return mean
}
