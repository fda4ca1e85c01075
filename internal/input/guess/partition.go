package guess

import (
	"cmp"
	"slices"
)

// exactTolerance is for rows that have no label to speak for them: only the rounding of a sum.
const exactTolerance = 1e-6

// findPartition marks the rows that cut the table into runs, each beside its own sum,
// with perhaps a grand total: subtotals below their rows, or above them as in a pivot table.
// Figures do not do that by chance, so these need no label.
func (j *Rows) findPartition(totalsAbove bool) {
	gone := map[int]bool{}
	for _, s := range j.Suspects {
		if s.summary {
			gone[s.Row] = true
		}
	}
	if len(gone) == 0 && !slices.ContainsFunc(slices.Concat(j.Figures...), func(values []float64) bool { return meetsItsSum(values, totalsAbove) }) {
		return
	}
	run, all, last := j.newSums(), j.newSums(), j.newSums() // a copy of a last row that dwarfs the others is no total
	var found []int
	length, longest, covered := 0, 0, 0 // in rows with a figure other than zero
	for step := range j.Count {
		row := step
		if totalsAbove {
			row = j.Count - 1 - step
		}
		switch {
		case len(gone) > 0 && gone[row]:
		case length == 1 && j.holds(row, run), length > 1 && j.holds(row, run) && !j.holds(row, last), length == 0 && len(found) > 1 && j.holds(row, all):
			found, longest, covered, length = append(found, row), max(longest, length), covered+length, 0
			clear(run)
		default:
			if clear(last); j.addRow(row, run, all, last) {
				length++
			}
		}
	}
	// Runs of one row alone are duplicates. What is left over may be notes and statistics.
	if covered >= fewestToJudge && longest > 1 && 2*len(found) <= 2*covered-longest && length <= min(MostFooterRows, covered/2) {
		j.mark(found, total)
	}
}

// meetsItsSum says whether a value is the sum of all before it, or after it. It is the
// quick test that spares most tables the search.
func meetsItsSum(values []float64, backwards bool) bool {
	sum := 0.0
	for i := range values {
		v := values[i]
		if backwards {
			v = values[len(values)-1-i]
		}
		if sum != 0 && agree(v, sum, exactTolerance) {
			return true
		}
		if isFigure(v) {
			sum += v
		}
	}
	return false
}

func (j *Rows) newSums() [][readings]float64 {
	return make([][readings]float64, len(j.Figures))
}

// holds says whether most figures of a row are the sums, and not all of those are zero.
func (j *Rows) holds(row int, sums [][readings]float64) bool {
	balance, some := 0, false
	for k, column := range j.Figures {
		switch figure := column[0][row]; {
		case agree(figure, sums[k][0], exactTolerance), len(column) > 1 && agree(column[1][row], sums[k][1], exactTolerance):
			balance, some = balance+1, some || figure != 0
		case isFigure(figure):
			balance--
		}
	}
	return some && balance > 0
}

// addRow reports whether the row has a figure other than zero.
func (j *Rows) addRow(row int, sums ...[][readings]float64) (some bool) {
	for k, column := range j.Figures {
		for r, values := range column {
			if v := values[row]; isFigure(v) && v != 0 {
				for _, sum := range sums {
					sum[k][r] += v
				}
				some = true
			}
		}
	}
	return some
}

// mark makes summaries of rows, whether they were suspects or not.
func (j *Rows) mark(rows []int, kind *statistic) {
	known := j.Suspects
	for _, row := range rows {
		i, found := slices.BinarySearchFunc(known, row, func(s Suspect, row int) int { return cmp.Compare(s.Row, row) })
		if !found {
			i, j.Suspects = len(j.Suspects), append(j.Suspects, Suspect{Row: row, Label: &Label{statistic: kind, rows: 1}})
		}
		j.Suspects[i].summary, j.Suspects[i].certain = true, true
	}
	slices.SortFunc(j.Suspects, func(a, b Suspect) int { return cmp.Compare(a.Row, b.Row) })
}

// findFormulas marks the few rows at either end whose formulas range over most of their own column.
func (j *Rows) findFormulas() {
	found := j.rowsWhere(func(s Suspect) bool { return s.Span > 1 && 2*s.Span >= j.Count-len(j.Suspects) })
	inside := func(row int) bool { return row >= MostFooterRows && row < j.Count-MostFooterRows }
	if 2*len(found) < j.Count && !slices.ContainsFunc(found, inside) {
		j.mark(found, nil)
	}
}

// findShares marks a last block of totals that together make the sum, as with one for each cover.
func (j *Rows) findShares() {
	var block []int
	for i, s := range slices.Backward(j.Suspects) {
		if !j.endsTable(i) || s.Label.statistic != total && block != nil {
			break
		}
		if s.Label.statistic == total && !s.summary {
			block = append(block, s.Row)
		}
	}
	if len(block) < 2 {
		return
	}
	shares, sums := j.newSums(), j.newSums()
	for _, row := range block {
		j.addRow(row, shares)
	}
	terms := 0
	for row := range block[len(block)-1] {
		if j.addRow(row, sums) {
			terms++
		}
	}
	agreeing, filled := j.count(block[0], func(k, r int, _ float64) bool {
		return sums[k][r] != 0 && agree(shares[k][r], sums[k][r], exactTolerance)
	})
	if terms >= fewestToJudge && 2*agreeing > filled {
		j.mark(block, total)
	}
}
