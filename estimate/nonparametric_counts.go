package estimate

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/dominance"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

const (
	// pooledRows is about the number of rows behind an averaged K_n.
	pooledRows = 20000
	// correctionRounds stops the correction before it drifts where the data say nothing.
	correctionRounds = 12
)

func poolSize(rows int) int { return min((pooledRows+rows-1)/rows, 200) }

// A countPool averages K_n over samples of one size. It belongs to one goroutine.
type countPool struct {
	counter   dominance.Counter
	work      ranked.Workspace
	ranks     [][]int32
	counts    []int32
	histogram []int
}

func newCountPool(rows, d int) *countPool {
	return &countPool{ranks: scratch.Grid[int32](d, rows), counts: make([]int32, rows), histogram: make([]int, rows)}
}

func (p *countPool) addSample(s *ranked.Sample, rng *random.Stream, workers int) {
	distinct := s.Ranks(p.ranks, rng, &p.work)
	p.addRanks(p.ranks, distinct, workers)
}

func (p *countPool) addRanks(ranks [][]int32, distinct bool, workers int) {
	if distinct {
		p.counter.CountDistinct(p.counts, ranks, workers)
	} else {
		p.counter.Count(p.counts, ranks, workers)
	}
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
func observedCounts(ctx context.Context, s *ranked.Sample, workers int) ([]float64, error) {
	completions, pool := 1, newCountPool(s.Len(), s.Dim())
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

// correctedCounts undoes the pull of random completion towards independence.
// Each round simulates from the current estimate, and adds to the observed
// quantiles of K_n what the data's design takes from the simulated ones.
func correctedCounts(ctx context.Context, s *ranked.Sample, observed []float64, workers int) ([]float64, error) {
	n, d := s.Len(), s.Dim()
	rows := min(n, pooledRows)
	replicates, replica, logX := poolSize(rows), s.Design(rows).NewReplica(), scratch.Grid[float64](d, rows)
	latent, completed := newCountPool(rows, d), newCountPool(rows, d)
	counts, scale := slices.Clone(observed), float64(n-1)/float64(rows-1)
	for round := range correctionRounds {
		g, err := stepsOf(counts).solvable(n).generator(d)
		if err != nil {
			return nil, err
		}
		sampler := radius.NewSampler(g)
		err = parallel.For(ctx, replicates, 1, func(_, index int) {
			rng := random.New(s.Seed(), random.TieCorrection, round*replicates+index)
			sampler.Draw(logX, rng)
			replica.Fill(logX, rng)
			latent.addRanks(replica.Latent, true, workers)
			completed.addSample(&replica.Sample, rng, workers)
		})
		if err != nil {
			return nil, err
		}
		before, after := latent.drain(replicates), completed.drain(replicates)
		for i := range counts {
			at := int(int64(i) * int64(rows) / int64(n))
			counts[i] = observed[i] + scale*(before[at]-after[at])
		}
		slices.Sort(counts)
		for i := range counts {
			counts[i] = min(max(counts[i], 0), float64(i))
		}
	}
	return counts, nil
}
