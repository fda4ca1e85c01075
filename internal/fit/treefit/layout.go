package treefit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/tree"
)

// The purposes of this package's streams. They stand apart from those of package random.
const (
	stratifying random.Purpose = 1<<20 + iota
	resampling
	chunking
)

// A shape says how rows become entries. A row of points is one entry. A row with an
// interval is a box, and has an entry for each of its particles, which are points of the box.
// The rows of points come first, then the first particle of every box, and so on. So the
// first entries are one completion of the sample.
type shape struct{ points, boxes, particles int }

func (s shape) rows() int    { return s.points + s.boxes }
func (s shape) entries() int { return s.points + s.boxes*s.particles }

// entry returns the place of a particle of a box.
func (s shape) entry(box, particle int) int { return s.points + particle*s.boxes + box }

// A layout is some rows of a sample as entries.
type layout struct {
	shape
	sampleRows int
	seed       uint64
	leaves     []*branch
}

// A branch is a leaf, or a fitted node with all that is under it.
type branch struct {
	// logV is its value at each entry. The particles of a box are equally likely draws,
	// given what the box says of the branch's own columns.
	logV    []float64
	columns []int   // ascending
	logLik  float64 // of those columns

	intervals intervals // of a leaf

	children []*branch
	model    *copula.Copula
	// cost is the BIC of its columns plus charge, which is for all the choices in it.
	cost, charge float64
	starts       map[string][]float64 // the best parameters of each family that was tried
}

// The intervals of a leaf are the boxes in which its own value is not a point.
type intervals struct {
	boxes        []int32
	logLo, logHi []float64
	// variates are uniform, and stratified over the particles of each interval. Every
	// model uses the same ones, so that their errors cancel in a comparison.
	variates []float64
}

func (b *branch) isLeaf() bool { return b.children == nil }

func (b *branch) countNodes() int {
	if b.isLeaf() {
		return 0
	}
	return 1 + lists.Sum(b.children, (*branch).countNodes)
}

// node returns the branch as a public node.
func (b *branch) node() tree.Node {
	if b.isLeaf() {
		return tree.Node{Column: b.columns[0]}
	}
	return tree.Node{Copula: b.model, Children: lists.Map(b.children, (*branch).node)}
}

// maxCells bounds the particles of a large sample, at 32 MB for each copy of its entries.
// A large sample needs fewer, since their errors average out over its rows.
const maxCells, leastParticles = 4_000_000, 4

// newLayout lays out the rows from first up to end, with at most so many particles for a box.
func newLayout(s *ranked.Sample, first, end, particles int, seed uint64) *layout {
	return layOutEvery(1, s, first, end, particles, seed)
}

// layOutEvery is newLayout for every stride-th of those rows.
func layOutEvery(stride int, s *ranked.Sample, first, end, particles int, seed uint64) *layout {
	var points, boxes []int
	mayHaveBoxes := s.Incomplete()
	for i := first + stride/2; i < end; i += stride {
		isBox := false
		for j := 0; j < s.Dim() && mayHaveBoxes && !isBox; j++ {
			lo, hi := likelihood.Span(s, i, j)
			isBox = lo < hi
		}
		if isBox {
			boxes = append(boxes, i)
		} else {
			points = append(points, i)
		}
	}
	if particles = min(particles, max(maxCells/max(len(boxes)*s.Dim(), 1), leastParticles)); len(boxes) == 0 {
		particles = 1
	}
	l := &layout{shape: shape{len(points), len(boxes), particles}, sampleRows: s.Len(), seed: seed}
	for j := range s.Dim() {
		l.leaves = append(l.leaves, l.newLeaf(s, j, points, boxes))
	}
	return l
}

// newLeaf spreads the particles evenly over each interval.
func (l *layout) newLeaf(s *ranked.Sample, j int, points, boxes []int) *branch {
	u, rng := make([]float64, l.entries()), random.New(l.seed, stratifying, j)
	for at, i := range points {
		u[at], _ = likelihood.Span(s, i, j)
	}
	own, strata := intervals{variates: make([]float64, 0, l.boxes*l.particles)}, lists.Indices[int32](l.particles)
	for box, i := range boxes {
		lo, hi := likelihood.Span(s, i, j)
		if lo < hi {
			own.boxes, own.logLo, own.logHi = append(own.boxes, int32(box)), append(own.logLo, math.Log(lo)), append(own.logHi, math.Log(hi))
			rng.Shuffle(strata)
		}
		for particle, stratum := range strata {
			at := l.entry(box, particle)
			if u[at] = lo; lo < hi {
				p := (float64(stratum) + rng.Uniform()) / float64(l.particles)
				u[at], own.variates = min(lo+p*(hi-lo), 1-0x1p-53), append(own.variates, p)
			}
		}
	}
	vmath.Log(u, u)
	return &branch{logV: u, columns: []int{j}, intervals: own}
}

// columnsOf returns the columns under the branches, ascending.
func columnsOf(branches []*branch) (columns []int) {
	for _, b := range branches {
		columns = append(columns, b.columns...)
	}
	slices.Sort(columns)
	return columns
}
