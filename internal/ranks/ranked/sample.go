// Package ranked keeps a sample as integer ranks with their ties, and makes
// simulated samples that are tied in the same way. Package pseudoobs is its
// public face.
package ranked

import (
	"slices"
	"sync"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
)

// A Rule says how tied values are ranked.
type Rule int

// The rules, as package pseudoobs describes them.
const (
	Adjust Rule = iota
	Average
	Min
	Max
	Random
)

// A Sample is n rows of d ranked columns. Its rows are sorted, so that nothing
// computed from it, not even a rounding error, depends on the order of the input.
type Sample struct {
	columns []Column
	// original are the columns before rule Random broke their ties.
	original []Column
	rule     Rule
	seed     uint64
	exact    bool
	names    []string
	inputRow func() []int32
	limits   func() *limits
	// pairs is by pair of columns. Samples that change, as replicas and views do, have none.
	pairs []rememberedPairs
}

// Input is what New needs. A NaN among the values is an empty cell.
type Input struct {
	Rows  int
	Names []string
	// Values returns column j, in buffer or elsewhere. It is called concurrently.
	Values func(j int, buffer *[]float64) []float64
	// Stride, if over 1, is how far apart a column's values lie in what Values returns. None may then be NaN.
	Stride int
	// Censored has a nil or a flag for each row, for each column.
	Censored [][]bool
	Rule     Rule
	Seed     uint64
	Exact    bool
	Workers  int
}

// A ranker is the scratch memory of one goroutine of New.
type ranker struct {
	sorter dominance.Sorter
	values []float64
}

// New ranks the input.
func New(in Input) *Sample {
	d := len(in.Names)
	s := &Sample{columns: make([]Column, d), rule: in.Rule, seed: in.Seed, exact: in.Exact, names: in.Names}
	workers := min(parallel.Workers(in.Workers), d)
	own := make([]*ranker, workers)
	for worker := range own {
		if own[worker] = rankers.Get().(*ranker); in.Rows <= maxPooledRows {
			defer rankers.Put(own[worker])
		}
	}
	parallel.Each(d, workers, func(worker, j int) {
		s.columns[j].rank(in.Rows, in.Values(j, &own[worker].values), max(in.Stride, 1), in.Censored[j], &own[worker].sorter)
		s.columns[j].tally()
	})
	places := s.sortRows(workers)
	s.inputRow = sync.OnceValue(func() []int32 { return inverse(places) })
	if d <= maxRememberedColumns {
		s.pairs = make([]rememberedPairs, d*d)
	}
	s.original = s.columns
	s.limits = sync.OnceValue(func() *limits { return newLimits(s.original) })
	if s.breaksTies() && s.Tied() {
		s.columns = make([]Column, d)
		rng := random.New(s.seed, random.TieBreaking, 0)
		var work Workspace
		for j := range s.columns {
			s.columns[j].level = make([]int32, in.Rows)
			s.original[j].Complete(s.columns[j].level, rng, &work)
		}
	}
	return s
}

// breaksTies reports whether ties are broken once, and then forgotten.
func (s *Sample) breaksTies() bool { return s.rule == Random && !s.Censored() }

func gather[T any](dst, src []T, order []int32) {
	for i, row := range order {
		dst[i] = src[row]
	}
}

func fillIdentity(values []int32) {
	for i := range values {
		values[i] = int32(i)
	}
}

// Len returns the number of rows.
func (s *Sample) Len() int { return len(s.columns[0].level) }

// Dim returns the number of columns.
func (s *Sample) Dim() int { return len(s.columns) }

// Column returns column j.
func (s *Sample) Column(j int) *Column { return &s.columns[j] }

// Recorded returns column j with its ties, even under the rule that breaks them.
func (s *Sample) Recorded(j int) *Column { return &s.original[j] }

// Name returns the name of column j.
func (s *Sample) Name(j int) string { return s.names[j] }

// Rule returns the rule for ties.
func (s *Sample) Rule() Rule { return s.rule }

// Seed returns the seed from which ties are broken.
func (s *Sample) Seed() uint64 { return s.seed }

// InputRow returns the position in the input of row i.
func (s *Sample) InputRow(i int) int { return int(s.inputRow()[i]) }

// SameRows reports whether two rows have the same values and the same censoring.
func (s *Sample) SameRows(a, b int) bool {
	for j := range s.columns {
		if c := &s.columns[j]; c.level[a] != c.level[b] || c.Censored(a) != c.Censored(b) {
			return false
		}
	}
	return true
}

// Tied reports whether any column repeats a value.
func (s *Sample) Tied() bool {
	return slices.ContainsFunc(s.columns, func(c Column) bool { return c.tied })
}

// Censored reports whether any value is censored or missing.
func (s *Sample) Censored() bool {
	return slices.ContainsFunc(s.columns, func(c Column) bool { return c.censored != nil })
}

// HasMissing reports whether any cell is empty.
func (s *Sample) HasMissing() bool {
	return slices.ContainsFunc(s.columns, func(c Column) bool { return c.hasMissing })
}

// HasCensoring reports whether any value that is not missing is censored.
func (s *Sample) HasCensoring() bool {
	return slices.ContainsFunc(s.columns, func(c Column) bool { return c.hasLimits() })
}

// Plain reports whether every column is a permutation.
func (s *Sample) Plain() bool { return !s.Tied() && !s.Censored() }

// Incomplete reports whether ranks are treated as partly unknown, to be
// completed at random and corrected for.
func (s *Sample) Incomplete() bool { return s.Censored() || s.rule == Adjust && s.Tied() }

// Ranks fills dst with the number of rows strictly below each value. If the
// sample is Incomplete, it completes the ranks at random first. It reports
// whether every column is then a permutation.
func (s *Sample) Ranks(dst [][]int32, rng *random.Stream, work *Workspace) (distinct bool) {
	distinct = s.Incomplete() || s.Plain()
	for j := range s.columns {
		if distinct {
			s.columns[j].Complete(dst[j], rng, work)
		} else {
			s.columns[j].Strict(dst[j])
		}
	}
	return distinct
}
