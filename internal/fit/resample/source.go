package resample

import (
	"context"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
	"github.com/fitcop/fitcop/tree"
)

// A Source draws from a model. It is safe for concurrent use.
type Source interface {
	// Draw fills the columns with draws of U, or of any increasing function of it,
	// since only their ranks are kept.
	Draw(columns [][]float64, rng *random.Stream) error
}

// archimedean is the ability of a model to be drawn as R·S, which needs neither
// ψ nor memory.
type archimedean interface {
	Generator() generator.Generator
	Family() copula.Family
}

var _ archimedean = (*copula.Copula)(nil)

// SourceOf returns the quickest source of the model's draws.
func SourceOf(model copula.Model) Source {
	if c, ok := model.(archimedean); ok {
		return Archimedean(c.Generator(), rotation.Rotation(c.Family().Rotation))
	}
	if t, ok := model.(*tree.Tree); ok {
		return (*kendalltree.Tree)(t)
	}
	if c, ok := model.(*elliptical.Copula); ok {
		joint, _ := student.NewJoint(student.Matrix(c.Params(), c.Dim()), student.InOrder(c.Dim()), c.DF())
		return joint
	}
	return sampled{model}
}

// Archimedean returns the source of a generator's copula under the rotation.
func Archimedean(g generator.Generator, r rotation.Rotation) Source {
	return radialSource{radius.NewSampler(g), r}
}

type radialSource struct {
	sampler  radius.Sampler
	rotation rotation.Rotation
}

func (s radialSource) Draw(columns [][]float64, rng *random.Stream) error {
	s.sampler.Draw(columns, rng)
	for j, logX := range columns {
		if !s.rotation.Flips(j) { // X = ψ⁻¹(U) falls as U rises
			vmath.Affine(logX, logX, -1, 0)
		}
	}
	return nil
}

type sampled struct{ model copula.Model }

func (s sampled) Draw(columns [][]float64, rng *random.Stream) error {
	// A replicate, once begun, is finished.
	u, err := s.model.Sample(context.Background(), len(columns[0]), copula.SampleOptions{Seed: rng.Seed(), Workers: 1})
	if err != nil {
		return err
	}
	for j, column := range columns {
		matrix.Read(column, u, 0, j)
	}
	return nil
}
