package likelihood

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// An interval narrower than this share of its distance from 0 and 1 counts as
	// its midpoint, since the density hardly bends over it. One wider than roughWidth
	// does so only at a cost in accuracy.
	pointWidth = 0.01
	roughWidth = 0.1
	// A row's box has at most maxSides sides that are differences, and their
	// relative widths multiply to at least leastVolume, or digits would run out.
	maxSides    = 10
	leastVolume = 1e-9
	// maxPairGap keeps the pairwise likelihood from growing as d²: it takes the columns
	// at most this far apart, on a circle. Up to d = 9 that is every pair.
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

	// known has, by column and value, 0 for one not yet seen, 1 + the node of a point, or
	// −1 − the index of an interval. A pilot of a large sample does without.
	known      [][]int32
	pilotKnown map[[2]int32]*int32
	intervals  []cell
	seen       map[uint64]int
	cells      []cell
	pairs      [][2]int
	last       placed
}

// placed says where the last row went.
type placed struct {
	group *group
	at    int
	rough bool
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
	point     int32   // 1 + the node of an interval's middle, once a row has taken it as a point
	interval  int32   // its index in Rows.intervals
	logWidth  float64 // as a share of the margin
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
	r.reset(s, stride)
	d := s.Dim()
	for i := stride / 2; i < s.Len(); i += stride {
		if !pairwise && i >= stride && s.SameRows(i, i-stride) { // the data's rows are sorted
			r.last.group.weight[r.last.at]++
			r.account()
			continue
		}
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
	if s.Len() > mostReusedRows {
		r.known, r.pilotKnown, r.seen = nil, nil, nil
	}
}

// mostReusedRows is the size above which Rows are loaded once, and so need not keep their scratch memory.
const mostReusedRows = 100_000

// Computable reports whether the ties allow an accurate likelihood at a fair cost.
func (r *Rows) Computable() bool {
	return r.rough <= r.count/rowsPerRough && r.corners <= max(maxCorners, cornersPerRow*r.count)
}

// Cost returns the number of evaluations of ψ^(k) that one likelihood takes.
func (r *Rows) Cost() int { return r.corners }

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

func (r *Rows) reset(s *ranked.Sample, stride int) {
	if r.seen == nil {
		r.pairs = ranked.NearPairs(s.Dim(), maxPairGap)
		r.seen, r.groups, r.known = map[uint64]int{}, make([]*group, (s.Dim()+1)*(maxSides+1)), make([][]int32, s.Dim())
	}
	clear(r.seen)
	r.intervals, r.pilotKnown = r.intervals[:0], nil
	if stride > 1 {
		r.pilotKnown = map[[2]int32]*int32{}
	} else if s.Len() > mostReusedRows { // growing by steps would leave several times as much behind
		values := 0
		for j := range s.Dim() {
			values += s.Column(j).Values()
		}
		r.logU, r.uses = slices.Grow(r.logU, values+values/1000), slices.Grow(r.uses, values+values/1000)
	}
	for j := 0; j < s.Dim() && stride == 1; j++ {
		values := s.Len() + 1
		if s.Censored() {
			values *= 2
		}
		r.known[j] = scratch.Resize(r.known[j], values)
		clear(r.known[j])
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
	for k := range r.cells {
		r.find(s, i, &r.cells[k])
	}
	exact, sides := r.arrange(s, i)
	g := r.group(exact, sides, len(r.cells))
	r.last.group, r.last.at = g, len(g.weight)
	r.account()
	if exact == 0 { // only rows of intervals repeat often enough to be worth looking for
		hash := uint64(sides)
		for _, c := range r.cells {
			hash = (hash ^ uint64(c.near)) * 0x9e3779b97f4a7c15
			hash ^= hash >> 29
		}
		if at, ok := r.seen[hash]; ok && g.holds(at, r.cells) {
			r.last.at = at
			g.weight[at]++
			return
		}
		r.seen[hash] = len(g.weight)
	}
	for k := range r.cells {
		if g.near[k] = append(g.near[k], r.cells[k].near); r.cells[k].kind == twoEnded {
			g.far[k-exact] = append(g.far[k-exact], r.cells[k].far)
		}
	}
	g.weight = append(g.weight, 1)
	r.corners += 1 << sides
}

// account counts a row with r.cells.
func (r *Rows) account() {
	if r.count++; r.last.rough {
		r.rough++
	}
	for k := range r.cells {
		if c := &r.cells[k]; c.kind == exactCell {
			r.uses[c.near]++
		} else {
			r.logVolume += c.logWidth
		}
	}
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

// arrange sorts the cells by kind, and takes the narrowest intervals as points if there are too
// many. It returns how many are exact, and how many have two ends.
func (r *Rows) arrange(s *ranked.Sample, i int) (exact, sides int) {
	r.sortCells()
	volume, demoted := 1.0, false
	r.last.rough = false
	for k := range r.cells {
		c := &r.cells[k]
		if c.kind == twoEnded {
			if volume *= (c.hi - c.lo) / c.hi; volume < leastVolume || sides == maxSides {
				whole := &r.intervals[c.interval]
				if whole.point == 0 {
					whole.point = 1 + r.pointNode(s, i, c.column)
				}
				c.kind, c.near, demoted, r.last.rough = exactCell, whole.point-1, true, r.last.rough || c.width > roughWidth
			} else {
				sides++
			}
		}
		if c.kind == exactCell {
			exact++
		}
	}
	if demoted {
		r.sortCells()
	}
	return exact, sides
}

// sortCells puts the kinds in order, and wider intervals first. Rows are short, so it inserts.
func (r *Rows) sortCells() {
	for k := 1; k < len(r.cells); k++ {
		for cells := r.cells[:k+1]; len(cells) > 1; cells = cells[:len(cells)-1] {
			a, b := &cells[len(cells)-2], &cells[len(cells)-1]
			if a.kind < b.kind || a.kind == b.kind && (a.kind != twoEnded || a.width >= b.width) {
				break
			}
			*a, *b = *b, *a
		}
	}
}

// find fills in the cell of row i, and makes its nodes if no row has had its value yet.
func (r *Rows) find(s *ranked.Sample, i int, c *cell) {
	column := s.Column(c.column)
	value := column.Level(i)
	if column.Censored(i) {
		value += s.Len() + 1
	}
	var memo *int32
	if r.pilotKnown == nil {
		memo = &r.known[c.column][value]
	} else if key := [2]int32{int32(c.column), int32(value)}; !column.Censored(i) && !column.Repeated(i) {
		memo = &c.point
		*memo = 0
	} else if memo = r.pilotKnown[key]; memo == nil {
		memo = new(int32)
		r.pilotKnown[key] = memo
	}
	if *memo == 0 {
		if c.classify(s, i); c.kind == exactCell {
			*memo = 1 + r.pointNode(s, i, c.column)
		} else {
			n := float64(s.Len())
			c.near, c.far, c.point, c.interval = r.node(c.hi/n), r.node(max(c.lo, 0)/n), 0, int32(len(r.intervals))
			c.logWidth, r.intervals = math.Log((c.hi-c.lo)/n), append(r.intervals, cell{})
			r.intervals[c.interval], *memo = *c, -1-c.interval
		}
	}
	if *memo < 0 {
		*c = r.intervals[-1-*memo]
	} else {
		c.kind, c.near = exactCell, *memo-1
	}
}

func (r *Rows) pointNode(s *ranked.Sample, i, column int) int32 {
	return r.node(place(s, s.Column(column).Rank(i, s.Rule())))
}

// node makes a node at u.
func (r *Rows) node(u float64) int32 {
	r.logU, r.uses = append(r.logU, u), append(r.uses, 0)
	return int32(len(r.logU) - 1)
}
