package dominance

import "cmp"

// Counter counts dominated rows. The zero value is ready.
type Counter struct{}

// Pairs are the counts behind Kendall's tau-b.
type Pairs struct{ Concordant, Discordant, TiedX, TiedY, Total int64 }

// Count fills counts[i] with the number of rows ranked strictly below row i in every column.
func (c *Counter) Count(counts []int32, ranks [][]int32, workers int) {
	for i := range ranks[0] {
		counts[i] = 0
	rows:
		for j := range ranks[0] {
			for _, column := range ranks {
				if column[j] >= column[i] {
					continue rows
				}
			}
			counts[i]++
		}
	}
}

// CountDistinct is Count for columns that are each a permutation of 0..n-1.
func (c *Counter) CountDistinct(counts []int32, ranks [][]int32, workers int) {
	c.Count(counts, ranks, workers)
}

// Pairs classifies every pair of rows of two rank columns.
func (c *Counter) Pairs(x, y []int32, workers int) (p Pairs) {
	for i := range x {
		for j := range i {
			p.Total++
			if x[i] == x[j] {
				p.TiedX++
			}
			if y[i] == y[j] {
				p.TiedY++
			}
			switch cmp.Compare(x[i], x[j]) * cmp.Compare(y[i], y[j]) {
			case 1:
				p.Concordant++
			case -1:
				p.Discordant++
			}
		}
	}
	return p
}
