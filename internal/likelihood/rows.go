package likelihood

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

const (
	// An interval narrower than this share of its distance from 0 and 1 counts as
	// its midpoint; one wider than roughWidth does so only at a cost in accuracy.
	pointWidth = 0.01
	roughWidth = 0.1
	// A row's box has at most maxSides sides that are differences, and their
	// relative widths multiply to at least leastVolume, or digits would run out.
	maxSides    = 10
	leastVolume = 1e-9
	// maxPairGap keeps the pairwise likelihood from growing as d².
	maxPairGap = 4
	// A likelihood is not given if over one row in rowsPerRough is only approximated.
	rowsPerRough = 100
	// The corners that one evaluation may take: about a second's worth if it is done
	// once, and a hundredth of that in a search. Eight a row are always allowed, so
	// that size alone never decides.
	maxCorners, maxSearchCorners, cornersPerRow = 30_000_000, 200_000, 8
)

// Rows is a sample laid out for its likelihood. Each distinct u is a node, so
// that ψ⁻¹ is computed once for it; rows refer to nodes. The zero value is ready.
type Rows struct {
	logU   []float64
	uses   []float64 // how many exact coordinates each node is
	groups []*group  // by shape; nil where there is none
	// logVolume sums the logarithms of the intervals' widths. Taking it off makes
	// a row's term a mean density, which is 1 under independence.
	logVolume  float64
	sampleRows int // that the ranks come from
	count      int // of rows
	rough      int // rows with a wide interval taken as a point
	corners    int // evaluations of ψ^(k) that one likelihood takes

	pointNode, edgeNode [][]int32 // by column and level; 0 for none yet, else node + 1
	seen                map[uint64]int
	cells               []cell
	pairs               [][2]int
}

// A group holds the rows of one shape: some exact coordinates, then some
// intervals with two ends, then intervals that start at u = 0.
type group struct {
	exact     int
	near, far [][]int32 // the upper ends of all, and the lower ends of the two-ended
	weight    []float64 // how often each row occurs; nil if once each
}

// A cell is one coordinate of the row being laid out.
type cell struct {
	column    int
	lo, hi    float64 // on the scale 0 to n
	width     float64 // relative to the distance from 0 and 1
	kind      int
	near, far int32
}

const (
	exactCell = iota
	twoEnded
	oneEnded
)

// Load lays out every stride-th row of s, reusing what memory it has. If pairwise
// is set, each pair of columns gives rows of its own.
func (r *Rows) Load(s *ranked.Sample, stride int, pairwise bool) {
	r.logU, r.uses = r.logU[:0], r.uses[:0]
	r.logVolume, r.count, r.rough, r.corners = 0, 0, 0, 0
	r.sampleRows = s.Len()
	if s.Plain() && stride == 1 {
		r.loadPlain(s)
		return
	}
	r.reset(s)
	d := s.Dim()
	for i := stride / 2; i < s.Len(); i += stride {
		if !pairwise {
			r.cells = scratch.Resize(r.cells, d)
			for j := range r.cells {
				r.cells[j].column = j
			}
			r.add(s, i)
			continue
		}
		for _, pair := range r.pairs {
			r.cells = append(r.cells[:0], cell{column: pair[0]}, cell{column: pair[1]})
			r.add(s, i)
		}
	}
	vmath.Log(r.logU, r.logU)
}

// Computable reports whether the ties allow an accurate likelihood at a fair cost.
func (r *Rows) Computable() bool {
	return r.rough <= r.count/rowsPerRough && r.corners <= max(maxCorners, cornersPerRow*r.count)
}

// Searchable reports whether the likelihood is cheap enough to be maximised.
func (r *Rows) Searchable() bool { return r.corners <= max(maxSearchCorners, cornersPerRow*r.count) }

// rowsPerColumn is the size below which a sample counts as wide. It leaves a
// margin: the usual places fail at 10 rows of 30 columns, and begin to at 30 of 20.
const rowsPerColumn = 5

// place returns the u at which a rank is valued: rank/(n + 1), as is usual. Those
// places lie too far from 0 and 1, by an amount that adds up over the columns, until a
// wide sample of independent values seems dependent. There it is the middle of the
// rank's own n-th of the margin.
func place(s *ranked.Sample, rank float64) float64 {
	n, d := s.Len(), s.Dim()
	if d > 2 && n < rowsPerColumn*d {
		return (rank - 0.5) / float64(n)
	}
	return rank / float64(n+1)
}

// loadPlain is Load for permutations, which share their n nodes.
func (r *Rows) loadPlain(s *ranked.Sample) {
	n, d := s.Len(), s.Dim()
	r.logU, r.uses, r.count, r.corners = scratch.Resize(r.logU, n), scratch.Resize(r.uses, n), n, n
	for node := range r.logU {
		r.logU[node] = place(s, float64(node+1))
	}
	vmath.Log(r.logU, r.logU)
	vmath.Fill(r.uses, float64(d))
	if r.groups == nil {
		r.groups = []*group{{exact: d, near: scratch.Grid[int32](d, n)}}
	}
	for j, nodes := range r.groups[0].near {
		s.Column(j).Strict(nodes)
	}
}

