package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A node is a value that counts weight times in a log-likelihood.
type node struct{ x, logX, weight float64 }

// nodeSlices hold nodes as the vector kernels take them.
type nodeSlices struct{ x, logX, weight []float64 }

func slicesOf(nodes []node) nodeSlices {
	s := nodeSlices{make([]float64, len(nodes)), make([]float64, len(nodes)), make([]float64, len(nodes))}
	for i, v := range nodes {
		s.x[i], s.logX[i], s.weight[i] = v.x, v.logX, v.weight
	}
	return s
}

// A grain says how finely nodes are condensed.
type grain struct {
	// bins is the least number of bins: none is wider, or holds more nodes, than that
	// part of the whole.
	bins float64
	// growth bounds a bin's nodes, as a multiple of those between it and the nearer
	// end. So the extremes, where a log-density is least smooth, stay as they are.
	growth float64
}

var (
	// coarse is enough to tell the likelihood's valleys apart, with about 60 nodes.
	coarse = grain{bins: 10, growth: 3}
	// fine, with about 400 nodes, moves a smooth maximum by a negligible part of a
	// standard error.
	fine = grain{bins: 100, growth: 0.5}
)

func nodesOf(t tally) []node {
	nodes := make([]node, len(t.x))
	for i, x := range t.x {
		nodes[i] = node{x, numeric.Log(x), t.count[i]}
	}
	return nodes
}

// condensed replaces each bin of ascending nodes by the two of its Gauss rule, which
// give the same sum of any cubic: in x if signed, and otherwise in log x. So a search
// costs the same at any size of sample.
func (g grain) condensed(nodes []node, signed bool) []node {
	n := len(nodes)
	if float64(n) <= 4*g.bins {
		return nodes
	}
	place := func(v node) float64 { return v.logX }
	at := func(t, weight float64) node { return node{math.Exp(t), t, weight} }
	from := 0
	if signed {
		place = func(v node) float64 { return v.x }
		at = func(t, weight float64) node { return node{t, numeric.Log(t), weight} }
	}
	for !signed && from < n-1 && nodes[from].x <= 0 {
		from++
	}
	few := append([]node(nil), nodes[:from]...)
	width := (place(nodes[n-1]) - place(nodes[from])) / g.bins
	for from < n {
		most := min(float64(n)/g.bins, g.growth*float64(from), g.growth*float64(n-from)/(1+g.growth))
		to := from + 1
		for to < n && float64(to-from+1) <= most && place(nodes[to])-place(nodes[from]) <= width {
			to++
		}
		bin := nodes[from:to]
		from = to
		weight, mean, sd, skew := moments(bin, place)
		if len(bin) <= 2 || !(sd > 0) {
			few = append(few, bin...)
			continue
		}
		root := math.Sqrt(1 + skew*skew/4)
		left, right := skew/2-root, skew/2+root
		few = append(few, at(mean+sd*left, weight*right/(2*root)), at(mean+sd*right, -weight*left/(2*root)))
	}
	return few
}

// moments returns the total weight of some nodes, and the mean, the standard
// deviation and the skewness of their places.
func moments(nodes []node, place func(node) float64) (weight, mean, sd, skew float64) {
	for _, v := range nodes {
		weight, mean = weight+v.weight, mean+v.weight*place(v)
	}
	mean /= weight
	// Deviations are scaled, so that their powers neither overflow nor underflow.
	reach := 0.0
	for _, v := range nodes {
		reach = max(reach, math.Abs(place(v)-mean))
	}
	if reach == 0 {
		return weight, mean, 0, 0
	}
	second, third := 0.0, 0.0
	for _, v := range nodes {
		d := (place(v) - mean) / reach
		second, third = second+v.weight*d*d, third+v.weight*d*d*d
	}
	sd = math.Sqrt(second / weight)
	return weight, mean, sd * reach, third / (second * sd)
}
