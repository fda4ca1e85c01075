package resample

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// MaxReplicates bounds the memory that the replicates' results take.
const MaxReplicates = 1_000_000

// Options steer a bootstrap. Its results depend on Seed, not on Workers.
type Options struct {
	Replicates int
	Seed       uint64
	Workers    int
	Progress   func(done, total int)
}

// A Bootstrap simulates samples from a fitted model, observes them as the data was
// observed, and fits them again.
type Bootstrap struct {
	sample      *ranked.Sample
	blocks      int
	fit         Fit
	opts        Options
	simulator   *Simulator
	newRefitter func() Refitter
	refitters   []Refitter // by worker
}

// NewBootstrap prepares the bootstrap of a fit of the sample.
func NewBootstrap(ctx context.Context, sample *ranked.Sample, fit Fit, opts Options) (*Bootstrap, error) {
	if opts.Replicates < 1 || opts.Replicates > MaxReplicates {
		return nil, fmt.Errorf("the number of replicates must be from 1 to %d, not %d", MaxReplicates, opts.Replicates)
	}
	blocks := blockCount(sample, opts.Replicates)
	simulator := NewSimulator(sample.Design(sample.Len()/blocks), opts.Seed, opts.Workers)
	newRefitter, err := fit.Refitters(ctx, sample.Len()/blocks, simulator.Workers())
	if err != nil {
		return nil, err
	}
	return &Bootstrap{sample, blocks, fit, opts, simulator, newRefitter, make([]Refitter, simulator.Workers())}, nil
}

// Simulator returns the simulator of the replicates, for further runs.
func (b *Bootstrap) Simulator() *Simulator { return b.simulator }

// Workers returns the number of goroutines that may call a Visitor.
func (b *Bootstrap) Workers() int { return len(b.refitters) }

// A Visitor is shown sample number i just after r has fitted it, on the goroutine
// numbered worker. It must not keep the estimate.
type Visitor func(worker, i int, r Refitter, estimate Estimate)

func (b *Bootstrap) refitter(worker int) Refitter {
	if b.refitters[worker] == nil {
		b.refitters[worker] = b.newRefitter()
	}
	return b.refitters[worker]
}

// Observed treats the data, or each of its Blocks, exactly as a replicate is treated.
func (b *Bootstrap) Observed(ctx context.Context, visit Visitor) error {
	block := func(int) *ranked.Sample { return b.sample }
	if b.blocks > 1 {
		block = b.sample.Deal(b.blocks)
	}
	return parallel.For(ctx, b.blocks, b.Workers(), func(worker, i int) {
		r := b.refitter(worker)
		visit(worker, i, r, r.Refit(block(i), random.New(b.opts.Seed, random.TieBreaking, i)))
	})
}

// Run refits the replicates, in parallel. visit may be nil. They say what the estimate's errors are once they are Rescaled.
func (b *Bootstrap) Run(ctx context.Context, visit Visitor) (Replicates, error) {
	count := b.opts.Replicates
	replicates, params := make(Replicates, count), scratch.Grid[float64](count, len(b.fit.Estimate().Params))
	tick := parallel.Counter(count, b.opts.Progress)
	err := b.RunFrom(ctx, b.fit.Source(), random.Bootstrap, count, func(worker, i int, r Refitter, e Estimate) {
		copy(params[i], e.Params)
		replicates[i] = Estimate{params[i], e.Dependence}
		if visit != nil {
			visit(worker, i, r, e)
		}
		tick()
	})
	return replicates, err
}

// RunFrom refits count samples from another source than the fitted model.
func (b *Bootstrap) RunFrom(ctx context.Context, source Source, purpose random.Purpose, count int, visit Visitor) error {
	return b.simulator.Run(ctx, source, purpose, count, func(worker, i int, sample *ranked.Replica, rng *random.Stream) {
		r := b.refitter(worker)
		visit(worker, i, r, r.Refit(&sample.Sample, rng))
	})
}

// Replicates are the estimates of a bootstrap.
type Replicates []Estimate

// Extremes returns the tenths of the replicates with the lowest and the highest τ.
func (r Replicates) Extremes() [2]Replicates {
	sorted := slices.Clone(r)
	slices.SortStableFunc(sorted, func(a, b Estimate) int { return cmp.Compare(a.Tau, b.Tau) })
	tenth := (len(r) + 9) / 10
	return [2]Replicates{sorted[:tenth], sorted[len(r)-tenth:]}
}
