// Package pseudoobs turns data into ranks. Everything that fitcop estimates
// starts from its Sample, so no result depends on the margins or on the order
// of the rows.
package pseudoobs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Ties is a rule for values that occur more than once in a column.
type Ties string

// The rules for ties. All but Adjust rank as R's pobs does and correct nothing.
const (
	// Adjust treats a tied value as an interval of its margin, and has the
	// estimators allow for that. It is the default.
	Adjust  Ties = "adjust"
	Average Ties = "average"
	Min     Ties = "min"
	Max     Ties = "max"
	Random  Ties = "random"
)

var rules = map[Ties]ranked.Rule{
	"": ranked.Adjust, Adjust: ranked.Adjust,
	Average: ranked.Average, Min: ranked.Min, Max: ranked.Max, Random: ranked.Random,
}

// Options steer New. The zero value is ready.
type Options struct {
	Ties Ties
	// Names are the columns' names in messages; they default to 1, 2, ….
	Names []string
	// Censored marks, for some columns (counted from 0), the rows whose true value
	// exceeds the recorded one. Such a column gets a Kaplan–Meier margin, which
	// assumes that censoring is independent of the values. Columns may share their limits.
	Censored map[int][]bool
	// KeepMissing takes a NaN for a missing value, and keeps its row. That assumes that
	// whether a value is missing has nothing to do with any value of its row. Every row
	// must have at least 2 values.
	KeepMissing bool
	// Exact turns three shortcuts off. With over 50,000 rows and 3 columns, each row is
	// compared with a random block of 25,000 to 32,768 rows; from 24,576 rows on, bootstrap
	// replicates are smaller than the sample; and a ranking leaves hopeless fits rough.
	Exact   bool
	Seed    uint64 // for breaking ties, and for those blocks
	Workers int    // 0 means all cores
}

// A Sample is ranked data. It is immutable and safe for concurrent use.
type Sample ranked.Sample

// minRows is the least number of rows for which ranks say anything.
const minRows = 3

// New ranks each column of data, in linear time. It needs at least 3 rows and 2
// columns, no constant column, and no NaN unless opts keep missing values.
func New(data mat.Matrix, opts Options) (*Sample, error) {
	n, d, err := matrix.Dims(data)
	if err != nil {
		return nil, err
	}
	rule, ok := rules[opts.Ties]
	switch {
	case !ok:
		return nil, fmt.Errorf("unknown rule for ties %q; use adjust, average, min, max or random", opts.Ties)
	case d < 2:
		return nil, fmt.Errorf("a copula needs at least 2 columns; the data has %d", d)
	case n < minRows:
		return nil, fmt.Errorf("ranks need at least %d rows; the data has %d", minRows, n)
	case n > math.MaxInt32/4:
		return nil, fmt.Errorf("at most %d rows can be ranked; the data has %d", math.MaxInt32/4, n)
	case opts.Names != nil && len(opts.Names) != d:
		return nil, fmt.Errorf("there are %d names for %d columns", len(opts.Names), d)
	}
	in := ranked.Input{
		Rows: n, Names: slices.Clone(opts.Names),
		Rule: rule, Seed: opts.Seed, Exact: opts.Exact, Workers: opts.Workers,
	}
	for j := len(in.Names); j < d; j++ {
		in.Names = append(in.Names, strconv.Itoa(j+1))
	}
	if in.Censored, err = censoring(opts.Censored, n, in.Names); err != nil {
		return nil, err
	}
	errs := make([]error, d)
	column, stride := columnReader(data, opts.Workers)
	in.Stride, in.Values = stride, func(j int, buffer *[]float64) []float64 {
		values := column(j, buffer)
		if errs[j] = checkColumn(values, stride, in.Censored[j], in.Names[j], opts.KeepMissing); errs[j] != nil {
			return make([]float64, len(values))
		}
		return values
	}
	s := ranked.New(in)
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	if err := checkRows(s); err != nil {
		return nil, err
	}
	return (*Sample)(s), nil
}

// censoring checks the flags, and returns them by column.
func censoring(flags map[int][]bool, n int, names []string) ([][]bool, error) {
	byColumn := make([][]bool, len(names))
	for _, j := range slices.Sorted(maps.Keys(flags)) {
		switch {
		case j < 0 || j >= len(names):
			return nil, fmt.Errorf("column %d is marked as censored, but the data has %d columns", j+1, len(names))
		case len(flags[j]) != n:
			return nil, fmt.Errorf("column %s: there are %d censoring flags for %d rows", names[j], len(flags[j]), n)
		case !slices.Contains(flags[j], false):
			return nil, fmt.Errorf("column %s: every value is censored; a flag of 1 means censored, and 0 observed", names[j])
		}
		byColumn[j] = flags[j]
	}
	return byColumn, nil
}

// checkRows refuses a row that says nothing of dependence.
func checkRows(s *ranked.Sample) error {
	if !s.HasMissing() {
		return nil
	}
	first := s.Len()
	for i := range s.Len() {
		present := 0
		for j := range s.Dim() {
			if !s.Column(j).Missing(i) {
				present++
			}
		}
		if present < 2 {
			first = min(first, s.InputRow(i))
		}
	}
	if first < s.Len() {
		return fmt.Errorf("row %d has fewer than 2 values, so it says nothing of their dependence; leave it out", first+1)
	}
	return nil
}

func (s *Sample) ranked() *ranked.Sample { return (*ranked.Sample)(s) }

// Dims returns the numbers of rows and columns.
func (s *Sample) Dims() (n, d int) { return s.ranked().Len(), s.ranked().Dim() }

// Uniforms returns the pseudo-observations, ranks over n + 1, in the rows of the
// data. Under Adjust, ties are broken at random from the seed, and a censored
// value takes a random rank above its own; under the other rules it takes the
// middle one. A missing value stays NaN.
func (s *Sample) Uniforms() *mat.Dense {
	r := s.ranked()
	n, d := s.Dims()
	u := mat.NewDense(n, d, nil)
	rng, completed := random.New(r.Seed(), random.TieBreaking, 0), make([]int32, n)
	var work ranked.Workspace
	for j := range d {
		c := r.Column(j)
		c.Complete(completed, rng, &work)
		present := closeGaps(completed, c)
		for i, below := range completed {
			rank := float64(below + 1)
			if r.Rule() != ranked.Adjust {
				rank = c.RankAmong(present, i, r.Rule())
			}
			if c.Missing(i) {
				rank = math.NaN()
			}
			u.Set(r.InputRow(i), j, rank/float64(present+1))
		}
	}
	return u
}

// closeGaps renumbers a completion of the column without its empty cells, and
// returns how many values are left.
func closeGaps(completed []int32, c *ranked.Column) (present int) {
	rows := make([]int32, len(completed))
	for i, rank := range completed {
		rows[rank] = int32(i)
	}
	for _, i := range rows {
		if !c.Missing(int(i)) {
			completed[i] = int32(present)
			present++
		}
	}
	return present
}
