// Package treefit is the estimator of Kendall trees: their structure, families, parameters
// and tests.
//
// A row with ties, censoring or empty cells is a box, and its likelihood is the mean density
// over the box. That is a product over the nodes, of the mean of each one's density given what
// the box says of its children. Each box carries particles up the tree to estimate those
// means, and a node's parameters maximise their sum directly, on common particles.
package treefit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// The particles of a box. The bias of a log-likelihood falls at least as their inverse, and
// the work grows in proportion, so each job gets what its result can show.
const (
	learningParticles   = 8
	replicateParticles  = 6
	fittingParticles    = 32
	likelihoodParticles = 128
)

// learningRows is the most rows on which a structure and families are chosen, which takes
// hundreds of fits. They give a τ to about 0.007. The parameters are then fitted to all rows.
const learningRows = 10_000

// Options steer an estimator. The zero value learns everything.
type Options struct {
	// Structure is learned if nil. Its nodes with a Copula keep that family and rotation,
	// and bare nodes choose theirs. All parameters are fitted.
	Structure *tree.Node
	// Families are the bases that nodes choose from, with the rotations that suit them.
	// nil means the standard ones.
	Families []generator.Family
	// Method fits the parameters: Kendall, which is the default, or PseudoLikelihood.
	// Structure and families are always chosen by likelihood.
	Method modelfit.Method
	// Rival, if set, ends the search where the simple families and its own show no structure.
	// The fit is then Rough. Any other fit is the same as without it.
	Rival *modelfit.Rival
}

type estimator struct {
	sample *ranked.Sample
	opts   Options
}

// Estimator returns the estimator of a tree for the sample. Its fits are of type *Fit.
func Estimator(sample *ranked.Sample, opts Options) modelfit.Estimator {
	if opts.Method = cmp.Or(opts.Method, modelfit.Kendall); opts.Families == nil {
		opts.Families = generator.Standard()
	}
	return estimator{sample, opts}
}

func (e estimator) check() error {
	switch {
	case e.opts.Method != modelfit.Kendall && e.opts.Method != modelfit.PseudoLikelihood:
		return fmt.Errorf("the method %q cannot fit a tree; use kendall or mpl", e.opts.Method)
	case len(e.opts.Families) == 0:
		return errors.New("there are no families for the tree's nodes")
	case e.opts.Structure == nil:
		return nil
	}
	if err := e.opts.Structure.Check(); err != nil {
		return err
	}
	if leaves := len(e.opts.Structure.Columns()); leaves != e.sample.Dim() {
		return fmt.Errorf("the sample has %d columns, but the tree has %d", e.sample.Dim(), leaves)
	}
	return nil
}

func (e estimator) Fit(ctx context.Context, workers int) (modelfit.Fit, error) {
	if err := e.check(); err != nil {
		return nil, err
	}
	chosen, isRival, err := e.choose(ctx, workers)
	if err != nil {
		return nil, err
	}
	if isRival {
		return e.rivalAsTree(chosen)
	}
	f := &Fit{sample: e.sample, status: modelfit.Status{Method: e.opts.Method, Charge: chosen.charge}}
	root := f.fitParameters(ctx, chosen.node())
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if f.tree, err = tree.New(root); err != nil {
		return nil, err
	}
	if f.logLik, err = logLik(ctx, e.sample, root, workers); err != nil {
		return nil, err
	}
	return f, nil
}

// choose returns the structure and the families, and whether they are just the rival.
func (e estimator) choose(ctx context.Context, workers int) (root *branch, isRival bool, err error) {
	n := e.sample.Len()
	stride := (n + learningRows - 1) / learningRows
	rows := layOutEvery(stride, e.sample, 0, n, learningParticles, e.sample.Seed())
	l := learner{chooser: chooser{rows, ctx, e.opts.Families, workers}}
	if e.opts.Structure != nil {
		root, err = l.follow(*e.opts.Structure)
		return root, false, err
	}
	if root, err = l.agglomerate(thinned(e.sample, stride, workers)); err != nil {
		return nil, false, err
	}
	if flat := l.concede(root, e.opts.Rival); flat != nil {
		return flat, true, ctx.Err()
	}
	root, err = l.refine(root)
	return root, false, err
}

// fitParameters fits the chosen tree by the fit's method, or by likelihood where that is uninformative.
func (f *Fit) fitParameters(ctx context.Context, chosen tree.Node) tree.Node {
	rows := newLayout(f.sample, 0, f.sample.Len(), fittingParticles, f.sample.Seed())
	r := newRefitter(ctx, f.sample, chosen, f.status.Method)
	var root *branch
	if f.status.Method == modelfit.Kendall {
		hidden := "ties, censoring or empty cells hide the values of the tree's nodes"
		if rows.boxes == 0 {
			switch root, hidden = r.fit(rows), ""; {
			case slices.ContainsFunc(r.nodes, func(n refitted) bool { return n.crowded }):
				hidden = "at a node, over 80% of the rows have no row below them, which hides the dependence"
			case !numeric.Finite(root.logLik):
				hidden = "the Kendall distance gives a node a support that leaves out some rows"
			}
		}
		if hidden != "" {
			f.status.Method, r.method = modelfit.PseudoLikelihood, modelfit.PseudoLikelihood
			f.status.Warnings = append(f.status.Warnings, "tree: "+hidden+", so it was fitted by pseudo-likelihood")
		}
	}
	if f.status.Method == modelfit.PseudoLikelihood {
		root = r.fit(rows)
	}
	f.status.Converged = true
	for _, n := range r.nodes {
		if n.unsettled {
			f.status.Converged = false
			f.status.Warnings = append(f.status.Warnings, "tree: the search did not converge at the node over "+describeColumns(f.sample, n.columns))
		}
		if slices.ContainsFunc(n.edges, func(e search.Edge) bool { return e != search.Inside }) {
			f.status.Warnings = append(f.status.Warnings, fmt.Sprintf("tree: the node %v over %s is at an end of its family's range, where standard errors are rough",
				n.model, describeColumns(f.sample, n.columns)))
		}
	}
	return root.node()
}

// Evaluate measures how well a given tree of the sample's dimension fits.
func Evaluate(ctx context.Context, sample *ranked.Sample, t *tree.Tree, workers int) (*Fit, error) {
	value, err := logLik(ctx, sample, t.Root(), workers)
	if err != nil {
		return nil, err
	}
	return &Fit{sample: sample, tree: t, logLik: value, status: modelfit.Status{Method: modelfit.Fixed, Converged: true}}, nil
}
