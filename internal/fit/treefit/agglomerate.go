package treefit

import (
	"maps"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// joinsTried is how many pairs of branches compete for each join, of those whose columns have
// the largest mean |τ|. The likelihood then mends what ties and tails do to τ.
const joinsTried = 3

// agglomerate joins two branches at a time. Each join competes with the nodes that absorb
// either branch or both, which is how a node gets more than two children.
func (l *learner) agglomerate(sample *ranked.Sample) (*branch, error) {
	tops, counts := slices.Clone(l.leaves), sample.Pairs(l.workers)
	tried := map[[2]*branch]*candidate{}
	for len(tops) > 1 {
		var best *candidate
		for _, pair := range strongestPairs(tops, counts) {
			if tried[pair] == nil {
				tried[pair] = l.screen(newCandidate(ordered(pair[:]), nil), math.Inf(1))
			}
			if best == nil || tried[pair].cost < best.cost {
				best = tried[pair]
			}
		}
		pair := best.children
		for _, absorbed := range [][]*branch{pair, pair[:1], pair[1:]} {
			if !slices.ContainsFunc(absorbed, (*branch).isLeaf) {
				if c := l.screen(absorbing(pair, absorbed...), best.total()); c.total() < best.total() {
					best = c
				}
			}
		}
		if best.model == nil {
			return nil, l.unfitted(pair)
		}
		tops = append(slices.DeleteFunc(tops, func(b *branch) bool { return slices.Contains(pair, b) }), l.adopt(best))
		maps.DeleteFunc(tried, func(key [2]*branch, _ *candidate) bool {
			return slices.Contains(pair, key[0]) || slices.Contains(pair, key[1])
		})
	}
	return tops[0], nil
}

// thinned returns every stride-th row of the sample, ranked anew.
func thinned(s *ranked.Sample, stride, workers int) *ranked.Sample {
	if stride == 1 {
		return s
	}
	rows := make([]int32, s.Len()/stride)
	for k := range rows {
		rows[k] = int32(k*stride + stride/2)
	}
	in := s.Subset(rows)
	in.Rule, in.Seed, in.Workers = ranked.Adjust, 0, workers // only its pairs are counted, with the ties that they have
	return ranked.New(in)
}

// tauOf returns τ-b, or 0 if the rows that two columns share say nothing of it.
func tauOf(counts ranked.Pairs) float64 {
	if counts.Concordant == counts.Discordant {
		return 0
	}
	return counts.TauB()
}

// strongestPairs returns up to joinsTried pairs of branches, by the mean |τ| between their columns.
func strongestPairs(tops []*branch, counts [][]ranked.Pairs) (pairs [][2]*branch) {
	var means []float64
	for i, first := range tops {
		for _, second := range tops[:i] {
			mean := 0.0
			for _, a := range first.columns {
				for _, b := range second.columns {
					mean += math.Abs(tauOf(counts[min(a, b)][max(a, b)]))
				}
			}
			mean /= float64(len(first.columns) * len(second.columns))
			if at, _ := slices.BinarySearch(means, -mean); at < joinsTried {
				means, pairs = slices.Insert(means, at, -mean), slices.Insert(pairs, at, [2]*branch{first, second})
			}
		}
	}
	return pairs[:min(len(pairs), joinsTried)]
}
