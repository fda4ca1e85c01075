package archfit

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/search"
)

// Below faintSignal the correction for ties magnifies its own noise tenfold.
const faintSignal = 0.1

// Status says what a user should know before trusting the fit.
func (f *Fit) Status() modelfit.Status {
	s := modelfit.Status{Method: f.Method, Converged: f.Converged, OnBoundary: f.OnBoundary(), Rough: f.Rough()}
	warn := func(format string, args ...any) {
		s.Warnings = append(s.Warnings, f.Copula.Family().Name()+": "+fmt.Sprintf(format, args...))
	}
	ranges, _ := f.Copula.Family().Ranges(f.Copula.Dim()) // the copula exists, so they do
	params := f.Copula.Params()
	if !f.Converged {
		warn("the search did not converge; try another method or a simpler family")
	}
	for i, edge := range f.Edges {
		switch edge {
		case search.Boundary:
			warn("%s = %.6g is on the boundary of its range (%v); the data may need another family or a rotation",
				ranges[i].Name, params[i], ranges[i])
		case search.Unbounded:
			s.Converged = false
			warn("%s grows without bound (the search stopped at %.3g); the best fit is the family's limit",
				ranges[i].Name, params[i])
		}
	}
	switch {
	case len(f.Edges) == 0:
	case f.Method != f.Asked:
		warn("fitted by pseudo-likelihood, because %s from the method %s", f.Uninformative, f.Asked)
	case f.Uninformative != "":
		warn("the estimate and its standard error are rough, because %s from this method", f.Uninformative)
	case f.Signal < faintSignal:
		warn("the estimate and its standard error are rough, because the ties hide most changes in this family from this method")
	}
	if f.Pairwise {
		warn("rows have too many tied columns for the whole likelihood to be maximised, so that of pairs of columns was")
	}
	if !f.hasLogLik && f.Copula.HasDensity() {
		warn("rows have too many tied columns for the likelihood to be computed")
	}
	if f.hasLogLik && math.IsInf(f.logLik, -1) {
		warn("some rows lie where the fitted copula has no mass, so its likelihood is zero")
	}
	return s
}
