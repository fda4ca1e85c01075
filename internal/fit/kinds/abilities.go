package kinds

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// The abilities that only some models have.
type (
	// A Distribution has a CDF.
	Distribution interface {
		CDF(points mat.Matrix) ([]float64, error)
	}
	// A Conditional has the law of each column given those before it.
	Conditional interface {
		Rosenblatt(points mat.Matrix) (*mat.Dense, error)
		InverseRosenblatt(points mat.Matrix) (*mat.Dense, error)
	}
	// A Generated model has one generator: so a radius, a direction, and pairs that are all alike.
	Generated interface {
		copula.Model
		Generator() generator.Generator
		Family() copula.Family
	}
	// A Nested model has nodes.
	Nested interface {
		copula.Model
		Root() tree.Node
		Nodes() []tree.Node
		Values(points mat.Matrix) ([]*mat.Dense, error)
	}
	// A streamer draws in constant memory by itself.
	streamer interface {
		Stream(ctx context.Context, n int, opts copula.SampleOptions, emit func(piece *mat.Dense) error) error
	}
)

// The abilities that only some kinds give their members. Ask Of(model) for them.
type (
	// A Survivor has P(1 − U_j < q_j for each j) for each row q, with all the digits of small q.
	Survivor interface {
		Survival(q mat.Matrix) ([]float64, error)
	}
	// An Adopter can be tested on a sample that it was not fitted to, as if the method had given it.
	Adopter interface {
		Adopt(ctx context.Context, s *ranked.Sample, method modelfit.Method, workers int) (modelfit.Fit, error)
	}
	// An Abridged member has too many parameters for a legend, and says what stands for them.
	Abridged interface{ Abridge() []string }
	// A sourcer has quicker draws than those of its Sample, where only ranks are kept.
	sourcer interface{ Source() resample.Source }
)

// SourceOf returns the quickest source of the model's draws.
func SourceOf(model copula.Model) resample.Source {
	if s, ok := Of(model).(sourcer); ok {
		return s.Source()
	}
	return resample.Sampled{Model: model}
}
