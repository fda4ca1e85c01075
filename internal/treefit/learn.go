package treefit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/tree"
)

// A learner finds a tree's structure and families. It minimises BIC plus the charges.
type learner struct {
	chooser
	// A choice among m things costs 2·log m, which is what BIC makes of an even prior.
	familyCharge, nodeCharge float64
}

func newLearner(ch chooser) *learner {
	d, families := float64(len(ch.leaves)), 0
	for _, base := range ch.bases {
		if families++; base.SymmetricTo < 2 {
			families++ // its rotation
		}
	}
	return &learner{ch, 2 * math.Log(float64(families)), 2 * math.Log(d*(d-1)/2)}
}

// below returns the cost of a candidate apart from its own BIC.
func (l *learner) below(c *candidate) float64 {
	cost := l.familyCharge
	for _, child := range c.children {
		if !child.isLeaf() {
			cost += child.cost + l.nodeCharge
		}
	}
	return cost
}

func (l *learner) total(c *candidate) float64 { return c.cost + l.below(c) }

// screen fits a candidate with the simplest families, which suffice to compare structures.
// rival is the total cost to beat.
func (l *learner) screen(c *candidate, rival float64) *candidate {
	simple, _ := simplest(l.families(c.children), len(c.children))
	l.choose(c, simple, rival-l.below(c))
	return c
}

// absorbing returns the candidate in which some of the children give way to their own.
func absorbing(children []*branch, absorbed ...*branch) *candidate {
	var members []*branch
	for _, child := range children {
		if slices.Contains(absorbed, child) {
			members = append(members, child.children...)
		} else {
			members = append(members, child)
		}
	}
	return newCandidate(ordered(members), absorbed[0])
}

func ordered(branches []*branch) []*branch {
	return slices.SortedFunc(slices.Values(branches), func(a, b *branch) int { return a.columns[0] - b.columns[0] })
}

// learn returns the best tree that it finds, or the flat one if that is better.
func (l *learner) learn(sample *ranked.Sample) (*branch, error) {
	root, err := l.agglomerate(sample)
	if err == nil {
		root, err = l.prune(root)
	}
	if err != nil || len(root.children) == len(l.leaves) {
		return root, err
	}
	flat := newCandidate(l.leaves, root)
	if l.choose(flat, l.families(l.leaves), root.cost-l.below(flat)); l.total(flat) < root.cost {
		return l.adopt(flat, l.total(flat)), nil
	}
	return root, nil
}

// joinsTried is how many pairs of branches compete for each join, of those whose columns have
// the largest mean |τ|. The likelihood then mends what ties and tails do to τ.
const joinsTried = 3

// agglomerate joins two branches at a time. Each join competes with the nodes that absorb
// either branch or both, which is how a node gets more than two children.
func (l *learner) agglomerate(sample *ranked.Sample) (*branch, error) {
	tops, strength := slices.Clone(l.leaves), absoluteTaus(sample, l.workers)
	tried := map[[2]*branch]*candidate{}
	for len(tops) > 1 {
		var best *candidate
		for _, pair := range strongestPairs(tops, strength) {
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
				if c := l.screen(absorbing(pair, absorbed...), l.total(best)); l.total(c) < l.total(best) {
					best = c
				}
			}
		}
		if best.model == nil {
			return nil, l.unfitted(pair)
		}
		tops = append(slices.DeleteFunc(tops, func(b *branch) bool { return slices.Contains(pair, b) }), l.adopt(best, l.total(best)))
		for key := range tried {
			if slices.Contains(pair, key[0]) || slices.Contains(pair, key[1]) {
				delete(tried, key)
			}
		}
	}
	return tops[0], nil
}

func absoluteTaus(sample *ranked.Sample, workers int) [][]float64 {
	taus := scratch.Grid[float64](sample.Dim(), sample.Dim())
	for a, row := range sample.Pairs(workers) {
		for b := a + 1; b < len(row); b++ {
			taus[a][b] = math.Abs(tauOf(row[b]))
			taus[b][a] = taus[a][b]
		}
	}
	return taus
}

// tauOf returns τ-b, or 0 if the rows that two columns share say nothing of it.
func tauOf(counts ranked.Pairs) float64 {
	if counts.Concordant == counts.Discordant {
		return 0
	}
	return counts.TauB()
}

// strongestPairs returns up to joinsTried pairs of branches, by the mean strength between their columns.
func strongestPairs(tops []*branch, strength [][]float64) (pairs [][2]*branch) {
	var means []float64
	for i, first := range tops {
		for _, second := range tops[:i] {
			mean := 0.0
			for _, a := range first.columns {
				for _, b := range second.columns {
					mean += strength[a][b]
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

// prune gives each node the best of all families, from the leaves up, and lets it absorb each
// child that the data cannot tell apart from it.
func (l *learner) prune(b *branch) (*branch, error) {
	if b.isLeaf() {
		return b, nil
	}
	children := make([]*branch, len(b.children))
	for j, child := range b.children {
		var err error
		if children[j], err = l.prune(child); err != nil {
			return nil, err
		}
	}
	best := newCandidate(children, b)
	best.model = b.model
	l.choose(best, l.families(children), math.Inf(1))
	for _, child := range children {
		if child.isLeaf() {
			continue
		}
		c := absorbing(best.children, child)
		if l.choose(c, l.families(c.children), l.total(best)-l.below(c)); l.total(c) < l.total(best) {
			best = c
		}
	}
	if best.model == nil {
		return nil, l.unfitted(children)
	}
	return l.adopt(best, l.total(best)), nil
}

// follow fits a given structure. It returns the number of nodes that chose their family.
func (l *learner) follow(n tree.Node) (b *branch, choices int, err error) {
	if len(n.Children) == 0 {
		return l.leaves[n.Column], 0, nil
	}
	c := newCandidate(make([]*branch, len(n.Children)), nil)
	for j, child := range n.Children {
		var more int
		if c.children[j], more, err = l.follow(child); err != nil {
			return nil, 0, err
		}
		choices += more
	}
	if n.Copula != nil {
		l.choose(c, []copula.Family{n.Copula.Family()}, math.Inf(1))
	} else {
		l.choose(c, l.families(c.children), math.Inf(1))
		choices++
	}
	if c.model == nil {
		return nil, 0, l.unfitted(c.children)
	}
	return l.adopt(c, l.total(c)), choices, nil
}

// unfitted says why the branches have no node over them.
func (l *learner) unfitted(children []*branch) error {
	var bare tree.Node
	for _, column := range columnsOf(children) {
		bare.Children = append(bare.Children, tree.Node{Column: column})
	}
	return cmp.Or(l.ctx.Err(), fmt.Errorf("no family of the node over the columns %s has a member whose density allows every row; try other families", bare.Format(nil)))
}

// charge returns what the search for a learned branch has cost.
func (l *learner) charge(b *branch) float64 {
	total := l.familyCharge
	for _, child := range b.children {
		if !child.isLeaf() {
			total += l.nodeCharge + l.charge(child)
		}
	}
	return total
}
