package resample

import (
	"context"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/random"
)

// A Source draws from a model. It is safe for concurrent use.
type Source interface {
	// Draw fills the columns with draws of U, or of any increasing function of it,
	// since only their ranks are kept.
	Draw(columns [][]float64, rng *random.Stream) error
}

// Sampled is the Source of a model that has no quicker one than its Sample.
type Sampled struct{ Model copula.Model }

// Draw fills the columns with draws of U.
func (s Sampled) Draw(columns [][]float64, rng *random.Stream) error {
	// A replicate, once begun, is finished.
	u, err := s.Model.Sample(context.Background(), len(columns[0]), copula.SampleOptions{Seed: rng.Seed(), Workers: 1})
	if err != nil {
		return err
	}
	for j, column := range columns {
		matrix.Read(column, u, 0, j)
	}
	return nil
}
