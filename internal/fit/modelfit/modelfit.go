// Package modelfit holds what the estimators of trees and of elliptical copulas share.
package modelfit

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// A Fit is a fitted model whose pairs of columns differ. It is immutable.
type Fit interface {
	resample.Fit
	// Method is the one that was used: Fixed if the model was given.
	Method() archfit.Method
	// Converged is false if a search for parameters is known not to have.
	Converged() bool
	// Rough is true if the fit stopped early, having no hope against a Rival.
	Rough() bool
	// Warnings concern the fit, not the data.
	Warnings() []string
	// Test runs one bootstrap, for all the tests and the standard errors.
	Test(ctx context.Context, opts resample.Options) (Tests, error)
}

// WholeModel is the Node of a check that concerns no single node.
const WholeModel = -1

// A Check is one test of a model.
type Check struct {
	// Name is a word in lower case, such as "radial".
	Name string
	// Node is the index of a tree's node, in the order of tree.Tree.Nodes, or WholeModel.
	Node int
	calibrate.Outcome
}

// Tests are the outcome of one bootstrap.
type Tests struct {
	Checks []Check
	// Deciding is the index of the check behind Combined.
	Deciding int
	Combined calibrate.Outcome
	// Nodes holds the combination of each node's own checks.
	Nodes []calibrate.Outcome
	// WorstPair has the largest residual in the check named "pairs", if there is one.
	WorstPair [2]int
	// Replicates are nil if the model was given.
	Replicates resample.Replicates
}

// An Origin carries a Fit and its sample inside a public result, as archfit.Origin does.
type Origin struct {
	otherFit    Fit
	otherSample *ranked.Sample
}

// NewOrigin returns the carrier of a fit of the sample.
func NewOrigin(fit Fit, sample *ranked.Sample) Origin { return Origin{fit, sample} }

func (o Origin) carriedOther() Origin { return o }

// A Carrier embeds an Origin.
type Carrier interface{ carriedOther() Origin }

// FitOf returns the Fit that a result was made from, and its sample; or nils.
func FitOf(result Carrier) (Fit, *ranked.Sample) {
	o := result.carriedOther()
	return o.otherFit, o.otherSample
}

// Uncertainty returns the spread of a fit's replicates, or nil if they are too few. A tree's
// mean τ and tails take a simulation, which no replicate repeats, so they get their whole range.
func Uncertainty(fit resample.Fit, replicates resample.Replicates) *resample.Uncertainty {
	u := replicates.Uncertainty(fit.Estimate())
	if _, isTree := fit.Model().(*tree.Tree); isTree && u != nil {
		u.TauSE, u.TailLowerSE, u.TailUpperSE = math.Inf(1), math.Inf(1), math.Inf(1)
		u.TauInterval, u.TailLowerInterval, u.TailUpperInterval = [2]float64{-1, 1}, [2]float64{0, 1}, [2]float64{0, 1}
	}
	return u
}
