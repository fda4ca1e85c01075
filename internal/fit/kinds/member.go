package kinds

import (
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Member is a model with what every kind knows of its models. It embeds the model, and
// so keeps its abilities.
type Member interface {
	copula.Model
	Name() string // of its family
	Params() []float64
	ParamNames() []string
	Ranges() ([]search.Range, error)
	WithParams(params []float64) (copula.Model, error)
	// Evaluate returns it as a fit, by the method Fixed, of a sample of its dimension.
	Evaluate(ctx context.Context, s *ranked.Sample, workers int) (modelfit.Fit, error)
}

// Of returns the model as a member of its kind. A caller's own has no parameters.
func Of(model copula.Model) Member {
	for _, kind := range table {
		if member, ok := kind.Member(model); ok {
			return member
		}
	}
	if model == (Single{}) {
		return single{foreign{model}}
	}
	return foreign{model}
}

type foreign struct{ copula.Model }

func (f foreign) Name() string                               { return fmt.Sprintf("%T", f.Model) }
func (foreign) Params() []float64                            { return nil }
func (foreign) ParamNames() []string                         { return nil }
func (foreign) Ranges() ([]search.Range, error)              { return nil, nil }
func (f foreign) WithParams([]float64) (copula.Model, error) { return f.Model, nil }

func (foreign) Evaluate(context.Context, *ranked.Sample, int) (modelfit.Fit, error) {
	return nil, errForeign
}

var errForeign = errors.New("an evaluation needs a sample and a copula of a built-in kind")

// ModelOf returns the distribution of a public result, of which a caller may set either field.
func ModelOf(c *copula.Copula, model copula.Model) copula.Model {
	if c != nil {
		return c
	}
	return model
}

// Name returns the name of the model's family.
func Name(model copula.Model) string { return Of(model).Name() }

// Params returns the model's parameters.
func Params(model copula.Model) []float64 { return Of(model).Params() }

// ParamNames returns the names of Params, and never nil.
func ParamNames(model copula.Model) []string { return append([]string{}, Of(model).ParamNames()...) }

// Ranges returns those of Params.
func Ranges(model copula.Model) ([]search.Range, error) { return Of(model).Ranges() }

// WithParams returns the model with as many other parameters in place of its own.
func WithParams(model copula.Model, params []float64) (copula.Model, error) {
	return Of(model).WithParams(params)
}

// Taus returns the matrix of Kendall's τ.
func Taus(model copula.Model) [][]float64 {
	taus := scratch.Grid[float64](model.Dim(), model.Dim())
	for a := range taus {
		taus[a][a] = 1
		for b := range a {
			pair, _ := model.Pair(a, b) // they are two of its columns
			taus[a][b], taus[b][a] = pair.Tau, pair.Tau
		}
	}
	return taus
}

// MeanDependence returns the mean over the pairs of columns.
func MeanDependence(model copula.Model) (mean copula.Dependence) {
	d := model.Dim()
	if _, exchangeable := model.(Generated); exchangeable {
		d = 2
	}
	pairs := float64(d * (d - 1) / 2)
	for a := range d {
		for b := range a {
			pair, _ := model.Pair(a, b) // they are two of its columns
			mean.Tau += pair.Tau / pairs
			mean.TailLower += pair.TailLower / pairs
			mean.TailUpper += pair.TailUpper / pairs
		}
	}
	return mean
}
