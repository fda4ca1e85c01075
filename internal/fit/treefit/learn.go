package treefit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/tree"
)

// A learner finds a tree's structure and families. It minimises BIC plus the charges.
type learner struct {
	chooser
	nodes int // in the tree so far
	// sizeCharges has what a structure costs, by its number of nodes.
	sizeCharges []float64
}

// sizeCharges returns, by m, twice the logarithm of the number of trees on d columns with at
// most m nodes: BIC's price of one choice among them. Those with exactly m number
//
//	N(d, m) = m·N(d − 1, m) + (d + m − 2)·N(d − 1, m − 1),
//
// as the last column joins a node, or a new one on an edge.
func sizeCharges(d int) []float64 {
	logN := slices.Repeat([]float64{math.Inf(-1)}, d)
	logN[1] = 0
	for columns := 3; columns <= d; columns++ {
		for m := columns - 1; m > 1; m-- {
			logN[m] = numeric.LogAddExp(logN[m]+math.Log(float64(m)), logN[m-1]+math.Log(float64(columns+m-2)))
		}
	}
	charges, logSum := make([]float64, d), math.Inf(-1)
	for m := 1; m < d; m++ {
		logSum = numeric.LogAddExp(logSum, logN[m])
		charges[m] = 2 * logSum
	}
	return charges
}

// below returns the cost of a candidate's children.
func (c *candidate) below() float64 {
	return lists.Sum(c.children, func(child *branch) float64 { return child.cost })
}

func (c *candidate) total() float64 { return c.cost + c.charge + c.below() }

// adopt turns a fitted candidate into a branch.
func (l *learner) adopt(c *candidate) *branch {
	g := l.propose(c.children, c.model)
	b, _ := g.join(g.whole(c.model.Family().Rotation), c.model)
	b.cost, b.charge, b.starts = c.total(), c.charge, c.starts
	for _, child := range c.children {
		b.charge += child.charge
	}
	return b
}

// screen fits a candidate with the simplest families, which suffice to compare structures.
// toBeat is a total cost.
func (l *learner) screen(c *candidate, toBeat float64) *candidate {
	simple, _ := simplest(l.families(c.children), len(c.children))
	l.choose(c, simple, toBeat-c.below())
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
	return newCandidate(ordered(members), absorbed[0].starts)
}

func ordered(branches []*branch) []*branch {
	return slices.SortedFunc(slices.Values(branches), func(a, b *branch) int { return a.columns[0] - b.columns[0] })
}

// refine returns the best tree that it finds from an agglomerated one, or the flat one if
// that is better.
func (l *learner) refine(root *branch) (_ *branch, err error) {
	// A node too many can be absorbed later, but a merged one is never split. So the nodes are
	// charged only when all families have had their turn.
	l.nodes, l.sizeCharges = root.countNodes(), sizeCharges(len(l.leaves))
	if root, err = l.prune(root); err != nil || l.nodes == 1 {
		return root, err
	}
	root.charge += l.sizeCharges[l.nodes]
	flat, toBeat := newCandidate(l.leaves, root.starts), root.cost+l.sizeCharges[l.nodes]
	if l.choose(flat, l.families(l.leaves), toBeat); flat.total() < toBeat {
		return l.adopt(flat), nil
	}
	return root, nil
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
	best := newCandidate(children, b.starts)
	best.model = b.model
	l.choose(best, l.families(children), math.Inf(1))
	for waiting := slices.Clone(children); len(waiting) > 0; waiting = waiting[1:] {
		child := waiting[0]
		if child.isLeaf() {
			continue
		}
		c, toBeat := absorbing(best.children, child), best.total()+l.sizeCharges[l.nodes]-l.sizeCharges[l.nodes-1]
		if l.choose(c, l.families(c.children), toBeat-c.below()); c.total() < toBeat {
			l.nodes--
			best, waiting = c, append(waiting, child.children...)
		}
	}
	if best.model == nil {
		return nil, l.unfitted(children)
	}
	return l.adopt(best), nil
}

// follow fits a given structure.
func (l *learner) follow(n tree.Node) (b *branch, err error) {
	if len(n.Children) == 0 {
		return l.leaves[n.Column], nil
	}
	c := newCandidate(make([]*branch, len(n.Children)), nil)
	for j, child := range n.Children {
		if c.children[j], err = l.follow(child); err != nil {
			return nil, err
		}
	}
	if n.Copula != nil {
		l.choose(c, []copula.Family{n.Copula.Family()}, math.Inf(1))
	} else {
		l.choose(c, l.families(c.children), math.Inf(1))
	}
	if c.model == nil {
		return nil, l.unfitted(c.children)
	}
	return l.adopt(c), nil
}

// unfitted says why the branches have no node over them.
func (l *learner) unfitted(children []*branch) error {
	bare := tree.Node{Children: lists.Map(columnsOf(children), func(j int) tree.Node { return tree.Node{Column: j} })}
	return cmp.Or(l.ctx.Err(), fmt.Errorf("no family of the node over the columns %s has a member whose density allows every row; try other families", bare.Format(nil)))
}
