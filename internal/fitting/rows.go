package fitting

import (
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// rows is a sample laid out for its likelihood. Each distinct u is a node, so
// that ψ⁻¹ is computed once for it; rows refer to nodes.
type rows struct {
	logU   []float64
	uses   []float64 // how many coordinates of rows are exactly each node
	points [][]int32 // by column
}

// load lays out s, reusing what memory it has.
func (r *rows) load(s *ranked.Sample) {
	n, d := s.Len(), s.Dim()
	if r.points == nil {
		r.points = scratch.Grid[int32](d, n)
	}
	// Average ranks are halves.
	steps := 2
	if s.Plain() {
		steps = 1
	}
	r.logU, r.uses = scratch.Resize(r.logU, steps*n), scratch.Resize(r.uses, steps*n)
	clear(r.uses)
	for node := range r.logU {
		r.logU[node] = float64(node+1) / float64(steps*(n+1))
	}
	vmath.Log(r.logU, r.logU)
	for j, nodes := range r.points {
		for i := range nodes {
			nodes[i] = int32(float64(steps)*s.Column(j).Rank(i, s.Rule())) - 1
			r.uses[nodes[i]]++
		}
	}
}
