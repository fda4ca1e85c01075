package archfit

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/search"
)

// A Fit is the outcome for one family. It is immutable.
type Fit struct {
	Copula *copula.Copula
	// Method is the one asked for, or PseudoLikelihood if that was uninformative.
	Method        modelfit.Method
	Asked         modelfit.Method
	Uninformative string // why the method asked for sees little; empty if it sees enough
	Pairwise      bool   // pseudo-likelihood used pairs of columns
	Converged     bool
	// Signal is the share of a change in the model that shows through the ties.
	Signal float64
	// Edges says for each parameter where in its range it ended.
	Edges []search.Edge

	setting   *setting
	stage     stage
	data      *Data // kept by a pilot's fit until its Release
	family    *family
	at        []float64 // the parameters' coordinates
	distance  float64
	logLik    float64
	hasLogLik bool
}

var _ modelfit.Fit = (*Fit)(nil)

// Model returns the fitted copula.
func (f *Fit) Model() copula.Model { return f.Copula }

// Estimate returns the estimated parameters, and the copula's dependence.
func (f *Fit) Estimate() resample.Estimate {
	dependence, _ := f.Copula.Pair(0, 1) // every copula has these columns
	return resample.Estimate{Params: f.Copula.Params()[:f.family.Len()], Dependence: dependence}
}

// Quality returns the measures of the fit.
func (f *Fit) Quality() resample.Quality {
	return resample.Quality{
		Name: f.Copula.Family().Name(), Parameters: f.family.Len(), Distance: f.distance, LogLik: f.logLik, HasLogLik: f.hasLogLik,
		Degenerate: f.OnBoundary() && !f.Copula.HasDensity(),
	}
}

// OnBoundary reports whether a parameter is at an end of its range.
func (f *Fit) OnBoundary() bool {
	return slices.ContainsFunc(f.Edges, func(e search.Edge) bool { return e != search.Inside })
}

// FitOf returns the Fit that a result was made from, or nil if it has none that is Archimedean.
func FitOf(result modelfit.Carrier) *Fit {
	fit, _ := modelfit.FitOf(result).(*Fit)
	return fit
}

// Adopt returns a Fit that treats c as the method's result for the data. It can be
// repeated on replicates, but has no Quality unless the method is Fixed.
func (d *Data) Adopt(ctx context.Context, c *copula.Copula, method modelfit.Method, workers int) (*Fit, error) {
	if method == modelfit.Fixed {
		return d.Evaluate(ctx, c, workers)
	}
	family, err := newFamily(c.Family().Base, c.Dim())
	if err != nil {
		return nil, err
	}
	return &Fit{
		setting: d.setting, family: family, at: family.Coords(c.Params()),
		Copula: c, Method: method, Pairwise: method == modelfit.PseudoLikelihood && d.pairwise(),
	}, modelfit.CheckMethod(method, family.Len())
}
