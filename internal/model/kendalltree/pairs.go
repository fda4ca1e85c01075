package kendalltree

import (
	"math"
	"slices"
	"sync"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// tauPoints Sobol points give τ to about 0.003, in under a millisecond a pair.
	tauPoints = 1 << 14
	// tailPoints give a conditional probability to about 0.02.
	tailPoints = 1 << 10
	// tailLevel stands in for the limit. It leaves the nodes' values room inside the
	// tables of their radii, which end at 10⁻²⁰.
	tailLevel = 1e-12
)

// A pairCache holds what has been simulated. Of leaves that can be exchanged, the first
// stands for all.
type pairCache struct {
	sync.Mutex
	ranks   [][]int32
	counter dominance.Counter
	taus    map[[2]int]float64
	tails   map[int][2][]float64 // lower and upper, with every column
}

// Pair returns the dependence of two different columns.
func (t *Tree) Pair(a, b int) (copula.Dependence, error) {
	if node := t.parents[a].node; node == t.parents[b].node {
		return t.nodes[node].pair()
	}
	if t.independent(a, b) {
		return copula.Dependence{}, nil
	}
	a, b = t.firstExchangeable(a), t.firstExchangeable(b)
	a, b = min(a, b), max(a, b)
	c := t.pairs
	c.Lock()
	defer c.Unlock()
	if c.ranks == nil {
		ranks, err := t.sobolRanks()
		if err != nil {
			return copula.Dependence{}, err
		}
		c.ranks, c.taus, c.tails = ranks, map[[2]int]float64{}, map[int][2][]float64{}
	}
	tau, known := c.taus[[2]int{a, b}]
	if !known {
		counts := c.counter.Pairs(c.ranks[a], c.ranks[b], 1)
		tau = float64(counts.Concordant-counts.Discordant) / float64(counts.Total)
		c.taus[[2]int{a, b}] = tau
	}
	tails, known := c.tails[a]
	if !known {
		for side := range tails {
			var err error
			if tails[side], err = t.tailsWith(a, side == 1); err != nil {
				return copula.Dependence{}, err
			}
		}
		c.tails[a] = tails
	}
	return copula.Dependence{Tau: tau, TailLower: tails[0][b], TailUpper: tails[1][b]}, nil
}

// independent reports whether the lowest node over both columns is the independence copula.
func (t *Tree) independent(a, b int) bool {
	common, above := t.dim, t.Path(b)
	for _, vertex := range slices.Backward(t.Path(a)) {
		if slices.Contains(above, vertex) {
			common = vertex
		}
	}
	c := t.nodes[common-t.dim].Copula
	return c.Family().Base.Name == "independence" && c.Tau() == 0
}

// firstExchangeable returns the first leaf that can be exchanged with the column.
func (t *Tree) firstExchangeable(column int) int {
	node := t.nodes[t.parents[column].node]
	if node.Rotation.Reverses() {
		return column
	}
	return slices.Min(node.Children)
}

// sobolRanks returns the ranks of tauPoints quasi-random draws.
func (t *Tree) sobolRanks() ([][]int32, error) {
	points, values := sobol.New(t.Vertices(), 0, 0), scratch.Grid[float64](t.Vertices(), tauPoints)
	for vertex, variates := range values {
		points.Fill(variates, t.Vertices()-1-vertex, 0) // the nodes matter most, and get the evenest
	}
	for lo := 0; lo < tauPoints; lo += scratch.Block {
		arena := scratch.Get()
		err := t.Descend(arena.Window(values, lo, lo+scratch.Block))
		if arena.Release(); err != nil {
			return nil, err
		}
	}
	var sorter dominance.Sorter
	ranks := scratch.Grid[int32](t.dim, tauPoints)
	for j := range ranks {
		sorter.Ranks(ranks[j], values[j])
	}
	return ranks, nil
}

// tailsWith returns, for each column, the chance that it lies within tailLevel of an end
// given that column a does. It draws a, then its siblings given it, and so on up to the
// root, and then goes down the other branches.
func (t *Tree) tailsWith(a int, upper bool) ([]float64, error) {
	points, values := sobol.New(t.Vertices(), 0, 1), scratch.Grid[float64](t.Vertices(), scratch.Block)
	shares := make([]float64, t.dim)
	for first := 0; first < tailPoints; first += scratch.Block {
		for vertex, variates := range values {
			points.Fill(variates, t.Vertices()-1-vertex, first)
		}
		vmath.Affine(values[a], values[a], tailLevel, 0)
		if vmath.Log(values[a], values[a]); upper {
			Flip(values[a], values[a])
		}
		done := make([]bool, len(t.nodes))
		for _, vertex := range t.Path(a) {
			at := t.parents[vertex]
			logR := t.nodes[at.node].drawSiblings(values, at.child)
			if done[at.node] = true; at.node > 0 {
				if err := t.nodes[at.node].Value(values[t.dim+at.node], logR, tailComplement); err != nil {
					return nil, err
				}
			}
		}
		for i := range t.nodes {
			if done[i] {
				continue
			}
			if err := t.nodes[i].drawChildren(values, values[t.dim+i]); err != nil {
				return nil, err
			}
		}
		for j := range shares {
			for _, logU := range values[j] {
				if upper && logU > -tailLevel || !upper && logU < math.Log(tailLevel) {
					shares[j] += 1.0 / tailPoints
				}
			}
		}
	}
	return shares, nil
}

// tailComplement is a 1 − K that the subtraction still gives to a few percent.
const tailComplement = 1e-13

// drawSiblings replaces the variates of all children but one by draws given that one, and
// returns log R.
func (n *Node) drawSiblings(values [][]float64, given int) (logR []float64) {
	logR, logX := make([]float64, scratch.Block), make([]float64, scratch.Block)
	n.G.LogInverse(logR, n.Unrotated(logX, values[n.Children[given]], given))
	known := 1
	for j, vertex := range n.Children {
		if j != given {
			vmath.Log(values[vertex], values[vertex])
			radius.InvertConditional(n.G, logX, values[vertex], logR, known)
			vmath.LogAddExp(logR, logR, logX)
			n.Child(values[vertex], logX, j)
			known++
		}
	}
	return logR
}
