package guess

import (
	"maps"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// readings is the number of decimal marks.
const readings = 2

func isFigure(v float64) bool { return !math.IsNaN(v) }

// judge gives every verdict.
func (j *Rows) judge(onlyFoot bool) {
	if !onlyFoot {
		j.findPartition(false)
		j.findFormulas()
		j.findTotals()
		j.findShares()
	}
	j.judgeFoot()
	j.fillBlock()
	if !onlyFoot {
		j.findPartition(true)
	}
}

// A runningSum is that of a column's data so far, with the number of terms that are not zero.
type runningSum struct {
	sum   float64
	terms int
}

func (r *runningSum) add(values []float64) {
	for _, v := range values {
		if !math.IsNaN(v) && v != 0 {
			r.sum, r.terms = r.sum+v, r.terms+1
		}
	}
}

func agree(figure, expected, tolerance float64) bool {
	return math.Abs(figure-expected) <= tolerance*math.Abs(expected)
}

// findTotals marks the totals and subtotals, wherever they stand. A label whose rows are
// mostly no totals is a category, and its rows that add up do so by chance.
func (j *Rows) findTotals() {
	j.addUp(nil)
	categories := map[*Label]int{} // with their rows that add up
	for _, s := range j.Suspects {
		if s.summary {
			categories[s.Label]++
		}
	}
	maps.DeleteFunc(categories, func(l *Label, proven int) bool { return 2*proven > l.rows })
	if len(categories) > 0 {
		j.addUp(categories)
	}
}

// addUp marks the rows that hold the sums since the top, or since an earlier total.
func (j *Rows) addUp(categories map[*Label]int) {
	sums := make([][readings]runningSum, len(j.Figures))
	starts, next := [][][readings]runningSum{slices.Clone(sums)}, 0
	for i := range j.Suspects {
		s := &j.Suspects[i]
		for k, column := range j.Figures {
			for r, values := range column {
				sums[k][r].add(values[next:s.Row])
			}
		}
		leastTerms := 2
		if len(starts) > 1 { // where there are subtotals, a group may have one row
			leastTerms = 1
		}
		s.summary = s.certain || s.Label.statistic == total && categories[s.Label] == 0 && slices.ContainsFunc(starts, func(start [][readings]runningSum) bool {
			most := 0 // terms in a sum that agrees
			agreeing, filled := j.count(s.Row, func(k, r int, figure float64) bool {
				ok := agree(figure, sums[k][r].sum-start[k][r].sum, totalTolerance)
				if ok {
					most = max(most, sums[k][r].terms-start[k][r].terms)
				}
				return ok
			})
			return most >= fewestToJudge || most >= leastTerms && 2*agreeing > filled
		})
		if next = s.Row; s.summary {
			if next++; len(starts) > subtotalsBack {
				starts = slices.Delete(starts, 1, 2)
			}
			starts = append(starts, slices.Clone(sums))
		}
	}
}

// count counts a row's figures, and those that pass the test under some reading.
func (j *Rows) count(row int, test func(column, reading int, figure float64) bool) (passing, filled int) {
	for k, column := range j.Figures {
		if math.IsNaN(column[0][row]) {
			continue
		}
		filled++
		for r, values := range column {
			if test(k, r, values[row]) {
				passing++
				break
			}
		}
	}
	return passing, filled
}

// judgeFoot judges the last rows whose label comes only once. One is a summary if its
// figures are the statistic that it names. As figures may be stale, signs of the layout
// will also do: one beside a bare label, and two beside any other.
func (j *Rows) judgeFoot() {
	for i := range j.Suspects {
		s := &j.Suspects[i]
		if s.summary || s.Row < j.Count-MostFooterRows || s.Label.rows > 1 || s.Label.statistic == nil {
			continue
		}
		above := j.dataAbove(i)
		agreeing, filled := j.count(s.Row, func(k, r int, figure float64) bool {
			of := s.Label.statistic.of
			return of != nil && len(above[k][r]) > 1 && agree(figure, of(above[k][r]), statisticTolerance)
		})
		exceeding, _ := j.count(s.Row, func(k, r int, figure float64) bool {
			return s.Label.statistic == total && len(above[k][r]) > 1 && figure > slices.Max(above[k][r])
		})
		signs := lists.Count([]bool{s.Apart, s.Faulty, j.besideSummary(i), j.followsStatistic(i), exceeding == filled, s.Label.bare}, func(sign bool) bool { return sign })
		if s.HasName {
			signs--
		}
		s.stale = 2*agreeing <= filled
		s.summary = 2*agreeing > filled && s.Label.bare || (2*agreeing > filled || signs >= 2) && (j.endsTable(i) || s.Apart || j.besideSummary(i))
	}
}

// fillBlock marks the rows between two statistics at the foot, such as the quartiles of pandas' describe.
func (j *Rows) fillBlock() {
	block := j.rowsWhere(func(s Suspect) bool {
		return s.summary && s.Label.statistic != total && s.Row >= j.Count-MostFooterRows
	})
	if len(block) < 2 || block[len(block)-1]-block[0] >= 2*len(block) { // most of the rows are known
		return
	}
	var between []int
	for row := block[0]; row < block[len(block)-1]; row++ {
		between = append(between, row)
	}
	j.mark(between, nil)
}

// endsTable says whether only suspects follow suspect i.
func (j *Rows) endsTable(i int) bool { return j.Count-j.Suspects[i].Row == len(j.Suspects)-i }

// follows says whether the row above suspect i is a summary.
func (j *Rows) follows(i int) bool {
	return i > 0 && j.Suspects[i-1].summary && j.Suspects[i-1].Row == j.Suspects[i].Row-1
}

// followsStatistic says whether that summary is no total, below which data could go on.
func (j *Rows) followsStatistic(i int) bool {
	return j.follows(i) && j.Suspects[i-1].Label.statistic != total
}

// besideSummary says whether suspect i follows a summary, or comes before a last
// block of rows with other bare labels.
func (j *Rows) besideSummary(i int) bool {
	if j.follows(i) && j.endsTable(i) || j.followsStatistic(i) {
		return true
	}
	if i+1 == len(j.Suspects) || !j.endsTable(i) {
		return false
	}
	next := j.Suspects[i+1].Label
	return next.bare && next.rows == 1 && next.statistic != total
}

// dataAbove returns the values above suspect i, without gaps and summaries.
func (j *Rows) dataAbove(i int) (above [][][]float64) {
	var gone []int
	end := j.Suspects[i].Row
	for _, s := range j.Suspects[:i] {
		if s.summary {
			gone = append(gone, s.Row)
		}
		if s.summary && s.Label.statistic != total && 2*s.Row >= j.Count { // the data ends where its statistics begin
			end = min(end, s.Row)
		}
	}
	for _, column := range j.Figures {
		var both [][]float64
		for _, values := range column {
			values = slices.Clone(values[:j.Suspects[i].Row])
			for _, row := range gone {
				values[row] = math.NaN()
			}
			both = append(both, slices.DeleteFunc(values[:end], math.IsNaN))
		}
		above = append(above, both)
	}
	return above
}
