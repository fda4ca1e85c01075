package treefit

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// A Fit is a tree with what it makes of a sample. It is immutable.
type Fit struct {
	sample         *ranked.Sample
	tree           *tree.Tree
	method         archfit.Method
	logLik, charge float64
	warnings       []string
	unsettled      bool // the search at some node did not converge
	rough          bool
}

var _ modelfit.Fit = (*Fit)(nil)

// Model returns the fitted *tree.Tree.
func (f *Fit) Model() copula.Model { return f.tree }

// Method returns the one asked for, PseudoLikelihood if that was blind, or Fixed.
func (f *Fit) Method() archfit.Method { return f.method }

// Converged is false if the search at some node is known not to have.
func (f *Fit) Converged() bool { return !f.unsettled }

// Rough says that the search ended early, and that the tree is the Rival as its only node.
func (f *Fit) Rough() bool { return f.rough }

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.sample }

// Source returns the draws of the fitted tree.
func (f *Fit) Source() resample.Source { return (*kendalltree.Tree)(f.tree) }

// Status is Rough if the search ended early: the tree is then the Rival as its only node.
func (f *Fit) Status() modelfit.Status {
	return modelfit.Status{Method: f.method, Converged: f.Converged(), Rough: f.rough, Charge: f.charge, Warnings: slices.Clone(f.warnings)}
}

// Uncertainty gives the mean τ and tails their whole range, since they take a simulation
// that no replicate repeats.
func (f *Fit) Uncertainty(replicates resample.Replicates) (*resample.Uncertainty, string) {
	u := replicates.Uncertainty(f.Estimate())
	if u != nil {
		u.TauSE, u.TailLowerSE, u.TailUpperSE = math.Inf(1), math.Inf(1), math.Inf(1)
		u.TauInterval, u.TailLowerInterval, u.TailUpperInterval = [2]float64{-1, 1}, [2]float64{0, 1}, [2]float64{0, 1}
	}
	return u, ""
}

// Warnings concern the fit, not the data.
func (f *Fit) Warnings() []string { return slices.Clone(f.warnings) }

// Estimate returns the nodes' parameters, in the order of the tree's Nodes. Its Dependence is
// the mean, over the pairs of columns, of that of the node at which they meet. That is the
// pair's own only for siblings, and mostly stronger for others.
func (f *Fit) Estimate() resample.Estimate {
	estimate, _ := estimateOf(f.tree.Root())
	return estimate
}

// Quality returns the measures of the fit. With boxes, LogLik has a Monte Carlo error.
func (f *Fit) Quality() resample.Quality {
	q := resample.Quality{Name: "tree", Distance: math.Inf(1), LogLik: f.logLik, HasLogLik: true}
	for _, n := range f.tree.Nodes() {
		if f.method != archfit.Fixed {
			q.Parameters += len(n.Copula.Params())
		}
	}
	return q
}

// Charge returns what the search adds to BIC. A learned structure costs twice the logarithm
// of the number of trees with no more nodes. A node that chose among F families costs up to
// 2·log F, and less if several fit about as well.
func (f *Fit) Charge() float64 { return f.charge }

// Refitters keep the structure and the families.
func (f *Fit) Refitters(ctx context.Context, _, _ int) (func() resample.Refitter, error) {
	return func() resample.Refitter {
		return newRefitter(context.Background(), f.sample, f.tree.Root(), f.method) // a replicate, once begun, is finished
	}, ctx.Err()
}

func describeColumns(sample *ranked.Sample, columns []int) string {
	var names []string
	for _, j := range columns {
		names = append(names, sample.Name(j))
	}
	return strings.Join(names, ", ")
}
