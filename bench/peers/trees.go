package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/treefit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/tree"
)

const (
	groupColumns = 5
	// rootTheta gives τ = 0.2 between the groups, against 0.5 within them.
	rootTheta = 1.25
)

// treeJobs compare times only: HAC fits a nested Archimedean copula, which is another model.
func treeJobs(n int) (jobs []job) {
	for _, d := range []int{10, 20, 50} {
		jobs = append(jobs, job{
			name: fmt.Sprintf("tree-%d", d), title: "Learn a tree over all default families, against one family, " + shape(n, d),
			target: 10, request: newRequest("tree", "gumbel", n, d),
			prepare: func(ctx context.Context) (*mat.Dense, error) { return drawGroups(ctx, n, d) },
			fitcop:  onRanks(learnGroups),
		})
	}
	return jobs
}

// drawGroups draws a tree whose nodes are all Gumbel's, the family that the peer is told.
func drawGroups(ctx context.Context, n, d int) (*mat.Dense, error) {
	inner, err := copula.New("gumbel", []float64{thetas["gumbel"]}, groupColumns)
	if err != nil {
		return nil, err
	}
	root := tree.Node{Children: make([]tree.Node, d/groupColumns)}
	for column := range d {
		group := &root.Children[column/groupColumns]
		group.Copula, group.Children = inner, append(group.Children, tree.Node{Column: column})
	}
	if root.Copula, err = copula.New("gumbel", []float64{rootTheta}, len(root.Children)); err != nil {
		return nil, err
	}
	model, err := tree.New(root)
	if err != nil {
		return nil, err
	}
	return model.Sample(ctx, n, copula.SampleOptions{Seed: seed})
}

func learnGroups(ctx context.Context, sample *pseudoobs.Sample) ([]float64, error) {
	fit, err := treefit.Estimator((*ranked.Sample)(sample), treefit.Options{}).Fit(ctx, 0)
	if err != nil {
		return nil, err
	}
	model := fit.Model().(*tree.Tree)
	nodes, want := len(model.Nodes()), 1+model.Dim()/groupColumns
	if nodes != want {
		return nil, fmt.Errorf("the tree %v should have %d nodes", model, want)
	}
	return []float64{float64(nodes)}, nil
}
