package treefit

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

const (
	// chunkRows keeps the particles of a likelihood in the cache, and its memory bounded.
	chunkRows = 128
	// From leastRepeats on, equal rows pool their particles. The logarithm of a mean is biased
	// downwards, and the rows of all zeros would add that bias up.
	leastRepeats = 8
)

// A chunk is the rows from first up to end, each of which counts repeats times.
type chunk struct{ first, end, repeats int }

// chunksOf splits the sample, whose rows are sorted, so that equal ones are neighbours.
func chunksOf(s *ranked.Sample) (chunks []chunk) {
	for i := 0; i < s.Len(); {
		repeats := 1
		for i+repeats < s.Len() && s.SameRows(i, i+repeats) {
			repeats++
		}
		switch last := len(chunks) - 1; {
		case repeats >= leastRepeats:
			chunks = append(chunks, chunk{i, i + 1, repeats})
		case last >= 0 && chunks[last].repeats == 1 && i-chunks[last].first < chunkRows:
			chunks[last].end += repeats
		default:
			chunks = append(chunks, chunk{i, i + repeats, 1})
		}
		i += repeats
	}
	return chunks
}

// logLik returns the log-likelihood of the tree under root.
func logLik(ctx context.Context, s *ranked.Sample, root tree.Node, workers int) (total float64, err error) {
	chunks := chunksOf(s)
	sums := make([]float64, len(chunks))
	err = parallel.For(ctx, len(chunks), workers, func(_, i int) {
		c, r := chunks[i], refitter{start: root, method: modelfit.Fixed}
		rows := newLayout(s, c.first, c.end, likelihoodParticles*min(c.repeats, chunkRows), random.New(s.Seed(), chunking, i).Seed())
		sums[i] = float64(c.repeats) * r.fit(rows).logLik
	})
	for _, sum := range sums {
		total += sum
	}
	return total, err
}
