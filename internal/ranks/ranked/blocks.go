package ranked

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/random"
)

// Exact reports whether the user has asked that a large sample get no shortcuts.
func (s *Sample) Exact() bool { return s.exact }

// Deal deals the rows at random into count blocks of Len()/count rows. It returns a
// function, safe for concurrent use, that ranks a block as a sample of its own.
func (s *Sample) Deal(count int) func(block int) *Sample {
	dealt, size := make([]int32, s.Len()), s.Len()/count
	fillIdentity(dealt)
	random.New(s.seed, random.Blocks, 1).Shuffle(dealt)
	return func(block int) *Sample {
		rows := dealt[block*size : (block+1)*size]
		in := Input{Rows: size, Names: s.names, Censored: make([][]bool, s.Dim()), Rule: s.rule, Seed: s.seed, Workers: 1}
		for j := range s.columns {
			if c := &s.columns[j]; c.censored != nil {
				in.Censored[j] = make([]bool, size)
				gather(in.Censored[j], c.censored, rows)
			}
		}
		in.Values = func(j int, _ *[]float64) []float64 {
			c, values := &s.columns[j], make([]float64, size)
			for i, row := range rows {
				if values[i] = float64(c.level[row]); c.Missing(int(row)) {
					values[i] = math.NaN()
				}
			}
			return values
		}
		return New(in)
	}
}
