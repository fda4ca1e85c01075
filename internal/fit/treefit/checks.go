package treefit

import (
	"context"
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/check/moments"
	"github.com/fitcop/fitcop/internal/check/split"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/radius"
)

const (
	// pairsSharePerNode gives the check of the pairs a third of the level. It alone sees a
	// wrong structure whose nodes each fit.
	pairsSharePerNode = 3
	// completions is how many of a box's particles the checks of a node average over.
	completions = 2
)

// A nodeTable holds what one node's checks need of each sample. The data is row 0.
type nodeTable struct {
	layout    *moments.Layout
	distances *resample.Distances
	taus      []float64
	moments   [][]float64
	models    []*copula.Copula
}

// Test runs one bootstrap, in which the structure and the families stay and the parameters
// are fitted again. The data is treated as one more replicate.
func (f *Fit) Test(ctx context.Context, opts resample.Options) (modelfit.Tests, error) {
	boot, err := resample.NewBootstrap(ctx, f.sample, f, opts)
	if err != nil {
		return modelfit.Tests{}, err
	}
	rows := boot.Blocks() + opts.Replicates
	pairs := newPairTable(rows, f.sample.Dim())
	var nodes []nodeTable
	for _, n := range f.tree.Nodes() {
		layout := moments.NewLayout(len(n.Children))
		nodes = append(nodes, nodeTable{
			layout, boot.NewDistances(rows), make([]float64, rows), scratch.Grid[float64](rows, layout.Size), make([]*copula.Copula, rows),
		})
	}
	recordFrom := func(first int) resample.Visitor {
		return func(_, i int, own resample.Refitter, _ resample.Estimate) {
			r := own.(*refitter)
			pairs.measure(pairs.taus[first+i], r.sample)
			for k := range nodes {
				r.measure(r.nodes[k], &nodes[k], first+i)
			}
		}
	}
	if err := boot.Observed(ctx, recordFrom(0)); err != nil {
		return modelfit.Tests{}, err
	}
	replicates, err := boot.Run(ctx, recordFrom(boot.Blocks()))
	if err == nil && f.status.Method != modelfit.Fixed {
		err = pairs.subtractFits(ctx, f, nodes, boot.Simulator())
	}
	if err != nil {
		return modelfit.Tests{}, err
	}
	pairs.taus = boot.Pool(pairs.taus)
	for k := range nodes {
		nodes[k].moments = boot.Pool(nodes[k].moments)
	}
	tests, err := combine(nodes, pairs)
	if err != nil {
		return modelfit.Tests{}, err
	}
	if tests.Fault = f.fault(tests); f.status.Method != modelfit.Fixed {
		tests.Replicates = boot.Rescaled(replicates)
	}
	return tests, nil
}

// mostNamed is how many of a node's columns a sentence names.
const mostNamed = 6

func (f *Fit) fault(tests modelfit.Tests) string {
	s, check := f.sample, tests.Checks[tests.Deciding]
	if check.Node == modelfit.WholeModel {
		return fmt.Sprintf("its τ of %s and %s is not the data's", s.Name(tests.WorstPair[0]), s.Name(tests.WorstPair[1]))
	}
	node := f.tree.Nodes()[check.Node]
	names := lists.Map(node.Columns(), s.Name)
	if len(names) > mostNamed {
		names = append(names[:mostNamed-1], fmt.Sprintf("%d more", len(names)-mostNamed+1))
	}
	return fmt.Sprintf("node %d, the %s over %s, fails the %s test", check.Node+1, node.Copula.Family().Name(), strings.Join(names, ", "), check.Name)
}

// measure fills a row of the table from a node of the last sample.
func (r *refitter) measure(n refitted, table *nodeTable, row int) {
	var meter moments.Meter
	meter.Start(table.layout, table.moments[row])
	g, entries := linkOf(n.model).G, lists.Indices[int32](r.rows())
	for particle := range min(completions, r.particles) {
		copy(entries[r.points:], n.kept[r.entry(0, particle):])
		r.count(n.view, entries)
		for lo := 0; lo < len(entries); lo += scratch.Block {
			arena, block := scratch.Get(), entries[lo:min(lo+scratch.Block, len(entries))]
			v, logR, z := arena.Rows(len(n.children), len(block)), arena.Floats(len(block)), arena.Floats(len(block))
			for j, index := range n.view.index {
				for i, entry := range block {
					z[i] = n.view.logU[index[entry]]
				}
				g.LogInverse(v[j], z)
			}
			split.Separate(logR, v)
			radius.Survival(g, z, logR)
			meter.Block(z, v)
			arena.Release()
		}
	}
	meter.Finish()
	r.curve.Finish()
	table.distances.Record(row, r.curve.Distance(g), r.curve.Residual)
	table.taus[row], table.models[row] = n.tau, n.model
}

func combine(nodes []nodeTable, pairs *pairTable) (tests modelfit.Tests, err error) {
	var values [][]float64
	var shares []float64
	for k, n := range nodes {
		own := archfit.SplitStatistics(n.distances, n.moments, n.layout)
		result, err := calibrate.Combine(own, archfit.SplitShares)
		if err != nil {
			return modelfit.Tests{}, err
		}
		for _, name := range archfit.SplitChecks {
			tests.Checks = append(tests.Checks, modelfit.Check{Name: name, Node: k})
		}
		values, shares, tests.Nodes = append(values, own...), append(shares, archfit.SplitShares...), append(tests.Nodes, result.Combined)
	}
	largest, worst := pairs.largestResiduals()
	tests.Checks = append(tests.Checks, modelfit.Check{Name: "pairs", Node: modelfit.WholeModel})
	result, err := calibrate.Combine(append(values, largest), append(shares, float64(pairsSharePerNode*len(nodes))))
	if err != nil {
		return modelfit.Tests{}, err
	}
	for i, outcome := range result.Outcomes {
		tests.Checks[i].Outcome = outcome
	}
	tests.Deciding, tests.Combined, tests.WorstPair = result.Deciding, result.Combined, worst
	return tests, nil
}
