package dominance

import (
	"cmp"
	"slices"
)

// Sorter orders and ranks columns. The zero value is ready.
type Sorter struct{ order []int32 }

// Order fills order with the row indices by ascending x, stable.
func (s *Sorter) Order(order []int32, x []float64) {
	for i := range x {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order[:len(x)], func(a, b int32) int { return cmp.Compare(x[a], x[b]) })
}

// Ranks fills ranks[i] with the number of values strictly below x[i], and reports ties.
func (s *Sorter) Ranks(ranks []int32, x []float64) (tied bool) {
	s.order = slices.Grow(s.order[:0], len(x))[:len(x)]
	s.Order(s.order, x)
	for p, row := range s.order {
		ranks[row] = int32(p)
		if p > 0 && x[row] == x[s.order[p-1]] {
			ranks[row], tied = ranks[s.order[p-1]], true
		}
	}
	return tied
}