func (r *Rows) reset(s *ranked.Sample) {
	if r.seen == nil {
		r.pairs = ranked.NearPairs(s.Dim(), maxPairGap)
		r.seen, r.groups = map[uint64]int{}, make([]*group, (s.Dim()+1)*(maxSides+1))
		r.pointNode, r.edgeNode = scratch.Grid[int32](s.Dim(), s.Len()+1), make([][]int32, s.Dim())
	}
	clear(r.seen)
	for j := range r.pointNode {
		if !s.Column(j).Plain() {
			r.edgeNode[j] = scratch.Resize(r.edgeNode[j], 3*(s.Len()+1))
		}
		clear(r.pointNode[j])
		clear(r.edgeNode[j])
	}
	for _, g := range r.groups {
		if g == nil {
			continue
		}
		g.weight = g.weight[:0]
		for _, ends := range [...][][]int32{g.near, g.far} {
			for j := range ends {
				ends[j] = ends[j][:0]
			}
		}
	}
}

// add lays out row i in the columns of r.cells.
func (r *Rows) add(s *ranked.Sample, i int) {
	exact, sides := r.classify(s, i)
	hash := uint64(sides)
	for k := range r.cells {
		c := &r.cells[k]
		r.findNodes(s, i, c)
		hash = (hash ^ uint64(c.near)<<32 ^ uint64(c.far)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	g := r.group(exact, sides, len(r.cells))
	r.count++
	if exact == 0 { // only rows of intervals repeat often enough to be worth merging
		if at, ok := r.seen[hash]; ok && g.holds(at, r.cells) {
			g.weight[at]++
			return
		}
		r.seen[hash] = len(g.weight)
	}
	for k, c := range r.cells {
		if g.near[k] = append(g.near[k], c.near); c.kind == twoEnded {
			g.far[k-exact] = append(g.far[k-exact], c.far)
		}
	}
	g.weight = append(g.weight, 1)
	r.corners += 1 << sides
}

// group returns the group of the rows with so many exact and two-ended coordinates.
func (r *Rows) group(exact, sides, coordinates int) *group {
	shape := exact*(maxSides+1) + sides
	if r.groups[shape] == nil {
		r.groups[shape] = &group{exact: exact, near: make([][]int32, coordinates), far: make([][]int32, sides)}
	}
	return r.groups[shape]
}

func (g *group) holds(at int, cells []cell) bool {
	for k, c := range cells {
		if at >= len(g.weight) || g.near[k][at] != c.near || c.kind == twoEnded && g.far[k][at] != c.far {
			return false
		}
	}
	return true
}

// classify gives the cells their kinds and sorts them by kind. It returns how
// many are exact, and how many have two ends.
func (r *Rows) classify(s *ranked.Sample, i int) (exact, sides int) {
	for k := range r.cells {
		r.cells[k].classify(s, i)
	}
	byKind := func(a, b cell) int { return cmp.Or(a.kind-b.kind, cmp.Compare(b.width, a.width), a.column-b.column) }
	slices.SortFunc(r.cells, byKind)
	volume, rough := 1.0, false
	for k := range r.cells {
		c := &r.cells[k]
		if c.kind == twoEnded {
			if volume *= (c.hi - c.lo) / c.hi; volume < leastVolume || sides == maxSides {
				c.kind, rough = exactCell, rough || c.width > roughWidth
			} else {
				sides++
			}
		}
		if c.kind == exactCell {
			exact++
		}
	}
	if rough {
		r.rough++
	}
	slices.SortFunc(r.cells, byKind)
	return exact, sides
}

func (r *Rows) findNodes(s *ranked.Sample, i int, c *cell) {
	column, n := s.Column(c.column), float64(s.Len())
	level := column.Level(i)
	if c.kind == exactCell {
		memo := &r.pointNode[c.column][level]
		if column.Censored(i) {
			memo = new(int32)
		}
		c.near, c.far = r.node(memo, place(s, column.Rank(i, s.Rule()))), 0
		r.uses[c.near]++
		return
	}
	// A level has three edges: its two ends, and the top of the margin for the
	// rows censored there. Flipping swaps upper and lower.
	memo := r.edgeNode[c.column][3*level:]
	lower, upper := 0, 1
	if column.Censored(i) {
		lower, upper = 1, 2
	}
	if column.Flipped() {
		lower, upper = upper, lower
	}
	c.near, c.far = r.node(&memo[upper], c.hi/n), r.node(&memo[lower], max(c.lo, 0)/n)
	r.logVolume += math.Log((c.hi - c.lo) / n)
}

// node returns the node that memo remembers, or makes one at u.
func (r *Rows) node(memo *int32, u float64) int32 {
	if *memo == 0 {
		r.logU, r.uses = append(r.logU, u), append(r.uses, 0)
		*memo = int32(len(r.logU))
	}
	return *memo - 1
}
