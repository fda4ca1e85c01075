package guess

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// The values that a column must have, beside a fitting name, to be left out.
const (
	firstYear, lastYear             = 1800, 2200     // wider than any history or projection of claims
	firstListedYear, lastListedYear = 1950, 2099     // of a month written as a decimal; wider bounds would take in real decimals
	firstExcelDay, lastExcelDay     = 20_000, 60_000 // Excel's day numbers of 1954 and 2064
	firstTimestamp                  = 1e8            // Unix seconds in 1973
	leastSerial                     = 1e4            // shorter reference numbers cannot be told from amounts
)

var datePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?i)(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/]\d\d$|\d\d?/\d{4}$|\d\d?:\d\d|(\d\d?[- .]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- .,]+\d)`)
})

// IsDate says whether a cell starts like a date or a time.
func IsDate(cell []byte) bool { return datePattern().Match(cell) }

// A Column is what the reader has seen of a column that no option names.
type Column struct {
	Name           string
	Called         fmt.Stringer // in a message
	Index          int          // in the file, from 0
	Values         []float64    // with NaN in the gaps; nil if there is a Problem
	Numbers, Words int          // a word that repeats the first counts once
	WordHashes     []uint32     // of the first LinesToJudge cells, if all are words
	Problem        error        // with the first cell that is no number,
	FirstWord      []byte       // which is this one,
	StartsWithWord bool         // and is perhaps the first of all
	YesOrNo        bool         // FirstWord would do for a flag
	Ambiguous      bool         // its decimal mark is still open
	Unnamed        bool
	Partition      bool // the folders of the table are named after it
	RowNames       bool // the layout shows that it holds them

	Unused string // why Choose left it out
}

// isText tells a column of words from a numeric one with stray words.
func (c *Column) isText() bool { return c.Numbers < c.Words }

// Candidates are the columns from which the variables are chosen.
type Candidates struct {
	*Remarks
	Columns []*Column
	Rows    int
	Fewest  int  // variables that the work needs
	Headed  bool // the file has a header
	Pivoted bool // from the long layout, where a rare name has two values: its one amount, and zero
	Raw     bool // they are points and not a sample, so constants and counters stay
}

// Choose sets Unused in each column that is no variable, and returns the others.
// It fails with the Problem of a column that would be one.
func (c Candidates) Choose() (kept []*Column, err error) {
	for _, column := range c.Columns {
		if column.Unused = c.reasonToLeave(column); column.Unused != "" {
			continue
		}
		if column.Problem != nil {
			return nil, column.Problem
		}
		kept = append(kept, column)
	}
	if c.Raw {
		return kept, nil
	}
	return c.leaveFlags(c.leaveCounters(kept)), nil
}

// adjoinsTable says whether no blank column parts a column from those that are mostly filled, if any are.
func (c Candidates) adjoinsTable(sparse *Column) bool {
	block, own, tableBlocks := 0, 0, map[int]bool{}
	for _, column := range c.Columns {
		switch {
		case column == sparse:
			own = block
		case column.Unnamed && column.Numbers+column.Words == 0:
			block++
		case 2*column.Numbers >= c.Rows:
			tableBlocks[block] = true
		}
	}
	return len(tableBlocks) == 0 || tableBlocks[own]
}

func (c Candidates) reasonToLeave(column *Column) string {
	name := strings.ToLower(column.Name)
	words := nameWords(column.Name)
	last := words[len(words)-1]
	indexLike := column.Index == 0 && column.Unnamed && c.Headed || strings.HasPrefix(name, "unnamed: 0")
	switch {
	case column.Numbers+column.Words == 0:
		return "empty"
	case column.Partition:
		return "a partition"
	case column.RowNames, strings.HasPrefix(name, "__index_level_"), indexLike && all(column.Values, isWhole):
		return "row names"
	case column.isText() && IsDate(column.FirstWord), column.StartsWithWord && isMonthText(column.FirstWord):
		return "dates"
	case column.isText():
		return "text"
	case c.Raw:
		return ""
	case 2*column.Numbers < c.Rows && (column.Unnamed && c.Headed || !c.adjoinsTable(column)):
		return "mostly empty, and beside the table"
	case last == "id" && all(column.Values, isWhole):
		return "identifiers"
	case column.Problem != nil:
		return ""
	case c.Rows > 1 && !column.Ambiguous && isConstant(column.Values):
		return "constant"
	case holdsDates(column.Values, words):
		return "dates"
	case slices.Contains(strings.Fields("# row rownames obs index idx no nr"), last) && countsUp(column.Values),
		len(words) > 1 && slices.Contains(strings.Fields("policy claim contract"), words[0]) &&
			slices.Contains(strings.Fields("no nr num number"), last) && isSerial(column.Values):
		return "a counter"
	}
	return ""
}

// leaveCounters drops the columns that go up by one, unless they look like the
// ranks of sorted data or the fit cannot do without them.
func (c Candidates) leaveCounters(columns []*Column) []*Column {
	counters := lists.Filter(columns, func(column *Column) bool { return c.Rows >= fewestToJudge && countsUp(column.Values) })
	others := lists.Filter(columns, func(column *Column) bool { return !slices.Contains(counters, column) })
	if counters == nil {
		return columns
	}
	if len(others) < c.Fewest || !slices.ContainsFunc(others, func(c *Column) bool { return !looksLikeRanks(c.Values) }) {
		c.Notef("%s goes up by one in every row, but was kept; if it is a counter, choose with %v", counters[0].Called, message.Columns)
		return columns
	}
	for _, column := range counters {
		column.Unused = "a counter"
	}
	return others
}

// nameWords splits policy_id, Policy ID and policyId alike. It returns at least one.
func nameWords(name string) []string {
	var spaced []rune
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced = append(spaced, ' ')
		}
		spaced, previous = append(spaced, unicode.ToLower(r)), r
	}
	if words := strings.FieldsFunc(string(spaced), func(r rune) bool { return strings.ContainsRune(" _.-", r) }); len(words) > 0 {
		return words
	}
	return []string{name}
}

// all tests the values that are not missing.
func all(values []float64, test func(float64) bool) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) && !test(v) })
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

// IsYear says whether a number could be one.
func IsYear(v float64) bool { return isWhole(v) && v >= firstYear && v <= lastYear }

func isConstant(values []float64) bool {
	i := slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) })
	return i < 0 || all(values, func(v float64) bool { return v == values[i] })
}

func countsUp(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return isWhole(values[0])
}

// isSerial recognises reference numbers, which are long and of one length.
func isSerial(values []float64) bool {
	floor := math.Pow10(int(math.Log10(max(values[0], 1))))
	return countsUp(values) || floor >= leastSerial && all(values, func(v float64) bool { return isWhole(v) && v >= floor && v < 10*floor })
}

func looksLikeRanks(values []float64) bool {
	n := float64(len(values))
	return floats.Sum(values) == n*(n+1)/2
}

func isYearMonth(v float64) bool {
	return isWhole(v) && IsYear(math.Floor(v/100)) && int(v)%100 >= 1 && int(v)%100 <= 12
}

func isYearMonthDay(v float64) bool {
	return isWhole(v) && isYearMonth(math.Floor(v/100)) && int(v)%100 >= 1 && int(v)%100 <= 31
}

// isMonthDotYear recognises 01.2020, which reads as a number.
func isMonthDotYear(v float64) bool {
	digits := math.Round(v * 1e4)
	return digits/1e4 == v && v >= 1 && v < 13 && int(digits)%1e4 >= firstListedYear && int(digits)%1e4 <= lastListedYear
}

// isMonthText recognises such a month where a decimal comma makes it no number.
func isMonthText(cell []byte) bool {
	value, err := strconv.ParseFloat(string(cell), 64)
	return err == nil && isMonthDotYear(value)
}

// isYearDotMonth recognises 2020.01.
func isYearDotMonth(v float64) bool {
	return math.Round(v*100)/100 == v && isYearMonth(math.Round(v*100))
}

// holdsDates asks for a fitting name and fitting values, except of 20240131 and 01.2024.
func holdsDates(values []float64, words []string) bool {
	named := func(names string) bool {
		return slices.ContainsFunc(strings.Fields(names), func(name string) bool { return slices.Contains(words, name) })
	}
	within := func(low, high float64) bool {
		return all(values, func(v float64) bool { return isWhole(v) && v >= low && v <= high })
	}
	dated := named("date datum fecha period periode month monat mois mes timestamp")
	return (dated || len(values) >= fewestToJudge) && (all(values, isYearMonthDay) || all(values, isMonthDotYear) && slices.ContainsFunc(values, func(v float64) bool { return v >= 2 })) ||
		dated && (all(values, isYearMonth) || all(values, isYearDotMonth)) ||
		(dated || named("year yr ay uwy jahr année annee año ano anno")) && all(values, IsYear) ||
		named("date datum fecha") && within(firstExcelDay, lastExcelDay) ||
		named("timestamp") && within(firstTimestamp, math.MaxFloat64) ||
		len(words) == 1 && (words[0] == "month" && within(1, 12) || words[0] == "quarter" && within(1, 4))
}
