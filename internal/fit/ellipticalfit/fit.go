package ellipticalfit

import (
	"context"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A Fit is a Gaussian or t copula with the sample that it was fitted to. It is immutable.
type Fit struct {
	sample   *ranked.Sample
	model    *elliptical.Copula
	estimate resample.Estimate
	quality  resample.Quality
	status   modelfit.Status
	hidden   float64 // as in layout
}

var _ modelfit.Fit = (*Fit)(nil)

// Model returns an *elliptical.Copula.
func (f *Fit) Model() copula.Model { return f.model }

// Estimate returns the model's parameters, and the mean dependence of its pairs.
func (f *Fit) Estimate() resample.Estimate { return f.estimate }

// Quality has the log-likelihood on the scale of package likelihood, and no Kendall distance.
func (f *Fit) Quality() resample.Quality { return f.quality }

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.sample }

// Status has the method InverseTau, PseudoLikelihood or Fixed. A Rough fit has a pilot's
// parameters, and the log-likelihood of all rows.
func (f *Fit) Status() modelfit.Status { return f.status }

// Uncertainty is that of the replicates as they are.
func (f *Fit) Uncertainty(replicates resample.Replicates) (*resample.Uncertainty, string) {
	return replicates.Uncertainty(f.estimate), ""
}

// Source returns the draws of the fitted copula.
func (f *Fit) Source() resample.Source { return Source(f.model) }

// Source returns draws of the normal or t vector behind the copula.
func Source(c *elliptical.Copula) resample.Source {
	joint, _ := student.NewJoint(student.Matrix(c.Params(), c.Dim()), student.InOrder(c.Dim()), c.DF()) // the copula exists, so it does
	return joint
}

// Refitters returns a maker of refitters that start from this fit.
func (f *Fit) Refitters(context.Context, int, int) (func() resample.Refitter, error) {
	return func() resample.Refitter {
		return &refitter{solver: newSolver(f.model.Dim(), f.status.Method, 1), start: f.model}
	}, nil
}

type refitter struct {
	*solver
	start *elliptical.Copula
}

func (r *refitter) Refit(sample *ranked.Sample, rng *random.Stream) resample.Estimate {
	r.refit(sample, r.start, rng)
	return r.estimate()
}
