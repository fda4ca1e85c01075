package ranked

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/random"
)

// Exact reports whether the user has asked that a large sample get no shortcuts.
func (s *Sample) Exact() bool { return s.exact }

// Deal deals the rows at random into count blocks of Len()/count rows. It returns a
// function, safe for concurrent use, that ranks a block as a sample of its own.
func (s *Sample) Deal(count int) func(block int) *Sample {
	dealt, size := lists.Indices[int32](s.Len()), s.Len()/count
	random.New(s.seed, random.Blocks, 1).Shuffle(dealt)
	return func(block int) *Sample { return New(s.Subset(dealt[block*size : (block+1)*size])) }
}

// Subset returns the input that ranks some of the rows anew, under the sample's rule and seed, on one core.
func (s *Sample) Subset(rows []int32) Input {
	in := Input{Rows: len(rows), Names: s.names, Censored: make([][]bool, s.Dim()), Rule: s.rule, Seed: s.seed, Workers: 1}
	for j := range s.columns {
		if c := &s.columns[j]; c.censored != nil {
			in.Censored[j] = make([]bool, len(rows))
			gather(in.Censored[j], c.censored, rows)
		}
	}
	in.Values = func(j int, _ *[]float64) []float64 {
		c, values := &s.columns[j], make([]float64, len(rows))
		for i, row := range rows {
			if values[i] = float64(c.level[row]); c.Missing(int(row)) {
				values[i] = math.NaN()
			}
		}
		return values
	}
	return in
}
