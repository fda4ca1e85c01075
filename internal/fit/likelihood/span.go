package likelihood

import "github.com/fitcop/fitcop/internal/ranks/ranked"

// Span returns the part of [0, 1] in which the likelihood takes row i of a column to lie.
// A point has lo = hi. Other models use it to keep their likelihoods on this one's scale.
func Span(s *ranked.Sample, i, column int) (lo, hi float64) {
	c := cell{column: column}
	if c.classify(s, i); c.kind == exactCell {
		u := place(s, s.Column(column).Rank(i, s.Rule()))
		return u, u
	}
	n := float64(s.Len())
	return max(c.lo, 0) / n, min(c.hi, n) / n
}

// classify sets the extent and the kind of the cell in row i.
func (c *cell) classify(s *ranked.Sample, i int) {
	column := s.Column(c.column)
	c.lo, c.hi = column.Extent(i)
	c.width, c.kind = (c.hi-c.lo)/min(c.hi, float64(s.Len())-c.lo), exactCell
	if interval := column.Censored(i) || s.Rule() == ranked.Adjust && column.Repeated(i); interval && c.lo <= 0 {
		c.kind = oneEnded
	} else if interval && c.width > pointWidth {
		c.kind = twoEnded
	}
}
