package treefit

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// refitTolerance is the last step of a search, in coordinates. The error left is far smaller.
const refitTolerance = 1e-3

// A refitter fits the parameters of a tree whose structure and families are given: node by
// node from the leaves up, each to the columns under it. It belongs to one goroutine.
type refitter struct {
	ctx    context.Context
	start  tree.Node
	method modelfit.Method
	curve  *archfit.KendallCurve
	// curveRows is the size of the samples that the curve is made for.
	curveRows int
	sorter    dominance.Sorter

	// Of the last sample:
	*layout
	sample *ranked.Sample
	nodes  []refitted // in pre-order
}

// A refitted node holds what its tests need.
type refitted struct {
	*branch
	view *view
	kept []int32
	tau  float64
	// crowded says that the Kendall distance was uninformative.
	crowded bool
	edges   []search.Edge
	// unsettled says that the search did not converge, or that a parameter ran off to infinity.
	unsettled bool
}

func newRefitter(ctx context.Context, sample *ranked.Sample, start tree.Node, method modelfit.Method) *refitter {
	return &refitter{ctx: ctx, start: start, method: method, curve: archfit.NewKendallCurve(sample), curveRows: sample.Len()}
}

// Refit counts a replicate that ends on a boundary, or does not settle, as it is.
func (r *refitter) Refit(sample *ranked.Sample, rng *random.Stream) resample.Estimate {
	if r.sample = sample; sample.Len() != r.curveRows {
		r.curve, r.curveRows = archfit.NewKendallCurve(sample), sample.Len()
	}
	estimate, taus := estimateOf(r.fit(newLayout(sample, 0, sample.Len(), replicateParticles, rng.Seed())).node())
	for k, tau := range taus {
		r.nodes[k].tau = tau
	}
	return estimate
}

func (r *refitter) fit(l *layout) *branch {
	r.layout, r.nodes = l, r.nodes[:0]
	return r.fitNode(r.start)
}

func (r *refitter) fitNode(n tree.Node) *branch {
	if len(n.Children) == 0 {
		return r.leaves[n.Column]
	}
	index, children := len(r.nodes), make([]*branch, len(n.Children))
	r.nodes = append(r.nodes, refitted{})
	for j, child := range n.Children {
		children[j] = r.fitNode(child)
	}
	g, model := r.propose(children, n.Copula), n.Copula
	node := &r.nodes[index]
	node.view = g.whole(model.Family().Rotation)
	if r.method != modelfit.Fixed && len(model.Params()) > 0 {
		model = r.search(node, model)
	}
	node.branch, node.kept = g.join(node.view, model)
	return node.branch
}

// search returns the best member of the start's family, or the start if it finds none.
func (r *refitter) search(node *refitted, start *copula.Copula) *copula.Copula {
	node.unsettled = true
	m, err := archfit.NewMember(r.ctx, start.Family().Base, start.Dim())
	if err != nil {
		return start
	}
	var best search.Optimum
	if at := m.Coords(start.Params()); r.method == modelfit.Kendall {
		r.count(node.view, lists.Indices[int32](r.rows()))
		r.curve.Finish()
		best, node.crowded = m.Descend(r.curve.Objective(m), at, refitTolerance, numeric.DefaultIterations), r.curve.Crowded(start.Dim())
	} else {
		objective := m.NegativeLogLik(node.view.logLik)
		best = localMLE(m, search.Optimum{At: at, Value: objective.Value(at)}, objective, math.Inf(1))
	}
	model, err := start.Family().New(m.Params(best.At), start.Dim())
	if err != nil || !numeric.Finite(best.Value) || !model.HasDensity() {
		return start
	}
	node.edges = m.Edges(best.At)
	node.unsettled = !best.Converged || slices.Contains(node.edges, search.Unbounded)
	return model
}

// count adds some entries of a view to the Kendall curve, one for each row.
func (r *refitter) count(v *view, entries []int32) {
	arena := scratch.Get()
	defer arena.Release()
	ranks, values, distinct := scratch.Grid[int32](len(v.index), len(entries)), arena.Floats(len(entries)), true
	for j, index := range v.index {
		for i, entry := range entries {
			ranks[j][i] = index[entry]
		}
		vmath.Gather(values, v.logU, ranks[j])
		distinct = !r.sorter.Ranks(ranks[j], values) && distinct
	}
	r.curve.Add(ranks, distinct)
}

// estimateOf returns the nodes' parameters in pre-order, and the mean over the pairs of
// columns of the dependence of the node at which they meet. It also gives each node's τ.
func estimateOf(root tree.Node) (e resample.Estimate, taus []float64) {
	d := len(root.Columns())
	var visit func(n tree.Node) (leaves int)
	visit = func(n tree.Node) (leaves int) {
		if len(n.Children) == 0 {
			return 1
		}
		own, _ := n.Copula.Pair(0, 1) // every copula has these columns
		e.Params, taus = append(e.Params, n.Copula.Params()...), append(taus, own.Tau)
		pairs := 0
		for _, child := range n.Children {
			size := visit(child)
			pairs, leaves = pairs+leaves*size, leaves+size
		}
		share := float64(pairs) / float64(d*(d-1)/2)
		e.Tau, e.TailLower, e.TailUpper = e.Tau+share*own.Tau, e.TailLower+share*own.TailLower, e.TailUpper+share*own.TailUpper
		return leaves
	}
	visit(root)
	return e, taus
}
