// Package hazardtest tests a fitted law on censored and truncated values.
//
// It works on the scale of the law's cumulative hazard H = −log S. If the law is right,
// a row that enters at H lives for a standard exponential time on that scale, whatever
// the family. So in any cell of the scale, the number of events less the time lived
// there has mean 0, and a replicate needs no quantile function.
//
// The statistic is made of smooth contrasts of those residuals. Each is orthogonal to
// the scores of the fitted parameters, which is the same as refitting the data and
// every replicate by one scoring step.
package hazardtest

import (
	"context"
	"errors"
	"math"

	"github.com/fitcop/fitcop/internal/num/random"
)

// A Row was under observation from Entry to Exit, on the scale of the cumulative hazard.
type Row struct {
	Entry, Exit float64
	Censored    bool
}

// Scores returns, for each fitted parameter, the slope of the logarithm of the hazard
// between each two of the ascending edges, for a step of one standard error.
type Scores func(edges []float64) [][]float64

// LeastEvents is the fewest uncensored rows that are worth a test.
const LeastEvents = 10

// longestLife stands in for an infinite hazard, which no replicate comes near.
const longestLife = 1e9

// P returns the p-value of the hypothesis that the rows follow the fitted law. They
// should be in an order that does not depend on the caller's, such as by Exit.
func P(ctx context.Context, rows []Row, scores Scores, replicates int, seed uint64) (float64, error) {
	windows := newDesign(rows, random.New(seed, random.TieCorrection, 0))
	grid, ok := newGrid(windows, random.New(seed, random.Envelope, 0))
	if !ok {
		return 0, errors.New("the fit expects almost no uncensored values")
	}
	// Replicates are kept, since their mean counts weigh the cells.
	residuals, expected := make([][]float64, replicates), make([]float64, grid.cells())
	stream, lifetimes := random.New(seed, random.Bootstrap, 0), make([]float64, len(windows))
	entered := grid.entered(windows)
	for b := range residuals {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		stream.Reset(seed, random.Bootstrap, b)
		stream.Exponentials(lifetimes)
		counts := grid.newCounts()
		counts.addLifetimes(windows, lifetimes)
		for j := range expected {
			expected[j] += counts.events[j] / float64(replicates)
		}
		residuals[b] = counts.residuals(entered)
	}

	// The data may have more rows than a replicate.
	ratio := float64(len(rows)) / float64(len(windows))
	statistic := newStatistic(expected, scores(grid.edges), ratio)
	observed := statistic.of(grid.residuals(rows)) / ratio
	asLarge := 1
	for _, r := range residuals {
		if statistic.of(r) >= observed {
			asLarge++
		}
	}
	if math.IsNaN(observed) {
		return 0, errors.New("the fit gives some entry points no probability")
	}
	return float64(asLarge) / float64(replicates+1), nil
}
