// Package gof tests whether a fitted copula holds.
//
// Under an Archimedean model, ψ⁻¹(U) = R·S with R of a known law, S uniform on the simplex,
// and the two independent (McNeil and Nešlehová 2009, section 5.3). Textbook
// p-values fail on ranks with a fitted parameter, so all of them come from one
// parametric bootstrap that ranks again, imposes the data's ties and fits again.
package gof

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Options steer Test. Results depend on Seed, not on Workers.
type Options struct {
	Replicates int // 0 means 1000; it does not skip the test
	Seed       uint64
	Workers    int // 0 means all cores
	// Progress, if set, is told of each replicate, never concurrently.
	Progress func(done, total int)
}

// An Outcome is a statistic and its p-value, (1 + exceedances)/(replicates + 1).
type Outcome struct{ Statistic, P float64 }

// A Result holds the tests and their combination. A test that does not apply to the kind
// of model is left at zero, which no p-value is.
type Result struct {
	Replicates int
	// Kendall tests K_n = K_θ, by n·∫(K_n − K_θ)² dw of the sample refitted as a replicate is.
	// Under ties that has its own completions and correction, so it is not n times the fit's Distance.
	Kendall Outcome
	// Radial tests that F_R(R) is uniform.
	Radial Outcome
	// Simplex tests that S is uniform on the simplex.
	Simplex Outcome
	// Independence tests that R and S are independent.
	Independence Outcome
	// Rival tests that no other family gains more in likelihood than chance allows.
	// Its statistic is the largest of the rivals' gains, in standard deviations.
	Rival Outcome
	// RivalFamily is the rival that gained most, or lost least, on the data: a name
	// that copula.LookupFamily takes, or "gaussian", or "t". Heavy ties hide the tails,
	// and so favour the rivals without any. It is empty, and Rival.P is 1, for a model
	// whose support leaves out a corner, since no rival is near such a model.
	RivalFamily string
	// Symmetry tests that an elliptical copula's upper and lower tails are alike, and Direction
	// that its rows, once the correlations are taken out, favour no direction.
	Symmetry, Direction Outcome
	// Pairs tests the matrix of τ of a tree, or of an elliptical copula that was given.
	// A tree's nodes have their own tests in Tree, which is nil for other models.
	Pairs Outcome
	Tree  *TreeResult
	// Combined calibrates the smallest of the p-values, each over its test's share
	// of the level. Its statistic is the p-value, undivided, of the test that decides it.
	Combined Outcome
	// Uncertainty is that of the fit, from the same replicates; nil if they are few,
	// or if the model is fixed.
	Uncertainty *estimate.Uncertainty
	// Warning is empty unless the p-values may be mistaken for those of other parameters,
	// or the replicates say nothing of the Uncertainty.
	Warning string
	// SizeWarning is empty unless the sample is so large that its replicates are smaller than it.
	// The Kendall statistic is then on their scale. pseudoobs.Options.Exact prevents that.
	SizeWarning string
}

// A TreeResult holds the tests of a tree's nodes.
type TreeResult struct {
	// Nodes are in the order of tree.Tree.Nodes. Each Combined is of that node's tests alone.
	Nodes []Result
	// Fault names the node or the pair of columns that fits worst, and says how.
	Fault string
}

const defaultReplicates = 1000

// Test tests the family of a fit: it asks whether some member describes the sample.
// The sample and every replicate are fitted anew, so fit.Copula only says where to
// start and what to simulate.
//
// To test one given copula instead, such as last year's on this year's data, pass
// the result of estimate.Evaluate. Nothing is then refitted.
func Test(ctx context.Context, sample *pseudoobs.Sample, fit estimate.Result, opts Options) (Result, error) {
	s, model := (*ranked.Sample)(sample), kinds.ModelOf(fit.Copula, fit.Model)
	if s == nil || model == nil {
		return Result{}, errors.New("a test needs a sample and its fit")
	}
	own, method := modelfit.FitOf(fit), modelfit.Method(cmp.Or(fit.Method, estimate.Kendall))
	adopter, adopts := kinds.Of(model).(kinds.Adopter)
	if own != nil && own.Sample() == s && own.Model() == model && (!adopts || own.Status().Method == method) {
		return test(ctx, own, opts)
	}
	if !adopts {
		return Result{}, fmt.Errorf("a test of the %s copula needs the result of estimate.FitOther or estimate.EvaluateModel for this very sample", fit.Name())
	}
	if s.Dim() != model.Dim() {
		return Result{}, fmt.Errorf("the sample has %d columns, but the fit has dimension %d", s.Dim(), model.Dim())
	}
	adopted, err := adopter.Adopt(ctx, s, method, parallel.Workers(opts.Workers))
	if err != nil {
		return Result{}, err
	}
	result, err := test(ctx, adopted, opts)
	if err == nil && adopted.Quality().Parameters > 0 {
		result.Warning = fmt.Sprintf(
			"the copula was not fitted to this sample, and the test refits it: the p-values are those of the family %s, not of these parameters; "+
				"to test the parameters, pass the result of estimate.Evaluate", fit.Name())
	}
	return result, err
}

func test(ctx context.Context, fit modelfit.Fit, opts Options) (Result, error) {
	opts.Replicates = cmp.Or(opts.Replicates, defaultReplicates)
	tests, err := fit.Test(ctx, resample.Options(opts))
	if err != nil {
		return Result{}, err
	}
	u, warning := fit.Uncertainty(tests.Replicates)
	r := Result{
		Replicates: opts.Replicates, RivalFamily: tests.RivalFamily, Combined: Outcome(tests.Combined),
		Uncertainty: (*estimate.Uncertainty)(u), Warning: warning, SizeWarning: resample.SizeWarning(ctx, fit.Sample(), opts.Replicates),
	}
	if tests.Nodes != nil {
		r.Tree = &TreeResult{Fault: tests.Fault}
		for _, combined := range tests.Nodes {
			r.Tree.Nodes = append(r.Tree.Nodes, Result{Replicates: opts.Replicates, Combined: Outcome(combined)})
		}
	}
	for _, check := range tests.Checks {
		owner := &r
		if check.Node != modelfit.WholeModel {
			owner = &r.Tree.Nodes[check.Node]
		}
		*owner.outcome(check.Name) = Outcome(check.Outcome)
	}
	return r, nil
}

func (r *Result) outcome(name string) *Outcome {
	return map[string]*Outcome{
		"kendall": &r.Kendall, "radial": &r.Radial, "simplex": &r.Simplex, "independence": &r.Independence,
		"rival": &r.Rival, "symmetry": &r.Symmetry, "direction": &r.Direction, "pairs": &r.Pairs,
	}[name]
}
