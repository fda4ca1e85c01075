package treefit

import (
	"context"
	"math"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// A Fit is a tree with what it makes of a sample. It is immutable.
type Fit struct {
	sample *ranked.Sample
	tree   *tree.Tree
	logLik float64
	status modelfit.Status
}

var _ modelfit.Fit = (*Fit)(nil)

// Model returns the fitted *tree.Tree.
func (f *Fit) Model() copula.Model { return f.tree }

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.sample }

// Source returns the draws of the fitted tree.
func (f *Fit) Source() resample.Source { return (*kendalltree.Tree)(f.tree) }

// Status is Rough if the search ended early: the tree is then the Rival as its only node.
// The Charge of a learned structure is twice the logarithm of the number of trees with no
// more nodes. A node that chose among F families adds up to 2·log F, and less if several fit
// about as well.
func (f *Fit) Status() modelfit.Status { return f.status }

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
		if f.status.Method != modelfit.Fixed {
			q.Parameters += len(n.Copula.Params())
		}
	}
	return q
}

// Refitters keep the structure and the families.
func (f *Fit) Refitters(ctx context.Context, _, _ int) (func() resample.Refitter, error) {
	return func() resample.Refitter {
		return newRefitter(context.Background(), f.sample, f.tree.Root(), f.status.Method) // a replicate, once begun, is finished
	}, ctx.Err()
}

func describeColumns(sample *ranked.Sample, columns []int) string {
	return strings.Join(lists.Map(columns, sample.Name), ", ")
}
