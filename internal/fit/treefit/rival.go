package treefit

import (
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/tree"
)

// concede returns the rival as one node if an agglomerated tree shrinks to that, or else nil.
// Its nodes choose among the simple families and the rival's. So the flat model has no family
// that they lack, and their choice is charged less than in the whole search.
func (l learner) concede(root *branch, rival *modelfit.Rival) *branch {
	if rival == nil || !rival.Copula.HasDensity() {
		return nil
	}
	own := rival.Copula.Family().Base.Name
	isOwn := func(base generator.Family) bool { return base.Name == own }
	if !slices.ContainsFunc(l.bases, isOwn) {
		return nil
	}
	l.bases = slices.DeleteFunc(slices.Clone(l.bases), func(base generator.Family) bool {
		simple, _ := isSimple(copula.Family{Base: base}, len(l.leaves))
		return !simple && !isOwn(base)
	})
	if root.countNodes() > 1 {
		var err error
		if root, err = l.refine(root); err != nil || root.countNodes() > 1 {
			return nil
		}
	}
	return &branch{children: l.leaves, model: rival.Copula, charge: root.charge}
}

// rivalAsTree returns the rough fit whose only node is the rival.
func (e estimator) rivalAsTree(flat *branch) (modelfit.Fit, error) {
	t, err := tree.New(flat.node())
	if err != nil {
		return nil, err
	}
	f := &Fit{sample: e.sample, tree: t, logLik: e.opts.Rival.Quality.LogLik}
	f.status = modelfit.Status{Method: e.opts.Method, Converged: !e.opts.Rival.Unconverged, Rough: true, Charge: flat.charge}
	if e.sample.Incomplete() { // as its refitters need
		f.status.Method = modelfit.PseudoLikelihood
	}
	return f, nil
}
