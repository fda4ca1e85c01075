package fitting

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// MaxReplicates bounds the memory that the replicates' results take.
const MaxReplicates = 1_000_000

// A Bootstrap simulates samples from a fitted model, observes them as the data
// was observed, and fits them again, starting from the fitted parameters.
type Bootstrap struct {
	data    *Data
	space   *space
	method  Method
	fitted  generator.Generator
	start   []float64
	design  *ranked.Design
	seed    uint64
	workers []*Refitter
	// The corrections of the summaries for ties; nil where there is none.
	ofKendall, ofTau *correction
	// What Run found, by replicate.
	coords   [][]float64
	measures []measures
}

// BootstrapOptions describe the fit to repeat.
type BootstrapOptions struct {
	Family     generator.Family
	Params     []float64
	Method     Method
	Replicates int
	Seed       uint64
	Workers    int
}

// NewBootstrap prepares a bootstrap.
func (d *Data) NewBootstrap(ctx context.Context, opts BootstrapOptions) (*Bootstrap, error) {
	if opts.Replicates < 1 || opts.Replicates > MaxReplicates {
		return nil, fmt.Errorf("the number of replicates must be from 1 to %d, not %d", MaxReplicates, opts.Replicates)
	}
	s, err := newSpace(opts.Family, d.sample.Dim())
	if err != nil {
		return nil, err
	}
	b := &Bootstrap{
		data: d, space: s, method: opts.Method, start: s.coords(opts.Params), design: d.sample.Design(d.sample.Len()),
		seed: opts.Seed, workers: make([]*Refitter, parallel.Workers(opts.Workers)),
		coords: scratch.Grid[float64](opts.Replicates, len(s.axes)), measures: make([]measures, opts.Replicates),
	}
	if b.fitted, err = opts.Family.New(opts.Params, s.dim); err != nil {
		return nil, err
	}
	if err := b.method.Check(len(s.axes)); err != nil {
		return nil, err
	}
	if d.corrects() {
		b.ofKendall = d.newBlurrer(s.newModel(ctx), d.newKendall, len(b.workers)).correctionAt(ctx, b.start, twoSided)
		if b.method == InverseTau {
			b.ofTau = d.newBlurrer(s.newModel(ctx), newTau, len(b.workers)).correctionAt(ctx, b.start, twoSided)
		}
	}
	return b, ctx.Err()
}

// Workers returns the number of goroutines that may call a Visitor.
func (b *Bootstrap) Workers() int { return len(b.workers) }

// A Visitor is shown replicate number index, on the goroutine numbered worker.
type Visitor func(worker, index int, r *Refitter)

// Observed treats the data exactly as a replicate is treated.
func (b *Bootstrap) Observed() *Refitter {
	r := b.refitter(0)
	r.rng.Reset(b.seed, random.TieBreaking, 0)
	r.refit(b.data.sample)
	return r
}

// Run refits the replicates in parallel.
func (b *Bootstrap) Run(ctx context.Context, visit Visitor) error {
	return b.run(ctx, b.fitted, random.Bootstrap, len(b.coords), func(worker, index int, r *Refitter) {
		copy(b.coords[index], r.t)
		b.measures[index] = measure(r.Generator, r.Tau)
		visit(worker, index, r)
	})
}

func (b *Bootstrap) run(ctx context.Context, g generator.Generator, purpose random.Purpose, count int, visit Visitor) error {
	sampler := radius.NewSampler(g)
	return parallel.For(ctx, count, len(b.workers), func(worker, index int) {
		r := b.refitter(worker)
		r.draw(sampler, b.seed, purpose, index)
		r.refit(&r.replica.Sample)
		visit(worker, index, r)
	})
}

// Shifts reports whether statistics of completed ranks have a mean that moves
// with the parameters. RunAside measures how.
func (b *Bootstrap) Shifts() bool { return b.data.corrects() && len(b.start) > 0 }

// RunAside follows Run. It refits count samples from each of two other models: the
// means of the tenths of the replicates with the weakest and with the strongest
// dependence. Their indices are below count and from count on.
func (b *Bootstrap) RunAside(ctx context.Context, count int, visit Visitor) error {
	order := make([]int, len(b.coords))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(b.measures[i].tau, b.measures[j].tau) })
	tenth := (len(order) + 9) / 10
	for side, members := range [][]int{order[:tenth], order[len(order)-tenth:]} {
		t := make([]float64, len(b.start))
		for _, i := range members {
			vmath.AddScaled(t, t, 1/float64(tenth), b.coords[i])
		}
		g := b.space.newModel(ctx).at(t)
		if g == nil {
			g = b.fitted
		}
		if err := b.run(ctx, g, random.BootstrapSlope, count, func(worker, index int, r *Refitter) { visit(worker, side*count+index, r) }); err != nil {
			return err
		}
	}
	return nil
}
