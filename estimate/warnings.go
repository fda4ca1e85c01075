package estimate

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/num/search"
)

// Below faintSignal the correction for ties magnifies its own noise tenfold.
const faintSignal = 0.1

// judge records what a user should know before trusting the fit.
func (r *Result) judge(fit *archfit.Fit, asked Method) {
	ranges, _ := r.Copula.Family().Ranges(r.Copula.Dim()) // the copula exists, so they do
	params := r.Copula.Params()
	if !fit.Converged {
		r.warn("the search did not converge; try another method or a simpler family")
	}
	for i, edge := range fit.Edges {
		switch edge {
		case search.Boundary:
			r.warn("%s = %.6g is on the boundary of its range (%v); the data may need another family or a rotation",
				ranges[i].Name, params[i], ranges[i])
		case search.Unbounded:
			r.Converged = false
			r.warn("%s grows without bound (the search stopped at %.3g); the best fit is the family's limit",
				ranges[i].Name, params[i])
		}
	}
	switch {
	case len(fit.Edges) == 0:
	case r.Method != asked:
		r.warn("fitted by pseudo-likelihood, because %s from the method %s", fit.Blindness, asked)
	case fit.Blindness != "":
		r.warn("the estimate and its standard error are rough, because %s from this method", fit.Blindness)
	case fit.Signal < faintSignal:
		r.warn("the estimate and its standard error are rough, because the ties hide most changes in this family from this method")
	}
	if fit.Pairwise {
		r.warn("rows have too many tied columns for the whole likelihood to be maximised, so that of pairs of columns was")
	}
	if r.Likelihood == nil && r.Copula.HasDensity() {
		r.warn("rows have too many tied columns for the likelihood to be computed")
	}
	if r.Likelihood != nil && math.IsInf(r.Likelihood.LogLik, -1) {
		r.warn("some rows lie where the fitted copula has no mass, so its likelihood is zero")
	}
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.Copula.Family().Name()+": "+fmt.Sprintf(format, args...))
}
