package datacheck

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// manyCopies is the share of copied rows from which standard errors are 5% too small.
	manyCopies = 0.05
	// fewestCopied different rows must have copies; a few may be limits or defaults.
	fewestCopied = 5
	// A value that more than mostCopies rows share is a coarse tie, as is every value
	// of a column with under fewestValues. They say nothing of copying.
	mostCopies, fewestValues = 20, 15
	// Rows with one value must agree timesChance as often as rows with neighbouring
	// values, and by chanceMargin standard errors more. Strong dependence on a coarse
	// grid gives a factor of 2 or 3.
	timesChance, chanceMargin = 4, 3
	// tiesToJudge bounds the work. It gives the share of copies to within 1%.
	tiesToJudge = 1 << 14
)

// duplicatesWarning says if many rows are copies of others, beyond what ties explain.
// It takes the finest column, and asks whether rows that tie there agree in the other
// columns far more often than rows from neighbouring ties, which zeros, coarse values
// and dependence make agree just as well.
func duplicatesWarning(s *ranked.Sample) string {
	n, repeats := s.Len(), 0
	for i := 1; i < n; i++ {
		if agree(s, i-1, i, -1) { // the rows are sorted
			repeats++
		}
	}
	if float64(repeats) < max(manyCopies*float64(n), fewestCopied) {
		return ""
	}
	finest, sizes, values := finestColumn(s)
	if values < fewestValues {
		return ""
	}
	ties, share := smallTies(s.Recorded(finest), sizes)
	var copies, copied, pairs, byChance float64
	for k, tie := range ties {
		before := copies
		for at := range tie {
			twins := countAgreeing(s, tie[at:at+1], tie[:at], finest)
			pairs, copies = pairs+twins, copies+min(twins, 1)
		}
		if copies > before {
			copied++
		}
		if k > 0 {
			byChance += countAgreeing(s, tie, ties[k-1], finest) / float64(len(ties[k-1])) * float64(len(tie)-1) / 2
		}
	}
	if copied < fewestCopied || copies < manyCopies*share*float64(n) || pairs < timesChance*(byChance+chanceMargin*math.Sqrt(byChance)) {
		return ""
	}
	return fmt.Sprintf("%d of %d rows are duplicates of other rows, far more than ties explain: if records were copied, as by a join, "+
		"remove the copies, which make intervals too narrow and tests reject too often", repeats, n)
}

// agree reports whether two rows are the same in every column but one.
func agree(s *ranked.Sample, a, b, except int) bool {
	for j := range s.Dim() {
		if c := s.Recorded(j); j != except && (c.Level(a) != c.Level(b) || c.Censored(a) != c.Censored(b)) {
			return false
		}
	}
	return true
}

func countAgreeing(s *ranked.Sample, these, those []int, except int) (pairs float64) {
	for _, a := range these {
		for _, b := range those {
			if agree(s, a, b, except) {
				pairs++
			}
		}
	}
	return pairs
}

// finestColumn returns the column with the most different uncensored values, the
// number of rows at each of its levels, and the number of those values.
func finestColumn(s *ranked.Sample) (finest int, sizes []int32, values int) {
	sizes = make([]int32, s.Len()+1)
	tally := func(c *ranked.Column) (distinct int) {
		clear(sizes)
		for i := range s.Len() {
			if !c.Censored(i) {
				if sizes[c.Level(i)]++; sizes[c.Level(i)] == 1 {
					distinct++
				}
			}
		}
		return distinct
	}
	for j := range s.Dim() {
		if distinct := tally(s.Recorded(j)); distinct > values {
			finest, values = j, distinct
		}
	}
	return finest, sizes, tally(s.Recorded(finest))
}

// smallTies returns the rows of the column's ties that are not coarse, in order of
// value. Of many it returns an even spread, and what share of them that is. It
// overwrites sizes.
func smallTies(c *ranked.Column, sizes []int32) (ties [][]int, share float64) {
	isSmall := func(size int32) bool { return size > 1 && size <= mostCopies }
	step, seen := 1+lists.Count(sizes, isSmall)/tiesToJudge, 0
	place := sizes // of each level in ties, or −1
	for level, size := range sizes {
		place[level] = -1
		if isSmall(size) {
			if seen++; seen%step == 0 {
				place[level], ties = int32(len(ties)), append(ties, nil)
			}
		}
	}
	for i := range len(sizes) - 1 {
		if k := place[c.Level(i)]; k >= 0 && !c.Censored(i) {
			ties[k] = append(ties[k], i)
		}
	}
	return ties, 1 / float64(step)
}
