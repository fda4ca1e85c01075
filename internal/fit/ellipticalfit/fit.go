package ellipticalfit

import (
	"slices"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.sample }

// Status has the method InverseTau, PseudoLikelihood or Fixed. A Rough fit has a pilot's
// parameters, and the log-likelihood of all rows.
func (f *Fit) Status() modelfit.Status {
	return modelfit.Status{Method: f.method, Converged: f.Converged(), Rough: f.rough, Warnings: slices.Clone(f.warnings)}
}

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
