package kinds

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

var archimedeanKind = Kind{
	Member: func(model copula.Model) (Member, bool) {
		c, _ := model.(*copula.Copula)
		return archimedean{c}, c != nil
	},
	Zero: func() Stored { return new(copula.Copula) },
	Estimator: func(job Job, f Family) modelfit.Estimator {
		if job.Rough {
			return job.data().Pilot(f.Archimedean.Base, job.Method)
		}
		return job.data().Estimator(f.Archimedean.Base, job.Method)
	},
}

type archimedean struct{ *copula.Copula }

var _ interface {
	Distribution
	Conditional
	Generated
	streamer
	Survivor
	Adopter
	sourcer
} = archimedean{}

func (a archimedean) Name() string { return a.Family().Name() }

func (a archimedean) ParamNames() (names []string) {
	ranges, _ := a.Family().Ranges(a.Dim()) // the copula exists, so they do
	for _, p := range ranges {
		names = append(names, p.Name)
	}
	return names
}

func (a archimedean) Ranges() ([]search.Range, error) {
	return archfit.Ranges(a.Family().Base, a.Dim())
}

func (a archimedean) WithParams(params []float64) (copula.Model, error) {
	return a.Family().New(params, a.Dim())
}

func (a archimedean) Evaluate(ctx context.Context, s *ranked.Sample, workers int) (modelfit.Fit, error) {
	return a.Adopt(ctx, s, modelfit.Fixed, workers)
}

func (a archimedean) Adopt(ctx context.Context, s *ranked.Sample, method modelfit.Method, workers int) (modelfit.Fit, error) {
	return archfit.NewData(s, a.Family().Rotation, workers).Adopt(ctx, a.Copula, method, workers)
}

func (a archimedean) Source() resample.Source {
	return archfit.Source(a.Generator(), rotation.Rotation(a.Family().Rotation))
}

// Survival is the CDF of the copula turned by 180 degrees.
func (a archimedean) Survival(q mat.Matrix) ([]float64, error) {
	family := a.Family()
	family.Rotation = (family.Rotation + copula.Rotate180) % 360
	turned, err := family.New(a.Params(), a.Dim())
	if err != nil {
		return nil, err
	}
	return turned.CDF(q)
}
