package likelihood

import "github.com/fitcop/fitcop/internal/ranked"

// Span returns the interval of u over which the likelihood averages the density, for row i
// of column j. Its ends are equal where the value counts as a point.
func Span(s *ranked.Sample, i, j int) (lo, hi float64) {
	column, n := s.Column(j), float64(s.Len())
	if column.Censored(i) || s.Rule() == ranked.Adjust && column.Repeated(i) {
		if lo, hi = column.Extent(i); (hi-lo)/min(hi, n-lo) > pointWidth {
			return max(lo, 0) / n, min(hi, n) / n
		}
	}
	u := place(s, column.Rank(i, s.Rule()))
	return u, u
}
