package kinds

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/ellipticalfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

func ellipticalKind(name string) Kind {
	return Kind{
		Name: name,
		Member: func(model copula.Model) (Member, bool) {
			c, _ := model.(*elliptical.Copula)
			return ellipticalCopula{c}, c != nil && c.Name() == name
		},
		New:  func(params []float64, d int) (Stored, error) { return elliptical.New(name, params, d) },
		Zero: func() Stored { return new(elliptical.Copula) },
		Estimator: func(job Job, f Family) modelfit.Estimator {
			return ellipticalfit.EstimatorAgainst(job.Sample, name, job.Method, f.rival())
		},
		Methods: []modelfit.Method{modelfit.Kendall, modelfit.PseudoLikelihood, modelfit.InverseTau},
		Default: func(*ranked.Sample) bool { return true },
		Costly:  true,
	}
}

type ellipticalCopula struct{ *elliptical.Copula }

var _ interface {
	Distribution
	Conditional
	streamer
	Survivor
	Abridged
	sourcer
} = ellipticalCopula{}

// Ranges hold each correlation alone. Together they need not be positive definite.
func (e ellipticalCopula) Ranges() ([]search.Range, error) {
	ranges := slices.Repeat([]search.Range{{Min: -1, Max: 1, OpenMin: true, OpenMax: true}}, e.Dim()*(e.Dim()-1)/2)
	if e.Name() == elliptical.T {
		ranges = append(ranges, search.Range{Max: math.Inf(1), OpenMin: true})
	}
	return ranges, nil
}

func (e ellipticalCopula) WithParams(params []float64) (copula.Model, error) {
	return elliptical.New(e.Name(), params, e.Dim())
}

func (e ellipticalCopula) Evaluate(ctx context.Context, s *ranked.Sample, workers int) (modelfit.Fit, error) {
	return ellipticalfit.Evaluate(ctx, s, e.Copula, workers)
}

func (e ellipticalCopula) Source() resample.Source { return ellipticalfit.Source(e.Copula) }

// Survival is the CDF, since turning the copula by 180 degrees leaves it as it is.
func (e ellipticalCopula) Survival(q mat.Matrix) ([]float64, error) { return e.CDF(q) }

func (e ellipticalCopula) Abridge() (details []string) {
	if e.Dim() == 2 {
		details = append(details, fmt.Sprintf("%.4g", e.Params()[0]))
	}
	if e.Name() == elliptical.T {
		details = append(details, fmt.Sprintf("df %.3g", e.DF()))
	}
	return details
}
