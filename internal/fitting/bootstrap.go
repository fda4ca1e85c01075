package fitting

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// A Bootstrap simulates samples from a fitted model, observes them as the data
// was observed, and fits them again.
type Bootstrap struct {
	data    *Data
	space   *space
	start   []float64
	sampler radius.Sampler
	design  *ranked.Design
	seed    uint64
	workers []*Refitter
}

// NewBootstrap prepares the bootstrap of the family's fit at params.
func (d *Data) NewBootstrap(family generator.Family, params []float64, seed uint64, workers int) (*Bootstrap, error) {
	s, err := newSpace(family, d.sample.Dim())
	if err != nil {
		return nil, err
	}
	g, err := family.New(params, s.dim)
	if err != nil {
		return nil, err
	}
	return &Bootstrap{
		data: d, space: s, start: s.coords(params), sampler: radius.NewSampler(g),
		design: d.sample.Design(d.sample.Len()), seed: seed,
		workers: make([]*Refitter, parallel.Workers(workers)),
	}, nil
}

// Workers returns the number of goroutines that Run may use.
func (b *Bootstrap) Workers() int { return len(b.workers) }

// Observed treats the data exactly as a replicate is treated.
func (b *Bootstrap) Observed() *Refitter {
	r := b.refitter(0)
	r.rng.Reset(b.seed, random.TieBreaking, 0)
	r.refit(b.data.sample)
	return r
}

// Run refits count replicates in parallel, and shows each to visit.
func (b *Bootstrap) Run(ctx context.Context, count int, visit func(worker, index int, r *Refitter)) error {
	return parallel.For(ctx, count, len(b.workers), func(worker, index int) {
		r := b.refitter(worker)
		r.replicate(b.sampler, random.Bootstrap, index)
		visit(worker, index, r)
	})
}

// A Refitter holds the last sample that one goroutine fitted.
type Refitter struct {
	Sample *ranked.Sample
	// Ranks are the sample's, as ranked.Sample.Ranks gave them.
	Ranks     [][]int32
	Distinct  bool
	Generator generator.Generator
	Distance  float64

	boot      *Bootstrap
	rng       *random.Stream
	logX      [][]float64
	replica   *ranked.Replica
	work      ranked.Workspace
	distance  *leastSquares
	minimizer *numeric.Minimizer
	t         []float64
}

func (b *Bootstrap) refitter(worker int) *Refitter {
	if b.workers[worker] == nil {
		n, d := b.design.Len(), b.design.Dim()
		b.workers[worker] = &Refitter{
			Ranks: scratch.Grid[int32](d, n),
			boot:  b, rng: random.New(b.seed, random.Bootstrap, 0),
			logX: scratch.Grid[float64](d, n), replica: b.design.NewReplica(),
			distance:  newLeastSquares(b.space.newModel(), &kendallSummary{grid: b.data.grid, workers: 1}),
			minimizer: numeric.NewMinimizer(b.space.lo, b.space.hi), t: slices.Clone(b.start),
		}
	}
	return b.workers[worker]
}

func (r *Refitter) replicate(sampler radius.Sampler, purpose random.Purpose, index int) {
	r.rng.Reset(r.boot.seed, purpose, index)
	sampler.Draw(r.logX, r.rng)
	r.replica.Fill(r.logX, r.rng)
	r.refit(&r.replica.Sample)
}

func (r *Refitter) refit(s *ranked.Sample) {
	r.Sample, r.Distinct = s, s.Ranks(r.Ranks, r.rng, &r.work)
	q := r.distance
	q.summary.add(r.Ranks, r.Distinct)
	q.floor = q.summary.finish(q.target)
	copy(r.t, r.boot.start)
	r.Distance, _ = r.minimizer.Minimize(q, r.t, refitTolerance)
	r.Generator = q.model.at(r.t)
}

// MaxReplicates bounds the memory that the replicates' results take.
const MaxReplicates = 1_000_000
