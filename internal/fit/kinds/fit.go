package kinds

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// A Family is a set of models for an estimator to search.
type Family struct {
	Kind        string // the Name of its entry
	Archimedean copula.Family
	// These are as in estimate.Other.
	Structure *tree.Node
	Bases     []generator.Family
	Rival     modelfit.Fit
}

// Name returns a name such as "gumbel-180" or "tree".
func (f Family) Name() string { return cmp.Or(f.Kind, f.Archimedean.Name()) }

// rival returns nil unless the Rival is Archimedean, and has a finite likelihood.
func (f Family) rival() *modelfit.Rival {
	fit, ok := f.Rival.(*archfit.Fit)
	if !ok || !fit.Quality().HasLogLik || math.IsInf(fit.Quality().LogLik, 0) {
		return nil
	}
	return &modelfit.Rival{Copula: fit.Copula, Quality: fit.Quality(), Unconverged: !fit.Status().Converged}
}

// A Job is a sample, and how to fit it.
type Job struct {
	Sample *ranked.Sample
	Method modelfit.Method
	Rough  bool // as in estimate.Options

	data func() *archfit.Data // under the family's rotation
}

// FitAll returns a fit or an error for each family. Those of one kind and rotation are
// fitted side by side, and share what they make of the sample.
func FitAll(ctx context.Context, job Job, families []Family, workers int) ([]modelfit.Fit, []error) {
	type group struct {
		kind     string
		rotation copula.Rotation
	}
	groups := map[group][]int{}
	for i, f := range families {
		g := group{f.Kind, f.Archimedean.Rotation}
		groups[g] = append(groups[g], i)
	}
	fits, errs := make([]modelfit.Fit, len(families)), make([]error, len(families))
	for g, members := range groups {
		kind, _ := entry(g.kind) // as the caller has checked
		job.data = sync.OnceValue(func() *archfit.Data { return archfit.NewData(job.Sample, g.rotation, workers) })
		resample.EachFit(len(members), job.Sample.Len(), workers, func(k, workers int) {
			i := members[k]
			fits[i], errs[i] = kind.Estimator(job, families[i]).Fit(ctx, workers)
		})
	}
	return fits, errs
}

// Evaluate returns a given model as a fit of the sample. Either may be nil.
func Evaluate(ctx context.Context, s *ranked.Sample, model copula.Model, workers int) (modelfit.Fit, error) {
	member := Of(model)
	if _, unknown := member.(foreign); unknown || s == nil {
		return nil, errForeign
	}
	if s.Dim() != model.Dim() {
		return nil, fmt.Errorf("the sample has %d columns, but the copula has dimension %d", s.Dim(), model.Dim())
	}
	return member.Evaluate(ctx, s, workers)
}
