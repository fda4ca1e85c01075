package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/fit/treefit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

const treeRows = 500

// A treeDesign is a true tree with a name.
type treeDesign struct {
	name string
	root tree.Node
}

func joined(name string, tau float64, children ...tree.Node) tree.Node {
	return tree.Node{Copula: atTau(name, tau, len(children)), Children: children}
}

// leaves returns the columns from first to last, counted from 1.
func leaves(first, last int) []tree.Node {
	return lists.Map(lists.Indices[int](last)[first-1:], func(j int) tree.Node { return tree.Node{Column: j} })
}

func treeDesigns() (sectors, binary, flat treeDesign) {
	return treeDesign{"Sectors", joined("gumbel", 0.2,
			joined("clayton", 0.4, leaves(1, 3)...), joined("gumbel", 0.5, leaves(4, 6)...), joined("frank", 0.6, leaves(7, 10)...))},
		treeDesign{"Binary", joined("clayton", 0.2,
			joined("gumbel", 0.6, leaves(1, 2)...), joined("frank", 0.35, tree.Node{Column: 2}, joined("clayton", 0.6, leaves(4, 5)...)))},
		treeDesign{"Flat", joined("gumbel", 0.4, leaves(1, 6)...)}
}

// source returns the design's draws, with 70% zeros in its first columns.
func (d treeDesign) source(zeroColumns int) source {
	model := must(tree.New(d.root))
	return func(n int, seed uint64) *mat.Dense {
		u := from(model)(n, seed)
		u.Apply(func(_, j int, value float64) float64 {
			if j < zeroColumns {
				value, _ = manyZeros.record(value, nil)
			}
			return value
		}, u)
		return u
	}
}

func fitTree(draw source, t treatment, seed uint64, structure *tree.Node) *treefit.Fit {
	sample := (*ranked.Sample)(observe(draw, treeRows, t, seed))
	return must(treefit.Estimator(sample, treefit.Options{Structure: structure}).Fit(context.Background(), 1)).(*treefit.Fit)
}

// sameStructure reports whether two trees, whose children are in order, join the same columns.
func sameStructure(a, b tree.Node) bool {
	return a.Column == b.Column && slices.EqualFunc(a.Children, b.Children, sameStructure)
}

func trees(s study) {
	s.treeRecovery()
	s.treeBias()
	s.treeSize()
}

func (s study) treeRecovery() {
	count := s.samples(200)
	s.heading(fmt.Sprintf("Share of %d samples in which the structure is found exactly (n = %d)", count, treeRows), "Measure", "Tree", "Data", "Share")
	row := func(d treeDesign, name string, draw source, t treatment) {
		s.rowOfMeans([]string{"found", d.name, name}, count, func(seed uint64) []float64 {
			return []float64{indicator(sameStructure(fitTree(draw, t, seed, nil).Model().(*tree.Tree).Root(), d.root))}
		})
	}
	sectors, binary, flat := treeDesigns()
	for _, t := range []treatment{untied, someZeros} {
		for _, d := range []treeDesign{sectors, binary, flat} {
			row(d, t.name, d.source(0), t)
		}
	}
	row(flat, "70% zeros in half the columns", flat.source(3), untied)
}

// bare returns the structure without its copulas.
func bare(n tree.Node) tree.Node {
	return tree.Node{Column: n.Column, Children: lists.Map(n.Children, bare)}
}

func (s study) treeBias() {
	count := s.samples(100)
	s.heading(fmt.Sprintf("The largest bias of a node's τ in %d samples, given the structure (n = %d)", count, treeRows),
		"Measure", "Tree", "Data", "Families given", "Families chosen")
	sectors, binary, flat := treeDesigns()
	for _, t := range []treatment{someZeros, censored} {
		for _, d := range []treeDesign{sectors, binary, flat} {
			labels, draw, truth := []string{"bias", d.name, t.name}, d.source(0), must(tree.New(d.root)).Nodes()
			if !s.wants(labels) {
				continue
			}
			var largest []float64
			for _, structure := range []tree.Node{d.root, bare(d.root)} {
				biases := s.means(count, func(seed uint64) (errors []float64) {
					for i, node := range fitTree(draw, t, seed, &structure).Model().(*tree.Tree).Nodes() {
						errors = append(errors, node.Copula.Tau()-truth[i].Copula.Tau())
					}
					return errors
				})
				largest = append(largest, slices.MaxFunc(biases, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) }))
			}
			s.row(labels, "%+.3f", largest...)
		}
	}
}

// treeReplicates make a p-value of 0.05 possible exactly.
const treeReplicates = 99

func (s study) treeSize() {
	count := s.samples(400)
	s.heading(fmt.Sprintf("Size at 5%% in %d samples, given the families (n = %d, %d replicates), and coverage of the parameters' 95%% intervals", count, treeRows, treeReplicates),
		"Measure", "Tree", "Data", "Combined", "Pairs", "Coverage")
	sectors, binary, _ := treeDesigns()
	row := func(d treeDesign, t treatment) {
		labels, draw, truth := []string{"size", d.name, t.name}, d.source(0), must(tree.New(d.root)).Nodes()
		s.rowOfMeans(labels, count, func(seed uint64) []float64 {
			fitted, covered := fitTree(draw, t, seed, &d.root), 0.0
			tests := must(fitted.Test(context.Background(), resample.Options{Replicates: treeReplicates, Seed: seed, Workers: 1}))
			for i, interval := range tests.Replicates.Uncertainty(fitted.Estimate()).ParamInterval {
				covered += holds(interval, truth[i].Copula.Params()[0]) / float64(len(truth))
			}
			return []float64{indicator(tests.Combined.P <= 0.05), indicator(tests.Checks[len(tests.Checks)-1].P <= 0.05), covered}
		})
	}
	row(sectors, untied)
	for _, t := range []treatment{untied, someZeros, censored} {
		row(binary, t)
	}
}
