package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	smallSample     = 30      // rows; the usual rule of thumb for a large-sample method
	mostAdvised     = 300     // columns; the search for sums is cubic in them
	rowsForConstant = 1 << 16 // a column constant this far is not tried as a part; bounds the cost
)

// A total counts as a sum within these errors, which allow for parts that were
// rounded to two or three digits after they were added.
const (
	rowTolerance     = 0.02 // in one row, relative to the size of its parts
	overallTolerance = 1e-3 // over all rows, relative to the size of all parts
	partTolerance    = 0.1  // over all rows, relative to the smallest part, so that each part matters
)

// A Sample is the rows and columns that are about to be fitted.
type Sample struct {
	Names   []string
	Columns [][]float64
	Flags   []Flag // by column; zero where there is none
	HasGaps bool   // some values are NaN
	Alone   bool   // each column is fitted alone
	Work    string // "a copula" or "a fit", for a message
}

// A Flag is a censoring flag as it was declared.
type Flag struct {
	Name     string
	Event    bool // a 1 was taken to mean observed
	Censored []bool
}

// Warnings warns of data that would give a misleading fit.
func (t Sample) Warnings() []message.Message {
	warnings := slices.Concat(t.reversedFlags(), t.twoValuedColumns(), t.missingCodes())
	if len(t.Columns) <= mostAdvised && !t.Alone {
		warnings = slices.Concat(warnings, sums(t.Names, t.completeColumns()), sameRanks(t.Names, t.Columns))
	}
	n := len(t.Columns[0])
	if n < smallSample {
		warnings = append(warnings, message.New("only %d rows: with fewer than %d, estimates are rough and families are hard to tell apart", n, smallSample))
	}
	return warnings
}

// completeColumns returns the rows without an empty cell, or nil if gaps leave too few to judge.
func (t Sample) completeColumns() (columns [][]float64) {
	if !t.HasGaps {
		return t.Columns
	}
	columns = make([][]float64, len(t.Columns))
	for i := range t.Columns[0] {
		if !slices.ContainsFunc(t.Columns, func(values []float64) bool { return math.IsNaN(values[i]) }) {
			for j, values := range t.Columns {
				columns[j] = append(columns[j], values[i])
			}
		}
	}
	if len(columns[0]) < fewestToJudge {
		return nil
	}
	return columns
}

// sums looks for a column that adds up two others, a run of neighbours, or all the others.
func sums(names []string, columns [][]float64) (warnings []message.Message) {
	for total, values := range columns {
		if len(columns) < 3 || isConstant(values) {
			continue
		}
		if parts := findParts(columns, total); parts != nil {
			terms := lists.Map(parts, func(j int) string { return names[j] })
			warnings = append(warnings, message.New("%s is the sum of %s, which makes them dependent by construction: leave it out with %v",
				message.Column(names[total]), message.Listed(terms), message.Columns))
		}
	}
	return warnings
}

func findParts(columns [][]float64, total int) []int {
	// A row where the total is not zero refutes almost every guess at once.
	probe := slices.IndexFunc(columns[total], func(v float64) bool { return v != 0 })
	others := lists.Filter(lists.Indices[int](len(columns)), func(j int) bool {
		return j != total && !isConstant(columns[j][:min(len(columns[j]), rowsForConstant)])
	})
	want := columns[total][probe]
	for a, first := range others {
		run, size := columns[first][probe], math.Abs(columns[first][probe])
		for b := a + 1; b < len(others); b++ {
			x, y := columns[first][probe], columns[others[b]][probe]
			run, size = run+y, size+math.Abs(y)
			if roughly(want, run, size) && addsUp(columns, total, others[a:b+1]) {
				return others[a : b+1]
			}
			if pair := []int{first, others[b]}; roughly(want, x+y, math.Abs(x)+math.Abs(y)) && addsUp(columns, total, pair) {
				return slices.Clone(pair)
			}
		}
	}
	return nil
}

// roughly allows for parts that were rounded after they were added.
func roughly(total, sum, size float64) bool { return math.Abs(total-sum) <= rowTolerance*size }

// addsUp wants every row roughly right, and the rows together very nearly so.
func addsUp(columns [][]float64, total int, parts []int) bool {
	miss, smallest := 0.0, make([]float64, len(parts))
	whole := 0.0
	for i, want := range columns[total] {
		sum, size := 0.0, 0.0
		for k, j := range parts {
			v := columns[j][i]
			sum, size, smallest[k] = sum+v, size+math.Abs(v), smallest[k]+math.Abs(v)
		}
		miss, whole = miss+math.Abs(want-sum), whole+size
		if !roughly(want, sum, size+whole/float64(i+1)) {
			return false
		}
	}
	return miss <= overallTolerance*whole && miss < partTolerance*slices.Min(smallest)
}

func sameRanks(names []string, columns [][]float64) (warnings []message.Message) {
	copied := make([]bool, len(columns))
	for a := range columns {
		if copied[a] || isConstant(columns[a]) {
			continue
		}
		for b := a + 1; b < len(columns); b++ {
			for _, order := range []struct {
				sign float64
				word string
			}{{1, "the same"}, {-1, "exactly opposite"}} {
				if !copied[b] && ranksAgree(columns[a], columns[b], order.sign) {
					copied[b] = true
					warnings = append(warnings, message.New("%s and %s have %s ranks, so one is a function of the other: leave one out with %v",
						message.Column(names[a]), message.Column(names[b]), order.word, message.Columns))
				}
			}
		}
	}
	return warnings
}

// ranksAgree compares the rows that have both values. It sorts only if no two
// neighbouring rows disagree.
func ranksAgree(x, y []float64, sign float64) bool {
	agree := func(i, k int32) bool { return cmp.Compare(x[i], x[k]) == cmp.Compare(sign*y[i], sign*y[k]) }
	var order []int32
	for i := range int32(len(x)) {
		if math.IsNaN(x[i]) || math.IsNaN(y[i]) {
			continue
		}
		if k := len(order); k > 0 && (!agree(order[k-1], i) || !agree(order[k/2], i)) {
			return false
		}
		order = append(order, i)
	}
	if len(order) < min(len(x), fewestToJudge) {
		return false
	}
	slices.SortFunc(order, func(i, k int32) int { return cmp.Compare(x[i], x[k]) })
	for i := 1; i < len(order); i++ {
		if !agree(order[i-1], order[i]) {
			return false
		}
	}
	return x[order[0]] != x[order[len(order)-1]]
}
