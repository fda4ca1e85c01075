package archfit

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// A setting is how a sample is treated under one rotation, and so how its
// replicates must be. It is immutable, and small beside the sample.
type setting struct {
	original   *ranked.Sample
	rotation   rotation.Rotation
	sample     *ranked.Sample    // original, with the rotation undone
	coarseness ranked.Coarseness // zero unless the sample is Incomplete
	visibility float64           // of the dependence, through the ties
	rows       int               // of a simulated sample
	grid       *grid
	designs    *designs
}

func newSetting(sample *ranked.Sample, r rotation.Rotation) *setting {
	s := &setting{original: sample, rotation: r, sample: sample.Flipped(r), visibility: 1, designs: &designs{bySize: map[int]*ranked.Design{}}, rows: sample.Len(), grid: newGrid(sample.Len())}
	if sample.Incomplete() {
		s.coarseness, s.visibility = sample.Coarseness(), sample.Visibility()
	}
	return s
}

// designs are shared by all families, as making one takes a pass over the data.
type designs struct {
	sync.Mutex
	bySize map[int]*ranked.Design
}

func (s *setting) design(rows int) *ranked.Design {
	s.designs.Lock()
	defer s.designs.Unlock()
	if s.designs.bySize[rows] == nil {
		s.designs.bySize[rows] = s.original.Design(rows)
	}
	return s.designs.bySize[rows]
}

// resized returns the setting of replicates with so many rows.
func (s *setting) resized(rows int) *setting {
	if rows == s.rows {
		return s
	}
	smaller := *s
	smaller.rows, smaller.grid = rows, newGrid(rows)
	return &smaller
}

func (s *setting) newKendall() summary {
	return &kendallSummary{grid: s.grid, counter: s.sample.NewCounter(), workers: 1}
}

// Completing ranks at random biases τ by at most the mean coarseness. That is
// ignored if it does not show in three decimals, and is under 3% of τ's standard
// error, 2/(3√n).
const negligibleBias, negligibleBiasRootN = 1e-4, 0.02

// corrects reports whether completing the ranks biases them enough to matter.
func (s *setting) corrects() bool {
	return s.coarseness.Mean > min(negligibleBias, negligibleBiasRootN/math.Sqrt(float64(s.sample.Len())))
}

const (
	// A completion adds the share coarseness.Square to a summary's variance.
	// completionsPerRoot times its root leaves under a twentieth of that root.
	completionsPerRoot = 20
	// Each completion costs a count, so a replicate's are capped in number and in rows.
	maxCompletions, maxCompletedRows = 8, 100_000
	// The data is summarised once, so it can afford enough that the seed hardly shows.
	maxDataCompletions, maxDataCompletedRows = 48, 200_000
)

// completions returns how many random completions a replicate averages over.
func (s *setting) completions() int {
	affordable := min(max(maxCompletedRows/s.sample.Len(), 1), maxCompletions)
	h := s.coarseness.Square
	count := completionsPerRoot * math.Sqrt(h)
	if !s.sample.Censored() && h > 0 {
		// Completions are spread evenly over a tie, so the noise of one column falls with the square of their
		// number. That of two columns at once does not, but is small unless both are mostly tied.
		both := max(s.visibility-1+2*h, 0)
		count = min(math.Sqrt(count)+count*2*both/h, count)
	}
	return min(max(int(count+0.5), 1), affordable)
}

// dataCompletions returns how many the data averages over.
func (s *setting) dataCompletions() int {
	if !s.corrects() {
		return s.completions()
	}
	return min(max(maxDataCompletedRows/s.sample.Len(), s.completions()), maxDataCompletions)
}
