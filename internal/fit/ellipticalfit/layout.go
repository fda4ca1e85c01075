package ellipticalfit

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// maxShares is into how many parts the rows are divided at most. Their sums are added in
// order, so the number of workers changes no digit.
const maxShares = 64

// A layout holds a sample as normal scores, Φ⁻¹(u). It reuses its memory.
type layout struct {
	sample  *ranked.Sample
	workers int
	// stride is 1, unless it holds only every stride-th row, as a pilot does.
	stride int
	// scores are by column. Those of intervals hold their latest completion.
	scores [][]float64
	blocks []block
	byRank []float64 // the scores of a plain column
	// intervals counts such cells, and hidden is about the share of the information on a
	// correlation that they hide, in the worst pair of columns.
	intervals int
	hidden    float64
}

// A block is a run of rows that stays in cache.
type block struct {
	index, first int
	scores       [][]float64
	intervals    []intervals // by column
}

func (b *block) len() int { return len(b.scores[0]) }

// intervals are the cells of one column of a block that are not points.
type intervals struct {
	rows   []int32
	lo, hi []float64 // normal scores, infinite at the ends of the margin
	widths []float64 // as probabilities
}

func normalScore(u float64) float64 { return special.NormalQuantile(u, 1-u) }

func (l *layout) len() int { return len(l.scores[0]) }

// isPlain reports whether column j holds each rank once.
func (l *layout) isPlain(j int) bool { return l.stride == 1 && l.sample.Column(j).Plain() }

func (l *layout) load(s *ranked.Sample) {
	n, d := s.Len()/l.stride, s.Dim()
	if len(l.scores) == 0 || len(l.scores[0]) != n {
		l.allocate(n, d)
	}
	l.sample = s
	for j := range d {
		if l.isPlain(j) && l.byRank == nil {
			l.scoreRanks(j)
		}
	}
	l.each(func(_ int, b *block, _ *scratch.Arena) {
		for j := range d {
			l.loadColumn(b, j)
		}
	})
	l.measure()
}

func (l *layout) allocate(n, d int) {
	l.scores, l.blocks, l.byRank = scratch.Grid[float64](d, n), nil, nil
	for first := 0; first < n; first += scratch.Block {
		b := block{len(l.blocks), first, make([][]float64, d), make([]intervals, d)}
		for j, column := range l.scores {
			b.scores[j] = column[first:min(first+scratch.Block, n)]
		}
		l.blocks = append(l.blocks, b)
	}
}

func (l *layout) scoreRanks(j int) {
	l.byRank = make([]float64, l.sample.Len())
	l.each(func(_ int, b *block, _ *scratch.Arena) {
		for i := b.first; i < b.first+b.len(); i++ {
			u, _ := likelihood.Span(l.sample, i, j)
			l.byRank[l.sample.Column(j).Level(i)] = normalScore(u)
		}
	})
}

func (l *layout) loadColumn(b *block, j int) {
	column, v := l.sample.Column(j), &b.intervals[j]
	v.rows, v.lo, v.hi, v.widths = v.rows[:0], v.lo[:0], v.hi[:0], v.widths[:0]
	if l.isPlain(j) {
		for i := range b.scores[j] {
			b.scores[j][i] = l.byRank[column.Level(b.first+i)]
		}
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	rows, widths, from, to := make([]int32, 0, scratch.Block), arena.Floats(b.len())[:0], arena.Floats(b.len())[:0], arena.Floats(b.len())[:0]
	var last struct{ lo, hi, from, to float64 } // an interval and its scores, which ties repeat
	for i := range b.scores[j] {
		lo, hi := likelihood.Span(l.sample, (b.first+i)*l.stride+l.stride/2, j)
		if lo >= hi {
			b.scores[j][i] = normalScore(lo)
			continue
		}
		if lo != last.lo || hi != last.hi {
			last.lo, last.hi, last.from, last.to = lo, hi, normalScore(lo), normalScore(hi)
		}
		b.scores[j][i], rows, widths = last.from, append(rows, int32(i)), append(widths, hi-lo)
		from, to = append(from, last.from), append(to, last.to)
	}
	// Growing them cell by cell would take twice the memory.
	v.rows, v.widths, v.lo, v.hi = append(v.rows, rows...), append(v.widths, widths...), append(v.lo, from...), append(v.hi, to...)
}

// measure takes a cell to hide as much of its information as it covers of the margin.
func (l *layout) measure() {
	var worst, second float64
	l.intervals = 0
	for j, column := range l.scores {
		mean := 0.0
		for _, b := range l.blocks {
			l.intervals += len(b.intervals[j].rows)
			for _, width := range b.intervals[j].widths {
				mean += width / float64(len(column))
			}
		}
		worst, second = math.Max(worst, mean), math.Max(second, math.Min(worst, mean))
	}
	l.hidden = 1 - (1-worst)*(1-second)
}

func (l *layout) shares() int { return min(len(l.blocks), maxShares) }

// each visits the blocks, those of one share in order and on one goroutine.
func (l *layout) each(visit func(share int, b *block, arena *scratch.Arena)) {
	shares := l.shares()
	parallel.Each(shares, l.workers, func(_, share int) {
		for k := share; k < len(l.blocks); k += shares {
			arena := scratch.Get()
			visit(share, &l.blocks[k], arena)
			arena.Release()
		}
	})
}
